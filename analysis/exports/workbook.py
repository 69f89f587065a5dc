"""A study's result as a workbook: its selection, notes and single figures on the first sheet, then a sheet a table."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import cache
from typing import Any

from django.http import FileResponse
from django.utils.translation import gettext as _

from analysis.exports.walking import Place, Table, parts
from analysis.registry import Study
from analysis.stats.estimate import Estimate
from analysis.studies.inputs import NARROWING
from analysis.studies.labels import Field
from analysis.studies.result import Result, json_name
from analysis.units import units_of
from fleet.exporting.sheets import OutputSheet, download
from fleet.models import Office


def workbook(study: Study, result: Result) -> FileResponse:
    selection = result.selection
    name = f"{study.title} {selection.model or _('Whole fleet')} {selection.from_} {selection.to}"
    return download(name, "xlsx", result_sheets(study, result))


def result_sheets(study: Study, result: Result) -> list[OutputSheet]:
    return list(_Writer(study, result).sheets())


class _Writer:
    def __init__(self, study: Study, result: Result) -> None:
        self.study, self.result = study, result
        self.measure = cache(units_of(result, Office.current().currency).measure)

    def sheets(self) -> Iterator[OutputSheet]:
        found = list(parts(self.result, Field(type(self.result)), Place()))
        figures = [each for each in found if each[0].names[0] != "selection" and not isinstance(each[1], Table)]
        rows = [
            *self._selection(found),
            [],
            *([note.message] for note in self.result.notes),
            *([[]] if self.result.notes else []),
            *(
                [place.title, self.measure(place.label.unit).name, *self._cells(place, value)]
                for place, value in figures
            ),
        ]
        headings = [self.study.title, _("Unit"), _("Value"), _("Lower bound"), _("Upper bound")]
        yield OutputSheet(self.study.title, headings, rows, computed=True)
        for place, table in found:
            if isinstance(table, Table) and table.rows:
                yield self._table(place, table)

    def _selection(self, found: list[tuple[Place, Any]]) -> Iterator[list[Any]]:
        """Yield a row for each part of the selection that the study takes."""
        taken = self.study.inputs().get_fields()
        blanks = {"model": _("Whole fleet"), "component": _("all")}
        for place, value in found:
            if place.names[0] == "selection" and (name := json_name(place.names[1])) in taken:
                if value is None and name in NARROWING:
                    continue
                yield [place.titles[1], None, blanks.get(name) if value is None else value]

    def _table(self, place: Place, table: Table) -> OutputSheet:
        start = Place(names=place.names, label=place.label)
        rows = [dict(parts(row, table.row, start)) for row in table.rows]
        filled = {column for row in rows for column, value in row.items() if value is not None}
        bounded = {column for row in rows for column, value in row.items() if isinstance(value, Estimate)}
        columns = sorted(filled, key=lambda column: (column.order, column.names))
        headings = []
        for column in columns:
            title = column.title or place.title
            headings.append(", ".join(filter(None, [title, self.measure(column.label.unit).name])))
            if column in bounded:
                headings += [f"{title} · {_('Lower bound')}", f"{title} · {_('Upper bound')}"]
        cells = (
            [cell for each in columns for cell in self._cells(each, row.get(each))[: 3 if each in bounded else 1]]
            for row in rows
        )
        return OutputSheet(place.title, headings, cells, computed=True)

    def _cells(self, place: Place, value: Any) -> list[Any]:
        """The value and its two bounds."""
        if isinstance(value, Table):  # a list in a table's row: plain values, which share a cell
            return [", ".join(str(each) for row in value.rows for _place, each in parts(row, value.row, place))]
        cells = astuple(value) if isinstance(value, Estimate) else (value, None, None)
        factor = self.measure(place.label.unit).factor
        return [each * factor if factor != 1 and each is not None else each for each in cells]
