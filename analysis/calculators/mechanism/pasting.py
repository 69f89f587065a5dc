"""Lists and tables of numbers, typed or pasted from a spreadsheet."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

from fleet.notation.numbers import MARKS, Mark, decimal_mark, number_text, read_number, read_with

MOST_ROWS, MOST_CELLS = 50_000, 200_000
LONGEST_CELL = 60
YES = {"1", "+", "yes", "y", "true", "f", "failed", "failure", "так", "істина", "да", "відмова"}
NO = {"0", "-", "no", "n", "false", "s", "suspended", "suspension", "ні", "хибність", "нет"}
LOOSE_BREAK = re.compile(r",? +")
FLAGGED_BY_COMMA = re.compile(r" *\d+,[01] *")
NUMBER_START = re.compile(r"[+\-−]?[.,]?\d")

Row = list[Any]


@dataclass(frozen=True)
class Column:
    name: str
    label: Any
    required: bool = False
    blank: float | None = None  # what an empty cell stands for; with none, a column is either full or empty
    flags: bool = False  # yes or no, in place of numbers
    repeats: bool = False  # the last column may take all the cells left in its row, as a list
    other_names: tuple[str, ...] = ()  # by which a heading may also call it


@dataclass(frozen=True)
class Pasted:
    inputs: dict[str, Any]
    rows: int
    columns: list[Column]  # those found, in the order of the text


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

    def read(self, text: str) -> Pasted:
        """A first row with no number is a heading, and may name the columns in another order."""
        rows = self._rows(text)
        heading = rows.pop(min(rows)) if rows and not any(map(NUMBER_START.match, rows[min(rows)])) else []
        if not rows:
            raise ValidationError(_("Enter at least one row of numbers."))
        if len(self.columns) == 1:  # then a row of values is as good as a column
            cells = [(number, cell) for number, row in rows.items() for cell in row if cell]
            lines = [(number, [cell]) for number, cell in cells]
        else:
            lines = list(rows.items())
        columns, mark = self._ordered(heading), _mark([cell for row in rows.values() for cell in row])
        filled = {place for _number, row in lines for place, cell in enumerate(row) if cell}
        found = {place: each for place, each in enumerate(columns) if place in filled or each.required or each.repeats}
        values = []
        for number, row in lines:
            try:
                if len(row) > len(columns) and not columns[-1].repeats:
                    raise ValidationError(_("It has more cells than the table has columns."))
                values.append({each.name: _value(each, row[place:], mark) for place, each in found.items()})
            except ValidationError as error:
                raise ValidationError(_("Row %(row)s: %(fault)s") % {"row": number, "fault": error.message}) from None
        by_column = {each.name: [row[each.name] for row in values] for each in found.values()}
        inputs = {self.name: list(map(self.each_row, values))} if self.each_row else self.finish(by_column)
        return Pasted(inputs, len(values), list(found.values()))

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

    def _ordered(self, heading: list[str]) -> list[Column]:
        known = {_first_word(name): column for column in self.columns for name in _names(column)}
        named = [known.get(_first_word(cell)) for cell in heading[: len(self.columns)]]
        found = [column for column in named if column]
        if len({column.name for column in found}) < len(found):
            return list(self.columns)
        others = [column for column in self.columns if column not in found]
        ordered = [column or others.pop(0) for column in named] + others
        for cell, found_by_name, column, usual in zip(heading, named, ordered, self.columns, strict=False):
            # Such as the rows' numbers, which must not pass for whichever column is left over.
            if column != usual and (not found_by_name or column.repeats):
                words = {"heading": cell[:LONGEST_CELL], "names": "; ".join(str(each.label) for each in self.columns)}
                raise ValidationError(
                    _("The column “%(heading)s” has no place here. The columns are: %(names)s.") % words
                )
        return ordered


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
    if cells[0].casefold() not in YES | NO:
        words = {"column": column.label, "text": cells[0][:LONGEST_CELL]}
        raise ValidationError(_("“%(column)s” takes 1 for yes or 0 for no, not “%(text)s”.") % words)
    return cells[0].casefold() in YES


def _number(cell: str, mark: Mark | None) -> float:
    return float(read_number(cell if len(cell) <= LONGEST_CELL else f"{cell[:LONGEST_CELL]}…", mark))


def _names(column: Column) -> list[str]:
    names = [column.name, *column.other_names]
    for language, _title in settings.LANGUAGES:
        with translation.override(language):
            names.append(str(column.label))
    return names


def _first_word(heading: str) -> str:
    """“Counts” and “Count, pcs” name the same column."""
    return re.split(r"[\W_]", heading.casefold(), maxsplit=1)[0].removesuffix("s")
