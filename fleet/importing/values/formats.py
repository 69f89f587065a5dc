"""Settling each column's format: by what the user chose, its own cells, or its like in the table; else by asking."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any

from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Options, Question, Report, RowError
from fleet.importing.tables.headings import order_named
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import GIVES, fields_of
from fleet.importing.values import date_columns, number_columns
from fleet.importing.values.date_columns import EPOCHS, DateReader, DateSurvey
from fleet.importing.values.number_columns import NumberReader
from fleet.notation.blanks import is_no_date
from fleet.notation.listing import listing
from fleet.notation.numbers import Mark, read_with
from fleet.notation.values import NUMERIC

MARK_NAMES: dict[str, Mark] = {"point": ".", "comma": ","}
ORDER_NAMES = {"dmy": gettext_lazy("day first"), "mdy": gettext_lazy("month first"), "ymd": gettext_lazy("year first")}


class Formats:
    def __init__(self, layout: Layout, distinct: dict[str, Collection[Cell]], options: Options, report: Report) -> None:
        self.layout, self.table, self.options, self.report = layout, layout.whole, options, report
        self.fields = {column: fields_of(layout.kind)[column] for column in distinct}
        self.shapes = {
            column: list(number_columns.shapes(distinct[column]).values())
            for column, field in self.fields.items()
            if isinstance(field, NUMERIC)
        }
        self.marks = {column: number_columns.marks_shown(texts) for column, texts in self.shapes.items()}
        self.dates = {
            column: DateSurvey(distinct[column])
            for column, field in self.fields.items()
            if isinstance(field, models.DateField)
        }
        self.doubts: list[RowError] = []  # while there are any, no row can be trusted

    def number_reader(self, column: str) -> Callable[[Cell], Any] | None:
        """None if the format stays in doubt."""
        meaning, own = self.layout.meanings[self.layout.indexes[column]], self.marks[column]
        assert meaning
        vague = next(filter(number_columns.is_vague, self.shapes[column]), None)
        mark = self.options.decimal_mark or _only(own or set().union(*self.marks.values())) or self._usual_mark(column)
        if vague and not mark:
            number = next(filter(number_columns.is_vague, number_columns.NUMBER.findall(vague)))
            readings = {name: _number_in_words(read_with(number, each)) for name, each in MARK_NAMES.items()}
            message = _("“%(text)s” could mean thousands or a fraction. Choose the decimal mark (decimal_mark).")
            if not (mark := MARK_NAMES.get(self._ask(column, "mark", vague, readings, message))):
                return None
        if len(signs := number_columns.currencies(self.shapes[column])) > 1:
            message = _("This column has several currencies (%(texts)s), and nothing is converted. Give it in one.")
            self.doubts.append(RowError(None, column, message % {"texts": listing(signs)}))
        if mark and (own or vague) and len(own) < 2:
            self._describe(column, _("decimal point") if mark == "." else _("decimal comma"))
        return NumberReader(self.fields[column], meaning.unit, mark)

    def date_reader(self, column: str) -> DateReader | None:
        survey, heading = self.dates[column], self.table.headings[self.layout.indexes[column]]
        # A column of dots says nothing of how its neighbour's slashes are meant.
        like = {each.order for each in self.dates.values() if each.shown and each.dotted == survey.dotted}
        order: Any = self.options.date_order or order_named(heading) or survey.order
        if not order and not survey.shown:
            order = _only(like)
        if not order and (vague := survey.vague):
            readings = {str(each): _day_in_words(day) for each, day in date_columns.readings(vague).items()}
            message = _("“%(text)s” could be read day first or month first. Choose the date order (date_order).")
            if len(survey.shown) > 1:
                message = _("This column has dates in both orders, day first and month first. Choose one (date_order).")
                readings = {each: str(name) for each, name in ORDER_NAMES.items() if each in survey.shown}
            if not (order := self._ask(column, "order", vague, readings, message)):
                return None
        epoch = self._epoch(column) if survey.serials else None
        if survey.serials and not epoch:
            return None
        if order and survey.open:
            self._describe(column, str(ORDER_NAMES[order]))
        self._warn_of_dates(column, heading)
        return DateReader(self.fields[column], survey, order, epoch, self._takes_months(column))

    def blank_dates(self, column: str, cells: Collection[Cell]) -> set[Cell]:
        """Return the cells that hold a program's stand-in for a missing date."""
        any_blank = column in self.dates and self.dates[column].blank_days
        return {cell for cell in cells if is_no_date(text_of(cell))} if any_blank else set()

    def _takes_months(self, column: str) -> bool:
        return self.layout.kind.month_hides_day and column == self.layout.kind.dated_by

    def _epoch(self, column: str) -> str:
        shown = _only({each.epoch for each in self.dates.values() if each.epoch})
        epoch = self.options.date_epoch or self.table.sheet.epoch or shown
        if not epoch:
            serial = self.dates[column].serials[0]
            readings = {each: _day_in_words(date_columns.from_serial(serial, each).date()) for each in EPOCHS}
            message = _(
                "“%(text)s” is a spreadsheet's count of days, from 1900 as is usual, or from 1904 as on old Macs. "
                "Choose the year (date_epoch)."
            )
            epoch = self._ask(column, "epoch", serial, readings, message)
        if epoch:
            self._describe(column, _("days since %(year)s") % {"year": epoch})
        return epoch

    def _warn_of_dates(self, column: str, heading: str) -> None:
        if self.dates[column].years and column == "built_on":
            message = _("A year alone in “%(heading)s” was read as 1 January of that year.")
            self.report.note("years_alone", message % {"heading": heading})
        if self.dates[column].months and column in date_columns.ROUGH_DATES:
            message = _("A month alone in “%(heading)s” was read as the 15th of that month.")
            self.report.note("months_alone", message % {"heading": heading})
        if self.dates[column].half_converted:
            message = _(
                "In “%(heading)s” only the dates up to the 12th are in one format. "
                "A spreadsheet may have swapped their day and month: check them against the source."
            )
            self.report.note("dates_half_converted", message % {"heading": heading})

    def _usual_mark(self, column: str) -> Mark | None:
        """Whoever separates cells by commas writes decimal points; but a quoted 1,234 there could still be either."""
        plain = self.table.sheet.separator == "," and not any("," in shown for shown in self.marks.values())
        return "." if plain and not any("," in text for text in self.shapes[column]) else None

    def _ask(self, column: str, topic: str, text: str, readings: dict[str, str], message: str) -> str:
        """The user's answer, or blank. The question is put on the preview either way, so that it can be changed."""
        index = self.layout.indexes[column]
        control = f"{topic}:{self.report.control.partition(':')[2]}:{index}"
        answer = answer if (answer := self.options.answers.get(control, "")) in readings else ""
        self.report.columns[index].question = Question(control, text, readings, answer)
        if not answer:
            cells = zip(self.table.rows, self.layout.cells_at(index, whole=True), strict=True)
            row = next(row for row, cell in cells if text_of(cell) == text)
            self.doubts.append(RowError(row, GIVES.get(column, column), message % {"text": text}))
        return answer

    def _describe(self, column: str, text: str) -> None:
        self.report.columns[self.layout.indexes[column]].format = text


def _only(found: set[Any]) -> Any:
    return next(iter(found)) if len(found) == 1 else None


def _day_in_words(day: date) -> str:
    return date_format(day, "j E Y")


def _number_in_words(number: Any) -> str:
    """Digits alone would be as unclear as the cell."""
    return _("about %(number)s") % {"number": round(number)} if number != int(number) else str(int(number))
