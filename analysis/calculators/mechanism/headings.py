"""Tells which column of a pasted table each heading names. A heading that is not known is never guessed."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _

LONGEST_HEADING, MOST_HEADINGS = 60, 200
LEAVE_OUT = "-"
# Words that say nothing of what a column holds, as in "Run in km" or "Кількість, шт.".
UNIT_WORDS = re.compile(
    r"in|per|km|h|hours?|days?|years?|thousands?|pcs|uah|usd|eur"
    r"|у|в|на|км|год|годин\w*|ч|час(ов|ах)|діб|днів|сут\w*|років|лет|тис|тыс|шт|грн"
)
# Patterns of headings that several tables share.
AGE = (
    r"(age|run|mileage|time|life|live|lifetime)s?( (at|to) failure)?|failure (age|time)s?|ttf|t"
    r"|(вік|возраст|пробіг|пробег|напрацювання|наработка|час|время|ресурс)( до (відмови|отказа))?"
)
ENTRY = r"entry( (age|run|time))?|(age|run) at entry|початок спостереження|начало наблюдения"


@dataclass(frozen=True)
class Column:
    name: str
    label: Any
    headings: str = ""  # a pattern of the other headings that name it, in lower case and without units
    required: bool = False
    blank: float | None = None  # what an empty cell stands for; with none, a column is either full or empty
    flags: bool = False  # yes or no, in place of numbers
    opposite: tuple[Any, str] | None = None  # the label and the headings of flags that say the reverse
    inverted: bool = False  # whether this is that reverse
    repeats: bool = False  # the last column may take all the cells left in its row, as a list

    @property
    def key(self) -> str:
        return f"not_{self.name}" if self.inverted else self.name

    @property
    def readings(self) -> list["Column"]:
        """The column, and its reverse if it has one."""
        if not self.opposite:
            return [self]
        return [self, replace(self, label=self.opposite[0], headings=self.opposite[1], opposite=None, inverted=True)]

    def is_named_by(self, heading: str) -> bool:
        words = plain_words(heading[:LONGEST_HEADING])
        if not words or re.fullmatch(self.headings, words):
            return bool(words)
        names = [self.key]
        for language, _title in settings.LANGUAGES:
            with translation.override(language):
                names.append(str(self.label))
        return words.removesuffix("s") in {plain_words(name).removesuffix("s") for name in names}


class UnknownHeadings(ValidationError):
    """The user must say what these columns hold, or has chosen in a way that leads to `fault`."""

    def __init__(self, headings: list[str], fault: Any = None) -> None:
        message = _("It is not clear what these columns hold: %(headings)s. Choose it below, and calculate again.")
        super().__init__(fault or message % {"headings": "; ".join(f"“{each}”" for each in headings)})
        self.headings = headings


def plain_words(heading: str) -> str:
    return " ".join(word for word in re.findall(r"[^\W_]+", heading.casefold()) if not UNIT_WORDS.fullmatch(word))


def place_columns(
    readings: Sequence[Column], headings: Sequence[str], filled: set[int], answers: Mapping[str, str]
) -> tuple[dict[int, Column], list[str]]:
    """Return the column at each place of a row, and the headings that `answers` settled.

    `filled` holds the places that have any value. `answers` gives a column's key, or LEAVE_OUT, by heading.
    Raises UnknownHeadings for the headings that name no column, or the same one as another.
    """
    by_key = {each.key: each for each in readings}
    titles: dict[int, str] = {}
    known: dict[int, Column] = {}
    for count, place in enumerate(sorted(filled | set(range(len(headings))))):
        if count == MOST_HEADINGS:
            raise ValidationError(_("Give at most %(limit)s columns.") % {"limit": MOST_HEADINGS})
        heading = headings[place] if place < len(headings) else ""
        column = next((each for each in readings if each.is_named_by(heading)), None)
        if place not in filled and not (column and (column.required or column.repeats)):
            continue
        titles[place] = _title(heading, place, is_repeated=heading in headings[:place])
        if column:
            known[place] = column
        if (last := column or by_key.get(answers.get(titles[place], ""))) and last.repeats:
            if not all(not each or last.is_named_by(each) for each in headings[place + 1 : MOST_HEADINGS]):
                raise ValidationError(_("“%(column)s” must be the last column.") % {"column": last.label})
            break
    claims = Counter(column.name for column in known.values())
    unclear = [place for place in titles if place not in known or claims[known[place].name] > 1]
    if any(answers.get(titles[place]) not in (*by_key, LEAVE_OUT) for place in unclear):
        raise UnknownHeadings([titles[place] for place in unclear])
    placed = {place: column for place, column in known.items() if place not in unclear}
    placed |= {place: by_key[key] for place in unclear if (key := answers[titles[place]]) != LEAVE_OUT}
    return dict(sorted(placed.items())), [titles[place] for place in unclear]


def require_each_once(columns: Sequence[Column], placed: Sequence[Column]) -> None:
    counts = Counter(column.name for column in placed)
    for column in columns:
        if counts[column.name] > 1:
            raise ValidationError(_("Two columns give “%(column)s”. Leave one out.") % {"column": column.label})
        if column.required and not counts[column.name]:
            raise ValidationError(_("No column gives “%(column)s”.") % {"column": column.label})


def _title(heading: str, place: int, is_repeated: bool) -> str:
    """Return a column's heading, with its number if the heading alone does not tell which column is meant."""
    short = heading[:LONGEST_HEADING]
    return short if short and short == heading and not is_repeated else f"{short} #{place + 1}".strip()
