"""What a heading means in a table of a given kind."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.functional import lazy

from fleet.importing.files.sheet import Row
from fleet.importing.report import IGNORE
from fleet.importing.tables.meanings import VAGUE, Meaning, fields_of, meanings_of
from fleet.importing.tables.periods import period_in
from fleet.importing.tables.words import ideas_of, plain, words_of
from fleet.importing.values import units
from fleet.kinds import KINDS, Kind
from fleet.kinds.phrases import NUMBER
from fleet.notation.codes import without_fraction
from fleet.notation.dates import Order
from fleet.notation.letters import in_one_alphabet, look

LONGEST_HEADING = 200
LONGEST_VALUE = 99
# How a heading may say that its cells are written.
DAY, MONTH, YEAR = "(?:dd|дд|чч)", "(?:mm|мм)", "(?:yy|рр|гг){1,2}"
ORDERS: dict[Order, re.Pattern[str]] = {
    "ymd": re.compile(rf"{YEAR}\W{MONTH}\W{DAY}", re.IGNORECASE),
    "dmy": re.compile(rf"{DAY}\W{MONTH}\W{YEAR}", re.IGNORECASE),
    "mdy": re.compile(rf"{MONTH}\W{DAY}\W{YEAR}", re.IGNORECASE),
}
CLOCK = re.compile(r"\b(?:hh?|гг|чч?|год)\.?[:.](?:mm|хх|мм|хв|мин)\b(?::(?:ss|сс))?", re.IGNORECASE)
YES_OR_NO = re.compile(r"(?:так|да|yes|y|1)\s*/\s*(?:ні|нет|no|n|0)\b", re.IGNORECASE)
NUMBER_SIGNS = frozenset(map(plain, ("№", "n", "nr", "id")))  # alone, these mostly count the rows
WEAK_NAMES = frozenset(map(plain, ("number", "date", "дата")))  # a sheet may have "Number" beside "Wagon"


class Vocabulary:
    """The headings that Relsite knows, and over them those that the office and this import have been told."""

    def __init__(self, remembered: Mapping[tuple[str, str], str], told: Mapping[tuple[str, str], str]) -> None:
        """Both give a meaning by the kind's name and a key: a heading's (`key_of`) or a value's (`value_key`)."""
        self.remembered, self.told = remembered, told

    def values(self, kind: Kind, *keys: str) -> dict[str, str]:
        """Return what the values of the column with one of these keys mean, by each value's `folded_value`."""
        return {
            value: meaning
            for (kind_name, key), meaning in (*self.remembered.items(), *self.told.items())
            for heading, is_value, value in [key.partition("=")]
            if is_value and kind_name == kind.name and heading in keys
        }

    def given(self, kind: Kind, key: str) -> str:
        name = self.told.get((kind.name, key)) or self.remembered.get((kind.name, key), "")
        return name if name == IGNORE or name in meanings_of(kind) else ""

    def columns(self, kind: Kind, row: Row) -> list[str | None]:
        texts = [cell if isinstance(cell, str) and 1 < len(cell) <= LONGEST_HEADING else "" for cell in row]
        meanings = [meaning_of(kind, text, self.given(kind, key_of(text))) if text else None for text in texts]
        return [meaning.column if meaning else None for meaning in meanings]

    def known(self, row: Row) -> int:
        """How many of these cells are headings, for the kind that knows the most of them."""
        found = [set(self.columns(kind, row)) - {None} for kind in KINDS]
        of_wagons = any(kind.wagon_column in columns for kind, columns in zip(KINDS, found, strict=True))
        # Dates or months beside the wagons' numbers head columns of runs.
        periods = of_wagons and sum(bool(isinstance(cell, str) and period_in(cell)) for cell in row) > 1
        return max(map(len, found)) + periods


def meaning_of(kind: Kind, heading: str, given: str) -> Meaning | None:
    return meanings_of(kind).get(given) if given else usual_meaning(kind, heading)


@lru_cache(maxsize=20_000)
def key_of(heading: str) -> str:
    return plain(heading[:LONGEST_HEADING])[:LONGEST_HEADING]


def folded_value(text: str) -> str:
    return look(without_fraction(text))[:LONGEST_VALUE]


def value_key(key: str, text: str) -> str:
    """Return the key of one value of the column that has `key`. A heading's key never holds "="."""
    return f"{key}={folded_value(text)}"


def in_every_language(label: Any) -> Iterable[str]:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            text = str(label)
        yield text


def order_named(heading: str) -> Order | None:
    return next((order for order, pattern in ORDERS.items() if pattern.search(heading)), None)


@lru_cache(maxsize=50_000)
def usual_meaning(kind: Kind, heading: str) -> Meaning | None:
    key = key_of(heading)
    if key in own_names(kind):
        return replace(own_names(kind)[key], weak=VAGUE * (key in WEAK_NAMES))
    ideas, clock = _ideas(heading[:LONGEST_HEADING])
    if not ideas or not all(ideas) or key in NUMBER_SIGNS:
        return None
    of_wagon = {kind.wagon_column: NUMBER} if kind.wagon_column else {}
    for column, phrases in {**of_wagon, **kind.phrases}.items():
        measure = units.measure_of(fields_of(kind)[column])
        of_units = units.unit_ideas(measure)
        for phrase in phrases:
            if _fits(phrase, ideas, of_units):
                unit = units.unit_named(measure, _unit_ideas(ideas, of_units))
                unit = units.CLOCK if clock and "hours" in of_units else unit
                return Meaning(column, unit, weak=phrase.count("~")) if unit else None
    return None


@cache
def own_titles(kind: Kind) -> tuple[str, ...]:
    return tuple(map(plain, in_every_language(kind.model._meta.verbose_name_plural)))


@cache
def own_names(kind: Kind) -> dict[str, Meaning]:
    """A column goes by its own name, or by its label on the pages."""
    labels = {
        plain(label): meaning
        for meaning in meanings_of(kind).values()
        for label in in_every_language(lazy(meaning.label, str)(kind))
    }
    return labels | {plain(column): Meaning(column) for column in fields_of(kind)}


@lru_cache(maxsize=20_000)
def _ideas(heading: str) -> tuple[list[frozenset[str]], bool]:
    """What each word may stand for, and whether the heading says h:mm."""
    for pattern in (*ORDERS.values(), YES_OR_NO):
        heading = pattern.sub(" ", in_one_alphabet(heading))
    heading, clocks = CLOCK.subn(" ", heading)
    return [ideas_of(word) for word in words_of(heading)], bool(clocks)


def _fits(phrase: str, ideas: list[frozenset[str]], of_units: set[str]) -> bool:
    needed, allowed = _parts(phrase)
    return all(any(word & each for word in ideas) for each in needed) and all(
        word & allowed or word & of_units for word in ideas
    )


@cache
def _parts(phrase: str) -> tuple[list[set[str]], set[str]]:
    needed, _slash, optional = phrase.lstrip("~").partition("/")
    choices = [set(each.split("|")) for each in needed.split()]
    return choices, {"filler", *optional.split()}.union(*choices)


def _unit_ideas(ideas: list[frozenset[str]], of_units: set[str]) -> set[str]:
    # Час is the time in "Час, хв", and an hour only where no other unit is named, which comes to the same.
    return {idea for word in ideas if "time" not in word for idea in word & of_units}
