"""Lists and tables of numbers, typed or pasted from a spreadsheet."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analysis.calculators.mechanism.headings import (
    Column,
    UnknownHeadings,
    place_columns,
    plain_words,
    require_each_once,
)
from fleet.notation.numbers import MARKS, Mark, decimal_mark, number_text, read_number, read_with

MOST_ROWS, MOST_CELLS = 50_000, 200_000
LONGEST_CELL = 60
YES = {"1", "+", "yes", "y", "true", "так", "істина", "да", "истина"}
NO = {"0", "-", "no", "n", "false", "ні", "хибність", "нет", "ложь"}
# These mean the same under any heading.
FAILED = {"f", "failed", "failure", "відмова", "отказ"}
SUSPENDED = {"s", "c", "suspended", "suspension", "censored", "призупинення", "приостановка"}
LOOSE_BREAK = re.compile(r",? +")
FLAGGED_BY_COMMA = re.compile(r" *\d+,[01] *")
NUMBER_START = re.compile(r"[+\-−]?[.,]?\d")

Row = list[Any]
Line = tuple[int, list[str]]  # a line's number and its cells


@dataclass(frozen=True)
class Pasted:
    inputs: dict[str, Any]
    rows: int
    columns: list[Column]  # those found, in the order of the text
    asked: Sequence[str] = ()  # the headings whose meaning the user chose


@dataclass(frozen=True)
class PastedTable:
    """Each column gives the input of its name. With `each_row`, the table gives one input, of its own name."""

    name: str
    label: Any
    columns: tuple[Column, ...]
    each_row: Callable[[dict[str, Any]], Any] | None = None  # from a row's values by column to an item of that input
    help_text: Any = ""
    finish: Callable[[dict[str, Row]], dict[str, Row]] = dict  # from the columns as read to the inputs

    @property
    def gives(self) -> list[str]:
        return [self.name] if self.each_row else [column.name for column in self.columns]

    @property
    def readings(self) -> list[Column]:
        return [reading for column in self.columns for reading in column.readings]

    def read(self, text: str, answers: Mapping[str, str] | None = None) -> Pasted:
        """A first row with no number holds the headings. Without one, the columns are in their declared order.

        `answers` are what the user chose for the headings that are not known; see `place_columns`.
        """
        rows = self._rows(text)
        headings = rows.pop(min(rows)) if rows and not any(map(NUMBER_START.match, rows[min(rows)])) else []
        if not rows:
            raise ValidationError(_("Enter at least one row of numbers."))
        if not re.search(r"[\t;]", text):  # then spaces part the cells, and would part a heading from its unit
            headings = list(filter(plain_words, headings))
        lines = list(rows.items())
        if len(self.columns) == 1 and len(headings) < 2:  # then a row of values is as good as a column
            lines = [(number, [cell]) for number, row in lines for cell in row if cell]
        filled = {place for _number, row in lines for place, cell in enumerate(row) if cell}
        if len(headings) == 1 and filled == {0} and not any(each.is_named_by(*headings) for each in self.readings):
            headings = []  # a lone column can only be the first, whatever its title
        if not headings:
            return self._pasted(lines, self._in_order(lines, filled))
        placed, asked = place_columns(self.readings, headings, filled, answers or {})
        try:
            require_each_once(self.columns, list(placed.values()))
            return replace(self._pasted(lines, placed), asked=asked)
        except ValidationError as error:
            raise UnknownHeadings(asked, error.message) if asked else error from None

    def _in_order(self, lines: list[Line], filled: set[int]) -> dict[int, Column]:
        for number, row in lines:
            if len(row) > len(self.columns) and not self.columns[-1].repeats:
                raise _in_row(number, _("It has more cells than the table has columns."))
        return {at: each for at, each in enumerate(self.columns) if at in filled or each.required or each.repeats}

    def _pasted(self, lines: list[Line], placed: dict[int, Column]) -> Pasted:
        last = max(placed) if placed[max(placed)].repeats else math.inf
        mark = _mark([cell for _number, row in lines for at, cell in enumerate(row) if at in placed or at > last])
        values = []
        for number, row in lines:
            try:
                values.append({each.name: _value(each, row[place:], mark) for place, each in placed.items()})
            except ValidationError as error:
                raise _in_row(number, error.message) from None
        by_column = {each.name: [row[each.name] for row in values] for each in placed.values()}
        inputs = {self.name: list(map(self.each_row, values))} if self.each_row else self.finish(by_column)
        return Pasted(inputs, len(values), list(placed.values()))

    def _rows(self, text: str) -> dict[int, list[str]]:
        """The cells of each line that has any, by its number."""
        lines = {number: line for number, line in enumerate(text.splitlines(), 1) if line.strip(" \t;")}
        breaks = text.count("\t") + text.count(";")
        if len(lines) > MOST_ROWS + 1 or (breaks or len(text.split(maxsplit=MOST_CELLS))) > MOST_CELLS:
            limits = {"rows": number_text(MOST_ROWS), "cells": number_text(MOST_CELLS)}
            raise ValidationError(_("Give at most %(rows)s rows and %(cells)s cells.") % limits)
        numeric = [line for line in lines.values() if NUMBER_START.match(line.strip())]
        may_be_one_column = sum(column.required for column in self.columns) < 2 and len(numeric) > 1
        if breaks:
            split: Callable[[str], list[str]] = re.compile(r"[\t;]").split
        elif may_be_one_column and all(map(_is_number, numeric)):
            if self.columns[1:] and self.columns[1].flags and all(map(FLAGGED_BY_COMMA.fullmatch, numeric)):
                raise ValidationError(_("These commas could part two columns. Put semicolons between the columns."))
            split = str.splitlines  # any spaces group thousands
        else:
            split = _split_at_spaces
        return {number: [cell.strip() for cell in split(line.rstrip(" \t;"))] for number, line in lines.items()}


def read_list(text: str) -> list[str]:
    """The values of a list that was typed on one line."""
    cells = re.split(r"[\t;\n]", text) if re.search(r"[\t;\n]", text) else _split_at_spaces(text)
    return [cell.strip() for cell in cells if cell.strip()]


def _split_at_spaces(line: str) -> list[str]:
    cells = LOOSE_BREAK.split(line.strip())
    if len(cells) > 1 and (_is_number(line) or any(re.match(r"0\d\d", cell) for cell in cells)):
        message = _("In “%(text)s” a space could part two numbers or group thousands. Put semicolons between numbers.")
        raise ValidationError(message % {"text": line[:LONGEST_CELL]})
    return cells


def _is_number(text: str) -> bool:
    return any(read_with(text, mark) is not None for mark in MARKS)


def _mark(cells: list[str]) -> Mark | None:
    marks = {decimal_mark(cell) for cell in set(cells) if "," in cell or "." in cell} - {None}
    if not marks and not any("," in cell for cell in cells):
        return "."
    return marks.pop() if len(marks) == 1 else None


def _value(column: Column, cells: list[str], mark: Mark | None) -> Any:
    if column.repeats:
        return [_number(cell, mark) for cell in cells if cell]
    if not (cells and cells[0]):
        if column.blank is None:
            raise ValidationError(_("“%(column)s” is empty.") % {"column": column.label})
        return column.blank
    if not column.flags:
        return _number(cells[0], mark)
    if (word := cells[0].casefold()) in FAILED | SUSPENDED:
        return word in FAILED
    if word not in YES | NO:
        words = {"column": column.label, "text": cells[0][:LONGEST_CELL]}
        raise ValidationError(_("“%(column)s” takes 1 for yes or 0 for no, not “%(text)s”.") % words)
    return (word in YES) != column.inverted


def _number(cell: str, mark: Mark | None) -> float:
    return float(read_number(cell if len(cell) <= LONGEST_CELL else f"{cell[:LONGEST_CELL]}…", mark))


def _in_row(number: int, fault: Any) -> ValidationError:
    return ValidationError(_("Row %(row)s: %(fault)s") % {"row": number, "fault": fault})
