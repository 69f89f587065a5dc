"""Importing files: all of them in one transaction, or nothing."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from itertools import islice
from typing import IO

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from fleet import kinds, names, rules
from fleet.batch import Batch, Fault
from fleet.history.models import Action
from fleet.importing import matching
from fleet.importing.derived import derive, settle_missing_ends
from fleet.importing.plausibility import doubt_lifetime_runs, note_fast_runs
from fleet.importing.progress import Progress
from fleet.importing.references import References
from fleet.importing.report import MOST_CHANGES_LISTED, Change, Options, Report, RowError, listing
from fleet.importing.tables import memory
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import GIVES
from fleet.importing.tables.survey import Found, survey
from fleet.importing.values.cells import read_cells, shown_value
from fleet.models import Wagon
from fleet.storing import bulk
from fleet.storing.lock import OvertakenError, rehearsing, writing

NEW_ROWS_SHOWN = 5


def import_files(files: Sequence[tuple[str, IO[bytes]]], options: Options) -> list[Report]:
    """Import named files, and report on each of their tables in the order in which the kinds are stored."""
    if options.dry_run:
        with suppress(OvertakenError):  # then it is made again, while the others wait
            return _import(files, options, rehearsing())
    return _import(files, options, writing(options.author, [name for name, _file in files]))


def _import(
    files: Sequence[tuple[str, IO[bytes]]], options: Options, turn: AbstractContextManager[Action]
) -> list[Report]:
    with Progress(options.ticket) as progress:
        vocabulary = memory.vocabulary_for(options)
        found = [each for name, file in files for each in survey(name, file, options, vocabulary, progress)]
        found.sort(key=_turn)
        reports = [each.report for each in found]
        for kind in (each.layout.kind for each in found if each.layout):
            if not options.may(kind.permission("add")):
                raise PermissionDenied(_("Your role may not import %(kind)s.") % {"kind": kind.title.lower()})
        progress.tell("wait")
        with turn as action:
            _import_tables(found, options, progress)
            kept = not (options.dry_run or any(report.refused for report in reports))
            transaction.set_rollback(not kept)
    for report in reports:
        report.import_id = action.id if kept else None
    return reports


def _turn(found: Found) -> tuple[bool, int]:
    """The parts of a journal come last, since its cards may add the wagons that they need."""
    kind = found.report.kind
    return found.report.is_part, kinds.KINDS.index(kind) if kind else len(kinds.KINDS)


def _import_tables(found: list[Found], options: Options, progress: Progress) -> None:
    """A faulty table's sound rows are written too, to be rolled back, so that later tables show their own faults."""
    last = next((each for each in reversed(found) if each.layout), None)
    no_wagons = False
    for each in found:
        report = each.report
        if each.layout and (no_wagons or (each.journal and each.journal.refused and not each.journal.skippable)):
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
        no_wagons = no_wagons or (report.kind is kinds.WAGONS and report.refused and not report.skippable)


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
        unsplit = {place for place, row in enumerate(self.rows) if row in broken} if broken else set()
        given = self._without(given, [fault for fault in faults if fault.place not in unsplit], unsplit)
        if doubts:
            report.refuse()
            return
        given = self._without(given, derive(given))
        given = self._without(given, self.kind.complete(given))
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
        if self.kind is kinds.WAGONS and not self.report.is_part:
            matches = self._vouch_for_wagons(given, matches)
        records = matching.merged(given, matches.stored)
        settle_missing_ends(given, records, matches.unchanged, self.report)
        self._describe_changes(records, matches)
        faults = matches.faults + self._exclusions(given, matches) + self._incomplete(given, matches)
        records = self._without(records, faults, matches.unchanged)
        self.progress.tell("check")
        # A skipped row leaves its stored record as it was, which the rest must then agree with.
        while faults := rules.faults_of(records):
            records = self._without(records, faults)
            if not self.options.skip_bad_rows and not records.stored_ids:
                break
        kept = set(self.rows) if self.report.changes else set()
        self.report.changes = [change for change in self.report.changes if change.row in kept]
        return records, len(matches.unchanged)

    def _vouch_for_wagons(self, given: Batch, matches: matching.Matches) -> matching.Matches:
        """A list of wagons ends `from_cards`, unless it adds nothing to what the cards said, as an export does not."""
        if not (count := Wagon.objects.filter(from_cards=True, number__any=given["number"]).count()):
            return matches
        if len(matches.unchanged) == given.size:
            message = _(
                "This list adds nothing to the wagons known from their cards, so those that never failed are still "
                "taken to be missing. If there are none, add a column such as the build date."
            )
            self.report.note("wagons_still_from_cards", message)
            return matches
        message = _(
            "Wagons known only from their cards until now: %(count)s. The studies will take this list to be "
            "whole, so it must also hold the wagons that never failed."
        )
        self.report.note("wagons_listed", message % {"count": count})
        given.columns["from_cards"] = [False] * given.size
        return matching.match(given, self.rows)

    def _describe_changes(self, records: Batch, matches: matching.Matches) -> None:
        changes = (
            Change(self.rows[place], column, shown_value(field, old[field.name]), shown_value(field, new))
            for place, old in sorted(matches.stored.items())
            for column, field in self.kind.fields.items()
            if field.name in old and old[field.name] != (new := records[field.name][place])
        )
        self.report.changes = list(islice(changes, MOST_CHANGES_LISTED))
        if matches.absorbed:
            message = _("These rows stand for cards that were merged into others, and change nothing: %(rows)s.")
            rows = [str(self.rows[place]) for place in sorted(matches.absorbed)]
            self.report.note("rows_merged_before", message % {"rows": listing(rows)})
        if matches.doubtful:
            message = _(
                "These rows make new records, though their wagon has a similar one on that day. "
                "Check that they are not duplicates: %(rows)s."
            )
            rows = [str(self.rows[place]) for place in sorted(matches.doubtful)]
            self.report.note("likely_duplicates", message % {"rows": listing(rows)})

    def _incomplete(self, given: Batch, matches: matching.Matches) -> list[Fault]:
        """A part of a journal may lack a required column. It can then change records, but not add them."""
        if not self.layout.missing:
            return []
        name = self.kind.named_by
        new = (place for place in range(given.size) if place not in matches.stored and place not in matches.unchanged)
        return [Fault(place, name, self.kind.not_found(given[name][place])) for place in new]

    def _exclusions(self, given: Batch, matches: matching.Matches) -> list[Fault]:
        if "excluded_reason" not in given.columns or self.options.may("fleet.exclude_failurecard"):
            return []
        return [
            Fault(place, "excluded_reason", _("Only an engineer may exclude a card."))
            for place, reason in enumerate(given["excluded_reason"])
            if place not in matches.unchanged
            and reason not in (None, matches.stored.get(place, {}).get("excluded_reason"))
        ]

    def _without(self, batch: Batch, faults: list[Fault], done: set[int] | None = None) -> Batch:
        """Report `faults`, and give the batch less their rows and those that are `done`."""
        columns = {name: self.kind.column_of(GIVES.get(name, name)) for name in {fault.field for fault in faults}}
        for each in faults:
            if self.options.skip_bad_rows or not each.echo:
                origin = self.origins and self.origins[each.place]
                message = f"{origin}: {each.message}" if origin else each.message
                self.report.errors.append(RowError(self.rows[each.place], columns[each.field], message))
        aside = {fault.place for fault in faults} | (done or set())
        if not aside:
            return batch
        kept = [place for place in range(batch.size) if place not in aside]
        self.rows = [self.rows[place] for place in kept]
        self.origins = self.origins and [self.origins[place] for place in kept]
        return batch.take(kept)

    def _store(self, records: Batch, write: bool) -> None:
        new = records.take([place for place, each in enumerate(records["id"]) if each is None])
        changed = records.take([place for place, each in enumerate(records["id"]) if each is not None])
        self.report.created, self.report.updated = new.size, changed.size
        self._show(new)
        if self.kind is kinds.WAGONS:
            self._point_out_odd_numbers(new["number"])
        self.progress.tell("store", total=new.size)
        if write:
            bulk.update(changed)
            bulk.insert(new)
        for implied in self.kind.implied(records):
            if write:
                bulk.store(implied.batch)
            self.report.note(implied.note_code, implied.message)

    def _point_out_odd_numbers(self, numbers: list[str]) -> None:
        odd = [each for each in numbers if not (each.isdigit() and len(each) in names.CHECKED_LENGTHS)]
        if 0 < len(odd) < len(numbers):
            message = _("Unlike the others, these wagon numbers do not have 8 or 12 digits. Check them: %(numbers)s.")
            self.report.note("odd_numbers", message % {"numbers": listing(odd)})

    def _show(self, new: Batch) -> None:
        first = new.take(range(min(new.size, NEW_ROWS_SHOWN)))
        fields = [field for field in self.kind.fields.values() if any(first.columns.get(field.name, ()))]
        rows = [[shown_value(field, first[field.name][place]) for field in fields] for place in range(first.size)]
        self.report.new_rows = [[str(field.verbose_name) for field in fields], *rows] if rows else []
