"""Importing files: all of them in one transaction, or nothing."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from itertools import islice
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from fleet import kinds, rules
from fleet.batch import Batch, Fault
from fleet.importing import matching
from fleet.importing.derived import derive, settle_missing_ends
from fleet.importing.plausibility import doubt_lifetime_runs, note_fast_runs
from fleet.importing.progress import Progress
from fleet.importing.references import References
from fleet.importing.report import MOST_CHANGES_LISTED, Change, Options, Report, RowError
from fleet.importing.tables import memory
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import GIVES
from fleet.importing.tables.survey import Found, survey
from fleet.importing.values.cells import read_cells, shown_value
from fleet.journal.models import Action
from fleet.notation.listing import listing
from fleet.storing import bulk
from fleet.storing.lock import ConcurrentWriteError, dry_run, writing

NEW_ROWS_SHOWN = 5


def import_files(files: Sequence[tuple[str, IO[bytes]]], options: Options) -> list[Report]:
    """Import named files, and report on each of their tables in the order in which the kinds are stored."""
    if options.dry_run:
        with suppress(ConcurrentWriteError):  # then it is made again, while the others wait
            return _import(files, options, dry_run())
    return _import(files, options, writing(options.author, [name for name, _file in files]))


def _import(
    files: Sequence[tuple[str, IO[bytes]]], options: Options, write_lock: AbstractContextManager[Action]
) -> list[Report]:
    with Progress(options.ticket, options.dry_run) as progress:
        vocabulary = memory.vocabulary_for(options)
        found = [each for name, file in files for each in survey(name, file, options, vocabulary, progress)]
        found.sort(key=_order)
        reports = [each.report for each in found]
        for kind in (each.layout.kind for each in found if each.layout):
            if not options.may(kind.permission("add")):
                raise PermissionDenied(_("Your role may not import %(kind)s.") % {"kind": kind.title.lower()})
        progress.tell("wait")
        with write_lock as action:
            _import_tables(found, options, progress)
            is_stored = not (options.dry_run or any(report.refused for report in reports))
            transaction.set_rollback(not is_stored)
    for report in reports:
        report.import_id = action.id if is_stored else None
    return reports


def _order(found: Found) -> tuple[bool, int]:
    """The parts of a journal come last, since its cards may add the wagons that they need."""
    kind = found.report.kind
    return found.report.is_part, kinds.KINDS.index(kind) if kind else len(kinds.KINDS)


def _import_tables(found: list[Found], options: Options, progress: Progress) -> None:
    """A faulty table's sound rows are written too, to be rolled back, so that later tables show their own faults."""
    last = next((each for each in reversed(found) if each.layout), None)
    unread: set[Any] = set()  # the models of tables that were refused whole, and that other tables cannot add
    for each in found:
        report = each.report
        lacking = each.layout and any(
            link.related_model in unread and not link.null for link in each.layout.kind.relations
        )
        if each.layout and (lacking or (each.journal and each.journal.refused and not each.journal.skippable)):
            report.refuse()  # its faults would only echo those of the table that it depends on
        elif each.layout:
            futile = each is last and (options.dry_run or any(other.report.refused for other in found))
            _TableImport(each.layout, options, report, progress).run(each.misfits, futile, each is last)
            memory.remember(each.layout, options)
            if report.is_too_long and not report.errors and not report.parts:
                report.table = None  # which frees its memory
            each.layout = None
        if each.journal:
            _drop_repeated_questions(report, each.journal)
        if report.kind and report.refused and not (report.skippable or report.kind.added_by_name):
            unread.add(report.kind.model)


def _drop_repeated_questions(part: Report, journal: Report) -> None:
    asked = {column.question.control for column in journal.columns if column.question}
    for column in part.columns:
        if column.question and column.question.control in asked:
            column.question = None


