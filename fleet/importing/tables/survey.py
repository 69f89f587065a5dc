"""The tables in a file, each with its kind and its columns. Nothing here writes to the database."""

from contextlib import closing
from dataclasses import dataclass, field
from hashlib import sha256
from typing import IO

from django.utils.translation import gettext as _

from fleet.importing.files.opening import sheets_of
from fleet.importing.files.sheet import Cell, column_letter, text_of
from fleet.importing.progress import Progress
from fleet.importing.report import (
    LONGEST_SHOWN,
    SKIP,
    ColumnReading,
    Options,
    Report,
    RowError,
    UnreadableFileError,
    listing,
)
from fleet.importing.tables.headings import Vocabulary, key_of, own_names
from fleet.importing.tables.layout import Layout, kind_named, likeliest_layout
from fleet.importing.tables.memory import control_of
from fleet.importing.tables.merged import fill_merged
from fleet.importing.tables.remarks import drop_remarks
from fleet.importing.tables.table import read_table
from fleet.kinds import KINDS

OWN_COLUMN = "Relsite: "  # begins the headings that the file of faults adds


@dataclass
class Found:
    report: Report
    layout: Layout | None = None  # None if there is nothing to import
    misfits: list[RowError] = field(default_factory=list)  # rows that could not be split into the columns


def survey(name: str, file: IO[bytes], options: Options, vocabulary: Vocabulary, progress: Progress) -> list[Found]:
    whole = Report(name, options.kind)
    try:
        with closing(sheets_of(file, options.encoding, vocabulary.known, whole)) as sheets:
            tables = [table for sheet in sheets if (table := read_table(sheet, vocabulary, progress))]
        if not tables:
            raise UnreadableFileError(_("The file is empty."))
    except UnreadableFileError as error:
        whole.errors += error.errors
        whole.refuse()
        return [Found(whole)]
    told = [likeliest_layout(table, name, vocabulary) for table in tables]
    found = [_place(name, layout, told, options, vocabulary) for layout in told]
    if not any(each.layout or each.report.chosen for each in found):
        # No sheet will do, so the likeliest one is refused with its cause.
        best = max(range(len(told)), key=lambda at: (len(told[at].places), len(told[at].table.rows)))
        found[best] = _place(name, told[best], [told[best]], options, vocabulary)
    for each in found:
        if each.layout:
            each.report.notes[:0] = whole.notes
            _check(each, each.layout, vocabulary)
    return found


def _place(name: str, told: Layout, every: list[Layout], options: Options, vocabulary: Vocabulary) -> Found:
    """Give a table its kind, or pass it over."""
    table = told.table
    digest = sha256(f"{name}\0{table.sheet.name}".encode(errors="replace")).hexdigest()[:12]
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
    report.kind = kind if layout.places or report.chosen or options.kind else None
    return Found(report, layout)


def _holds_records(layout: Layout) -> bool:
    """Whether a sheet among others is a table of records, and not a cover, a summary or a list for drop-downs."""
    known, table = len(layout.places), layout.table
    if table.sheet.hidden or not known:
        return False
    if "number" in layout.places:
        numbers = table.cells[layout.places["number"]]
        return known > 1 and (table.heading_row == 1 or not any(numbers) or any(map(_has_digits, numbers)))
    named = kind_named(table, "") is layout.kind
    mostly = 2 * known > sum(map(bool, table.headings))
    exact = all(key_of(table.headings[place]) in own_names(layout.kind) for place in layout.places.values())
    if layout.missing:
        return known > 2 and mostly and bool(layout.places.keys() & layout.kind.required)
    return mostly and (named or known > 1) and (known > 1 or exact or table.heading_row == 1)


def _has_digits(cell: Cell) -> bool:
    return any(map(str.isdigit, text_of(cell)))


def _check(found: Found, layout: Layout, vocabulary: Vocabulary) -> None:
    report = found.report
    try:
        if not report.kind:
            message = _("No row of known headings was found. Name the columns, such as number, date, run_km.")
            raise UnreadableFileError(message)
        if faults := layout.faults():
            raise UnreadableFileError(*faults)
        fill_merged(layout)
        found.misfits = drop_remarks(layout, vocabulary, report)
    except UnreadableFileError as error:
        report.errors += error.errors
        report.refuse()
        found.layout = None
    if report.kind:
        _describe_columns(layout, vocabulary, report)


def _describe_columns(layout: Layout, vocabulary: Vocabulary, report: Report) -> None:
    table = layout.table
    ignored, remembered = [], []
    for place, (heading, key, meaning) in enumerate(zip(table.headings, table.keys, layout.meanings, strict=True)):
        samples = [text_of(table.cells[place][at])[:LONGEST_SHOWN] for at in table.sampled(place)]
        reading = ColumnReading(column_letter(place), heading[:LONGEST_SHOWN], samples, control_of(layout.kind, key))
        report.columns.append(reading)
        if (layout.kind.name, key) in vocabulary.told:
            reading.chosen = layout.given[place]
        elif meaning and vocabulary.remembered.get((layout.kind.name, key)) == layout.given[place]:
            remembered.append(f"{heading} → {meaning.label(layout.kind)}")
        if meaning:
            reading.column, reading.label = meaning.column, meaning.label(layout.kind)
        elif samples and not heading.startswith(OWN_COLUMN):
            ignored.append(heading or reading.letter)
    if remembered:
        message = _("These columns were read as the office chose before: %(columns)s.")
        report.note("columns_remembered", message % {"columns": listing(remembered)})
    if ignored:
        message = _("These columns were ignored: %(columns)s.")
        report.note("columns_ignored", message % {"columns": ", ".join(each[:LONGEST_SHOWN] for each in ignored)})
