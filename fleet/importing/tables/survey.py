"""The tables in a file, each with its kind and its columns. Nothing here writes to the database."""

from contextlib import closing
from dataclasses import dataclass, field
from hashlib import sha256
from typing import IO

from django.utils.translation import gettext as _

from fleet.importing.correcting import table_to_correct
from fleet.importing.files.opening import sheets_of
from fleet.importing.files.sheet import Cell, column_letter, text_of
from fleet.importing.progress import Progress
from fleet.importing.report import (
    MOST_ROWS_WHOLE,
    OWN_COLUMN,
    PARTIAL,
    SKIP,
    ColumnReading,
    Options,
    Question,
    Report,
    RowError,
    UnreadableFileError,
)
from fleet.importing.tables.headings import Vocabulary, in_every_language, key_of, own_names
from fleet.importing.tables.journal import split_journal
from fleet.importing.tables.layout import Layout, is_convincing, kind_named, likeliest_layout
from fleet.importing.tables.memory import control_of
from fleet.importing.tables.merged import fill_dittos, fill_merged
from fleet.importing.tables.remarks import drop_remarks
from fleet.importing.tables.table import Table, read_table
from fleet.importing.tables.unfolding import unfolded
from fleet.kinds import KINDS, READINGS
from fleet.notation.listing import LONGEST_SHOWN, listing


@dataclass
class Found:
    report: Report
    layout: Layout | None = None  # None if there is nothing to import
    misfits: list[RowError] = field(default_factory=list)  # rows that could not be split into the columns
    journal: Report | None = None  # of the table from which these rows were split


def survey(name: str, file: IO[bytes], options: Options, vocabulary: Vocabulary, progress: Progress) -> list[Found]:
    whole = Report(name, options.kind)
    try:
        with closing(sheets_of(file, options.encoding, vocabulary.known, whole)) as sheets:
            tables = [table for sheet in sheets if (table := read_table(sheet, vocabulary, progress))]
        if not tables:
            raise UnreadableFileError(_("The file is empty."))
        told = [layout for table in tables for layout in _layouts(table, name, options, vocabulary)]
    except UnreadableFileError as error:
        whole.errors += error.errors
        whole.refuse()
        return [Found(whole)]
    found = [_assign_kind(name, layout, told, options, vocabulary) for layout in told]
    if not any(each.layout or each.report.chosen for each in found):
        # No sheet will do, so the likeliest one is refused with its cause.
        best = max(range(len(told)), key=lambda at: (len(told[at].indexes), len(told[at].table.rows)))
        found[best] = _assign_kind(name, told[best], [told[best]], options, vocabulary)
    for each in list(found):
        if each.layout:
            each.report.notes[:0] = whole.notes
            found += _check(each, each.layout, vocabulary)
    return found


def _layouts(table: Table, name: str, options: Options, vocabulary: Vocabulary) -> list[Layout]:
    """A table has one layout, unless it is a list of wagons that also gives their runs on some days."""
    layout = likeliest_layout(table, name, vocabulary)
    if (layout.kind.dated_by and not layout.missing) or options.kind not in (None, READINGS):
        return [layout]
    if not (runs := unfolded(table)):
        return [layout]
    readings = Layout(runs, READINGS, vocabulary)
    listed = not options.kind and not layout.missing and len(layout.indexes) > len(layout.kind.required)
    return [layout, readings] if listed else [readings]


def _assign_kind(name: str, told: Layout, every: list[Layout], options: Options, vocabulary: Vocabulary) -> Found:
    """Give a table its kind, or pass it over."""
    table = told.table
    identity = f"{name}\0{table.sheet.name}\0{bool(table.origins)}"
    digest = sha256(identity.encode(errors="replace")).hexdigest()[:12]
    report = Report(name, sheet=table.sheet.name, control=f"kind:{digest}")
    report.chosen = options.answers.get(report.control, "")
    kind = next((kind for kind in KINDS if kind.name == report.chosen), None)
    if not kind and report.chosen != SKIP:
        report.chosen = ""
        if len(every) == 1:
            kind = options.kind or told.kind
        elif _holds_records(told) and options.kind in (None, told.kind):
            kind = told.kind
    if not kind:
        report.passed_over = True
        message = _("Sheet “%(sheet)s” was passed over: it is hidden, or holds no table of the records asked for.")
        if report.chosen != SKIP:
            report.note("sheet_passed_over", message % {"sheet": table.sheet.name})
        return Found(report)
    layout = told if kind is told.kind else Layout(table, kind, vocabulary)
    report.kind = kind if report.chosen or options.kind or len(every) > 1 or is_convincing(layout, name) else None
    return Found(report, layout)


