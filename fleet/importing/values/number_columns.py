"""A column of numbers: its decimal mark, and its cells with their units."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.tables.words import ideas_of, words_of
from fleet.importing.values import units
from fleet.kinds import Field
from fleet.notation.numbers import MARKS, Mark, decimal_mark, read_with
from fleet.notation.values import clock_hours, typed_number

SAME_SHAPE = str.maketrans("23456789", "11111111")
NUMBER = re.compile(r"[+−-]?[.,]?\d(?:[\d.,'’\s]*\d)?(?:[eE][+-]?\d+)?")
ISO_DURATION = re.compile(r"P(?:(\d{1,6})D)?T(?:(\d{1,6})H)?(?:(\d{1,6})M)?(?:(\d{1,6}(?:\.\d+)?)S)?", re.ASCII)
DAYS_AND_CLOCK = re.compile(r"(\d{1,5}) ?([^\W\d]+)\W{1,2}(\d\d?:.+)")
SIGNS = {"₴": "грн", "uah": "грн", "гривень": "грн", "₽": "руб", "rub": "руб", "usd": "$", "eur": "€"}
LONGEST = 60


def shapes(cells: Iterable[Cell]) -> dict[str, str]:
    """One text for each way in which the cells are written. A million costs have a few thousand shapes."""
    texts = [cell for cell in cells if isinstance(cell, str) and not cell.isdigit() and len(cell) <= LONGEST]
    return dict(zip("\0".join(texts).translate(SAME_SHAPE).split("\0"), texts, strict=False))


def marks_shown(texts: Iterable[str]) -> set[Mark]:
    numbers = (number for text in texts if ":" not in text for number in NUMBER.findall(text)[:1])
    return {mark for mark in map(decimal_mark, numbers) if mark}


def is_vague(text: str) -> bool:
    """Whether `text` is one number with a decimal point and another with a decimal comma."""
    return any(len({read_with(number, mark) for mark in MARKS} - {None}) > 1 for number in NUMBER.findall(text))


def rough_number(cell: Cell) -> float | None:
    """Return a cell's number before the column's decimal mark is known. A cell in doubt gives the smaller reading."""
    readings = [number for mark in MARKS if (number := read_with(text_of(cell)[:LONGEST], mark)) is not None]
    return float(min(readings)) if readings else None


def currencies(texts: Iterable[str]) -> list[str]:
    signs = {words_of(name)[0]: sign for name, sign in SIGNS.items()}
    found = {word: text for text in texts for word in words_of(text) if "currency" in ideas_of(word)}
    return list({words_of(signs.get(word, word))[0][:2]: text for word, text in found.items()}.values())


class NumberReader:
    def __init__(self, field: Field, unit: units.Unit, mark: Mark | None) -> None:
        self.field, self.unit, self.mark, self.measure = field, unit, mark, units.measure_of(field)
        self.plain = re.compile(rf"\d{{1,15}}(?:{re.escape(mark)}\d{{1,20}})?" if mark else r"\d{1,15}", re.ASCII)
        self.quick = unit is units.STORED and isinstance(field, models.FloatField)

    def __call__(self, cell: Cell) -> Any:
        if isinstance(cell, float):
            if not math.isfinite(cell):
                raise self._no_number(text_of(cell))
            if self.field.name == "required_gamma" and 0 < cell < 1:  # a workbook holds 90 % as 0.9
                return float(Decimal(text_of(cell)) * 100)
            if self.quick:
                return cell
            amount = self._in_unit(Decimal(text_of(cell)), self.unit, text_of(cell))
        elif self.plain.fullmatch(cell):
            if self.quick:
                return float(cell.replace(",", "."))
            amount = self._in_unit(Decimal(cell.replace(",", ".")), self.unit, cell)
        elif len(cell) > LONGEST:
            raise self._no_number(cell)
        elif self.measure in ("time", "labour") and (hours := self._duration(cell)) is not None:
            return hours
        else:
            amount = self._quantity(cell)
        return typed_number(self.field, amount, text_of(cell))

    def _in_unit(self, number: Decimal, unit: units.Unit, text: str) -> Decimal:
        if unit is units.CLOCK and number != int(number):
            message = _("“%(text)s” could be hours and minutes, or a fraction of an hour. Write it like 2:30.")
            raise ValidationError(message % {"text": text})
        return number if unit is units.STORED else number * unit.factor.numerator / unit.factor.denominator

    def _duration(self, text: str) -> float | None:
        if match := ISO_DURATION.fullmatch(text):
            days, hours, minutes, seconds = map(float, match.groups("0"))
            return 24 * days + hours + minutes / 60 + seconds / 3600
        dated = DAYS_AND_CLOCK.fullmatch(text)
        if dated and (self.measure != "time" or not any("days" in ideas_of(word) for word in words_of(dated[2]))):
            return None
        if dated:
            return clock_hours(dated[3], days=int(dated[1]))
        if (length := clock_hours(text)) is not None and self.unit.factor != 1:
            message = _("“%(text)s” is in hours and minutes, but the column is %(unit)s.")
            raise ValidationError(message % {"text": text, "unit": self.unit.label})
        return length

    def _quantity(self, text: str) -> Decimal:
        """A number with the words around it: "₴1,200.50", "440,15 тис. км", or several that add up: "2 год 30 хв"."""
        numbers, (before, *after) = NUMBER.findall(text), NUMBER.split(text)
        if not numbers or self._unit(before, text) or (len(numbers) > 1 and self.measure not in ("time", "labour")):
            raise self._no_number(text)
        named = [self._unit(words, text) for words in after]
        if len(numbers) > 1 and (None in named or len(set(named)) < len(named) or re.search("[-−]", text)):
            raise self._no_number(text)
        terms = zip(numbers, named, strict=True)
        return sum(
            (self._in_unit(self._number(number, text), unit or self.unit, text) for number, unit in terms), Decimal()
        )

    def _unit(self, words: str, text: str) -> units.Unit | None:
        if not words.strip():
            return None
        if (
            words.strip() == "%"
            and str(self.field.name).startswith(("required_k", "required_gamma"))
            and not self.measure
        ):
            return units.Unit("", "", Fraction(1, 1 if self.field.name == "required_gamma" else 100))
        of_units = units.unit_ideas(self.measure) - {"tax"}
        ideas = [ideas_of(word) & of_units for word in words_of(words)]
        unit = units.unit_named(self.measure, set().union(*ideas))
        if not ideas or not all(ideas) or not unit or re.search(r"[^\w\s.,$€₴₽£]", words):
            raise self._no_number(text)
        # A currency's sign says nothing of thousands, so the heading's unit stands.
        return None if self.measure == "money" and unit is units.STORED else unit

    def _number(self, number: str, text: str) -> Decimal:
        readings = {mark: value for mark in MARKS if (value := read_with(number, mark)) is not None}
        if self.mark in readings:
            return readings[self.mark]
        if len(set(readings.values())) != 1:
            raise self._no_number(text)
        return next(iter(readings.values()))

    def _no_number(self, text: str) -> ValidationError:
        return ValidationError(_("“%(text)s” is not a number.") % {"text": text})
