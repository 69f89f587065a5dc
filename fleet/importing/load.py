"""Importing files: all of them in one transaction, or nothing."""

from collections.abc import Sequence
from itertools import islice
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from fleet import kinds, rules
from fleet.batch import Batch, Fault
from fleet.importing import headings, matching
from fleet.importing.cells import read_cells
from fleet.importing.decoding import encoding_of
from fleet.importing.references import References
from fleet.importing.report import MOST_CHANGES_LISTED, Change, Options, Report, RowError, UnreadableFileError, listing
from fleet.importing.table import MOST_BYTES, Table, check_size, read_table
from fleet.notation.values import value_text
from fleet.storing import bulk, card_inputs
from fleet.storing.lock import writing


def import_files(files: Sequence[tuple[str, IO[bytes]]], options: Options) -> list[Report]:
    """Import named files in the order that their kinds need, and report on each in that order.

    The first refused file ends the work, since later ones would only echo its faults.
    """
    opened = [_open(name, file, options) for name, file in files]
    if unreadable := [report for report, table in opened if table is None]:
        return unreadable
    reports = []
    with writing(options.author, [name for name, _file in files]):
        for report, table in sorted(opened, key=lambda each: kinds.KINDS.index(each[0].kind)):
            assert table
            assert report.kind
            _FileImport(table, report.kind, options, report).run()
            reports.append(report)
            if report.refused:
                break
        transaction.set_rollback(options.dry_run or reports[-1].refused)
    return reports


def _open(name: str, file: IO[bytes], options: Options) -> tuple[Report, Table | None]:
    report = Report(name, options.kind)
    try:
        data = file.read(MOST_BYTES + 1)
        check_size(len(data))
        table = read_table(data, encoding_of(data, options.encoding, report), report)
        report.kind = options.kind or headings.kind_under(table.headings)
        headings.check_headings(table.headings, report.kind, table.heading_row)
    except UnreadableFileError as error:
        report.errors += error.errors
        report.refuse()
        return report, None
    if not options.may(report.kind.permission("add")):
        raise PermissionDenied(_("Your role may not import %(kind)s.") % {"kind": report.kind.title.lower()})
    return report, table


def _shown(field: kinds.Field, value: Any) -> str:
    related: Any = field.related_model
    return value_text(field, related.objects.get(pk=value) if related and value else value)[:100]


class _FileImport:
    def __init__(self, table: Table, kind: kinds.Kind, options: Options, report: Report) -> None:
        self.table, self.kind, self.options, self.report = table, kind, options, report
        self.rows = table.rows  # of the batch in hand, which shrinks as rows are set aside

    def run(self) -> None:
        self.report.errors += self.table.errors
        references = References(self.options)
        given = self._without(*read_cells(self.table, self.kind, self.options, references, self.report))
        if self.kind is kinds.CARDS:
            card_inputs.derive_restoration(given)
        matches = matching.match(given, self.rows)
        records = matching.merged(given, matches.stored)
        self._describe_changes(records, matches)
        records = self._without(records, matches.faults + self._exclusions(given, matches), matches.unchanged)
        # A skipped row leaves its stored record as it was, which the rest must then agree with.
        while faults := rules.faults_of(records):
            records = self._without(records, faults)
            if not self.options.skip_bad_rows:
                break
        if self.report.errors and not self.options.skip_bad_rows:
            self.report.refuse()
            return
        self._store(records)
        self.report.unchanged = len(matches.unchanged)
        references.keep_those_in(records, self.report)

    def _describe_changes(self, records: Batch, matches: matching.Matches) -> None:
        changes = (
            Change(self.rows[place], column, _shown(field, old[field.name]), _shown(field, records[field.name][place]))
            for place, old in sorted(matches.stored.items())
            for column, field in self.kind.fields.items()
            if field.name in old and old[field.name] != records[field.name][place]
        )
        self.report.changes = list(islice(changes, MOST_CHANGES_LISTED))
        if matches.doubtful:
            message = _(
                "These rows make new records, though their wagon has a similar one on that day. "
                "Check that they are not duplicates: %(rows)s."
            )
            rows = [str(self.rows[place]) for place in sorted(matches.doubtful)]
            self.report.note("likely_duplicates", message % {"rows": listing(rows)})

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
        self.report.errors += [
            RowError(self.rows[fault.place], self.kind.column_of(fault.field), fault.message) for fault in faults
        ]
        aside = {fault.place for fault in faults} | (done or set())
        kept = [place for place in range(batch.size) if place not in aside]
        self.rows = [self.rows[place] for place in kept]
        return batch.take(kept)

    def _store(self, records: Batch) -> None:
        new = records.take([place for place, each in enumerate(records["id"]) if each is None])
        changed = records.take([place for place, each in enumerate(records["id"]) if each is not None])
        bulk.update(changed)
        bulk.insert(new)
        self.report.created, self.report.updated = new.size, changed.size
        if self.kind is kinds.CARDS and (count := card_inputs.record_last_repairs(records)):
            message = _("Planned repairs that the cards name were recorded: %(count)s.")
            self.report.note("repairs_added", message % {"count": count})