def _holds_records(layout: Layout) -> bool:
    """Whether a sheet among others is a table of records, and not a cover, a summary or a list for drop-downs."""
    known, table = len(layout.indexes), layout.table
    if table.sheet.hidden or not known:
        return False
    if (wagons := layout.kind.wagon_column) and wagons in layout.indexes:
        numbers = table.cells[layout.indexes[wagons]]
        return known > 1 and (table.heading_row == 1 or not any(numbers) or any(map(_has_digits, numbers)))
    named = kind_named(table, "") is layout.kind
    mostly = 2 * known > sum(map(bool, table.headings))
    exact = all(key_of(table.headings[index]) in own_names(layout.kind) for index in layout.indexes.values())
    if layout.missing:
        return known > 2 and mostly and bool(layout.indexes.keys() & layout.kind.required)
    return mostly and (named or known > 1) and (known > 1 or exact or table.heading_row == 1)


def _has_digits(cell: Cell) -> bool:
    return any(map(str.isdigit, text_of(cell)))


def _check(found: Found, layout: Layout, vocabulary: Vocabulary) -> list[Found]:
    """Refuse a table whose columns will not do. Return the parts of a journal that are of other kinds."""
    report, parts = found.report, []
    try:
        if not report.kind and layout.indexes:
            message = _(
                "Too few of these headings are known to tell what the table holds: %(headings)s. "
                "Choose the kind of records (kind), and then say what the columns mean (columns)."
            )
            raise UnreadableFileError(message % {"headings": listing(list(filter(None, layout.table.headings)))})
        if not report.kind:
            message = _("No row of known headings was found. Name the columns, such as number, date, run_km.")
            raise UnreadableFileError(message)
        if faults := layout.faults():
            raise UnreadableFileError(*faults)
        fill_merged(layout)
        found.misfits = drop_remarks(layout, vocabulary, report)
        fill_dittos(layout)
        parts = [_part(found, each, vocabulary) for each in split_journal(layout, vocabulary, report)]
    except UnreadableFileError as error:
        report.errors += error.errors
        report.refuse()
        found.layout = None
    if report.kind:
        _describe_columns(layout, vocabulary, report)
    report.table, report.parts = table_to_correct(layout), [each.report for each in parts]
    report.is_too_long = len(layout.whole.rows) > MOST_ROWS_WHOLE
    return parts


def _part(journal: Found, layout: Layout, vocabulary: Vocabulary) -> Found:
    source, rows = journal.report, set(layout.table.rows)
    report = Report(source.file, layout.kind, source.sheet, source.control, is_part=True)
    _describe_columns(layout, vocabulary, report)
    report.notes.clear()  # the journal's own report has them
    misfits = [error for error in journal.misfits if error.row in rows]
    journal.misfits = [error for error in journal.misfits if error.row not in rows]
    return Found(report, layout, misfits, source)


def _describe_columns(layout: Layout, vocabulary: Vocabulary, report: Report) -> None:
    table = layout.table if layout.table.rows else layout.whole
    ignored, remembered = [], []
    shown_only = {key_of(each) for label in layout.kind.exported_in_force.values() for each in in_every_language(label)}
    for index, (heading, key, meaning) in enumerate(zip(table.headings, table.keys, layout.meanings, strict=True)):
        samples = [text_of(table.cells[index][at])[:LONGEST_SHOWN] for at in table.sampled(index)]
        reading = ColumnReading(column_letter(index), heading[:LONGEST_SHOWN], samples, control_of(layout.kind, key))
        report.columns.append(reading)
        if (layout.kind.name, key) in vocabulary.told:
            reading.chosen = layout.given[index]
        elif meaning and vocabulary.remembered.get((layout.kind.name, key)) == layout.given[index]:
            remembered.append(f"{heading} → {meaning.label(layout.kind)}")
        if index in layout.questions:
            reading.question = Question(reading.control, *layout.questions[index], answer="")
        if meaning:
            reading.column, reading.label = meaning.column, meaning.label(layout.kind)
            reading.is_inferred = index in layout.titled or bool(
                meaning.weak and meaning.column == layout.kind.dated_by
            )
        elif samples and key not in shown_only and not heading.startswith(OWN_COLUMN):
            ignored.append(heading or reading.letter)
    if titled := [f"{table.headings[at]} → {report.columns[at].label}" for at in layout.titled]:
        message = _("The unit of these columns was taken from the title: %(columns)s.")
        report.note("unit_from_title", message % {"columns": listing(titled)})
    if any(heading.startswith(OWN_COLUMN) and heading.endswith(PARTIAL) for heading in table.headings):
        message = _(
            "This file of corrections lacks the sound rows of tables that were too long for it. "
            "If those are not stored yet, load the original files too, and skip their faulty rows."
        )
        report.note("corrections_partial", message)
    if remembered:
        message = _("These columns were read as the office chose before: %(columns)s.")
        report.note("columns_remembered", message % {"columns": listing(remembered)})
    if ignored:
        message = _("These columns were ignored: %(columns)s.")
        report.note("columns_ignored", message % {"columns": ", ".join(each[:LONGEST_SHOWN] for each in ignored)})