class _TableImport:
    def __init__(self, layout: Layout, options: Options, report: Report, progress: Progress) -> None:
        self.layout, self.kind, self.options, self.report = layout, layout.kind, options, report
        self.progress = progress
        self.rows = layout.table.rows  # of the batch in hand, which shrinks as rows are set aside
        self.origins = layout.table.origins

    def run(self, misfits: list[RowError], futile: bool, last: bool) -> None:
        """`futile`: nothing that is written would be kept, or read by a later table."""
        report, references = self.report, References(self.layout, self.options)
        given, faults, doubts = read_cells(self.layout, self.options, references, report, self.progress)
        report.errors += misfits + doubts
        broken = {error.row for error in misfits}
        unsplit = {index for index, row in enumerate(self.rows) if row in broken} if broken else set()
        given = self._without(given, [fault for fault in faults if fault.index not in unsplit], unsplit)
        if doubts:
            report.refuse()
            return
        derive(given)
        given = self._without(given, self.kind.complete(given))
        given = self._without(given, [], self.kind.fold(given))
        doubt_lifetime_runs(given, self.rows, self.layout, report)
        records, unchanged = self._checked(given)
        note_fast_runs(records, self.rows, report)
        refused = bool(report.errors) and not self.options.skip_bad_rows
        self._store(records, write=not (futile or (refused and last)))
        report.unchanged = unchanged
        if refused:
            report.refuse()
            report.skippable = True
        else:
            references.keep_those_in(records, report)

    def _checked(self, given: Batch) -> tuple[Batch, int]:
        """The records that are new or changed and keep to the rules, and the count of those that are unchanged."""
        self.progress.tell("match")
        matches = matching.match(given, self.rows)
        if not self.report.is_part:
            matches = self._confirmed(given, matches)
        records = matching.merged(given, matches.stored)
        settle_missing_ends(given, records, matches.unchanged, self.report)
        self._describe_changes(records, matches)
        faults = matches.faults + self._forbidden(given, matches) + self._incomplete(given, matches)
        records = self._without(records, faults, matches.unchanged)
        self.progress.tell("check")
        # A skipped row leaves its stored record as it was, which the rest must then agree with.
        while faults := rules.faults_of(records):
            records = self._without(records, faults)
            if not self.options.skip_bad_rows and not records.stored_ids:
                break
        left = set(self.rows) if self.report.changes else set()
        self.report.changes = [change for change in self.report.changes if change.row in left]
        return records, len(matches.unchanged)

    def _confirmed(self, given: Batch, matches: matching.Matches) -> matching.Matches:
        width = len(given.columns)
        if note := self.kind.confirm(given, adds_nothing=len(matches.unchanged) == given.size):
            self.report.note(*note)
        return matches if len(given.columns) == width else matching.match(given, self.rows)

    def _describe_changes(self, records: Batch, matches: matching.Matches) -> None:
        changes = (
            Change(self.rows[index], column, shown_value(field, old[field.name]), shown_value(field, new))
            for index, old in sorted(matches.stored.items())
            for column, field in self.kind.fields.items()
            if field.name in old and old[field.name] != (new := records[field.name][index])
        )
        self.report.changes = list(islice(changes, MOST_CHANGES_LISTED))
        if matches.absorbed:
            message = _("These rows stand for cards that were merged into others, and change nothing: %(rows)s.")
            self._note_rows("rows_merged_before", message, matches.absorbed)
        if matches.corrected:
            message = _(
                "These rows were not stored, since they repeat records whose wagon, date or fault was corrected after "
                "they were loaded. Correct the file too: %(rows)s."
            )
            self._note_rows("likely_duplicates", message, matches.corrected)
        if matches.doubtful:
            message = _(
                "These rows make new records, though their wagon has or had a similar one on that day. "
                "Check that they are not duplicates: %(rows)s."
            )
            self._note_rows("likely_duplicates", message, matches.doubtful)

    def _note_rows(self, code: str, message: str, indexes: Iterable[int]) -> None:
        self.report.note(code, message % {"rows": listing([str(self.rows[index]) for index in sorted(indexes)])})

    def _incomplete(self, given: Batch, matches: matching.Matches) -> list[Fault]:
        """A part of a journal may lack a required column. It can then change records, but not add them."""
        if not self.layout.missing:
            return []
        name = self.kind.named_by
        new = (index for index in range(given.size) if index not in matches.stored and index not in matches.unchanged)
        return [Fault(index, name, self.kind.not_found(given[name][index])) for index in new]

    def _forbidden(self, given: Batch, matches: matching.Matches) -> list[Fault]:
        return [
            Fault(index, column, str(guard.refusal))
            for column, guard in self.kind.guards.items()
            if column in given.columns and not self.options.may(guard.permission)
            for index, value in enumerate(given[column])
            if index not in matches.unchanged and value not in (None, matches.stored.get(index, {}).get(column))
        ]

    def _without(self, batch: Batch, faults: list[Fault], done: set[int] | None = None) -> Batch:
        """Report `faults`, and give the batch less their rows and those that are `done`."""
        columns = {name: self.kind.column_of(GIVES.get(name, name)) for name in {fault.field for fault in faults}}
        for each in faults:
            if self.options.skip_bad_rows or not each.echo:
                origin = self.origins and self.origins[each.index]
                message = f"{origin}: {each.message}" if origin else each.message
                self.report.errors.append(RowError(self.rows[each.index], columns[each.field], message))
        aside = {fault.index for fault in faults} | (done or set())
        if not aside:
            return batch
        left = [index for index in range(batch.size) if index not in aside]
        self.rows = [self.rows[index] for index in left]
        self.origins = self.origins and [self.origins[index] for index in left]
        return batch.take(left)

    def _store(self, records: Batch, write: bool) -> None:
        new = records.take([index for index, each in enumerate(records["id"]) if each is None])
        changed = records.take([index for index, each in enumerate(records["id"]) if each is not None])
        self.report.created, self.report.updated = new.size, changed.size
        self._show(new)
        for note in self.kind.doubts(new):
            self.report.note(*note)
        self.progress.tell("store", total=new.size)
        if write:
            bulk.update(changed)
            bulk.insert(new)
        for implied in self.kind.implied(records):
            if write:
                bulk.store(implied.batch)
            self.report.note(implied.note_code, implied.message)

    def _show(self, new: Batch) -> None:
        first = new.take(range(min(new.size, NEW_ROWS_SHOWN)))
        fields = [field for field in self.kind.fields.values() if any(first.columns.get(field.name, ()))]
        rows = [[shown_value(field, first[field.name][index]) for field in fields] for index in range(first.size)]
        self.report.new_rows = [[str(field.verbose_name) for field in fields], *rows] if rows else []
