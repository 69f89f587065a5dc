"""A column of dates: the order of day and month, the year from which day counts run, and a column of times beside."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet import clock
from fleet.importing.files.sheet import Cell, text_of
from fleet.kinds import Field
from fleet.models import MonthField
from fleet.notation.blanks import is_no_date
from fleet.notation.dates import Order, WrittenDay, date_order, day_and_time, is_time, read_instant, written_day
from fleet.notation.months import read_month, written_month

EPOCHS = {"1900": datetime(1899, 12, 30), "1904": datetime(1904, 1, 1)}
SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d{1,20})?", re.ASCII)  # 1927 to 2119
YEAR = re.compile(r"((?:19|20)\d\d)(?: ?(?:р|г|рік|год)\.?)?")
DAY_FRACTION = re.compile(r"0[.,]\d{3,20}", re.ASCII)
FEWEST_TO_BREAK_A_HABIT = 3
# These are often known only to the month, as they are stencilled on a wagon. The month's middle then stands in.
ROUGH_DATES = frozenset(
    {"built_on", "retired_on", "service_ends_on", "last_depot_on", "last_overhaul_on", "started_at"}
)
MIDDLE_OF_MONTH = 15


@dataclass(frozen=True)
class Month:
    """A month in a column of dates."""

    first_day: date


class DateSurvey:
    """What a column's cells give away of how it is written."""

    def __init__(self, cells: Collection[Cell]) -> None:
        texts = {day_and_time(text)[0]: text for text in map(text_of, cells)}
        self.blank_days = {each for each, text in texts.items() if text and is_no_date(text)}
        texts = {each: text for each, text in texts.items() if each not in self.blank_days}
        self.days = {text: day for each, text in texts.items() if (day := written_day(each))}
        self.months = {
            text: month for text in texts.values() if text not in self.days and (month := written_month(text))
        }
        self.serials = [text for text in texts.values() if SERIAL.fullmatch(text)]
        self.years = [text for text in texts.values() if YEAR.fullmatch(text)]
        self.open = {text: day for text, day in self.days.items() if not day.order}
        self.shown = Counter(order for day in self.open.values() if (order := date_order(day)))
        self.dotted = all(day.between == "." for day in self.open.values())

    @property
    def order(self) -> Order | None:
        """The order that the cells settle. Among dotted dates, a stray month-first one is more likely a slip."""
        if self.dotted and self.open and self.shown["mdy"] < FEWEST_TO_BREAK_A_HABIT:
            return "dmy" if self.shown["dmy"] or not self.shown else None
        return next(iter(self.shown)) if len(self.shown) == 1 else None

    @property
    def vague(self) -> str | None:
        """A cell that needs the order to be known."""
        texts = [text for text, day in self.open.items() if not date_order(day) and len(readings(text, day)) > 1]
        return texts[0] if texts else next(iter(self.open)) if len(self.shown) > 1 else None

    @property
    def epoch(self) -> str | None:
        """Counted from 1904 the same numbers are four years later, which for recent records is the future."""
        late = [text for text in self.serials if from_serial(text, "1904").date() > clock.today()]
        sound = [text for text in late if from_serial(text, "1900").date() <= clock.today()]
        return "1900" if sound or len(late) == len(self.serials) > 0 else None

    @property
    def half_converted(self) -> bool:
        """A spreadsheet that expects the other order swaps the dates that it can, and leaves the rest as text."""
        converted = [day for day in self.days.values() if day.order == "ymd"]
        return (
            min(len(converted), len(self.open)) >= FEWEST_TO_BREAK_A_HABIT
            and all(int(day.numbers[2]) <= 12 for day in converted)
            and self.shown.total() == len(self.open)
        )


def readings(text: str, day: WrittenDay | None = None) -> dict[Order, date]:
    """The different days that `text` can be."""
    found: dict[Order, date] = {}
    day = day or written_day(day_and_time(text)[0])
    orders: list[Order] = ["dmy", "mdy", "ymd"] if day and len(day.numbers[2]) == 2 else ["dmy", "mdy"]
    for order in orders:
        try:
            reading = clock.day_of(read_instant(text, order))
        except ValidationError:
            continue
        if reading not in found.values() and (order != "ymd" or (day and day.between == "-") or len(found) > 1):
            found[order] = reading
    return found


def from_serial(text: str, epoch: str) -> datetime:
    return EPOCHS[epoch] + timedelta(seconds=round(float(text.replace(",", ".")) * clock.DAY))


class DateReader:
    def __init__(
        self, field: Field, survey: DateSurvey, order: Order | None, epoch: str | None, takes_months: bool
    ) -> None:
        """`takes_months`: the records have a column for the month, where this date's day is not known."""
        self.order, self.epoch, self.takes_months = order, epoch, takes_months
        self.is_month = isinstance(field, MonthField)
        self.months = survey.months if takes_months or field.name in ROUGH_DATES else {}
        self.instants = isinstance(field, models.DateTimeField)
        self.years = set(survey.years) if field.name == "built_on" else set()
        self.serials = bool(survey.serials)
        self.timed = 2 * sum(not text.isdigit() for text in survey.serials) > len(survey.serials)

    def __call__(self, cell: Cell) -> date | Month:
        text = text_of(cell)
        if month := self.months.get(text):
            day = month.replace(day=MIDDLE_OF_MONTH)
            day = min(day, clock.today()) if month <= clock.today() else day
            return Month(month) if self.takes_months else clock.instant_of(day) if self.instants else day
        if text in self.years:
            return date(int(text[:4]), 1, 1)
        if self.serials and SERIAL.fullmatch(text):
            text = self.written_out(text)
        if self.is_month:
            return read_month(text, self.order)
        moment = read_instant(text, self.order)
        return moment if self.instants else clock.day_of(moment)

    def written_out(self, serial: str) -> str:
        moment = from_serial(serial, self.epoch or "1900")
        return str(moment if self.timed or moment.time() != datetime.min.time() else moment.date())

    def with_time(self, cells: tuple[Cell, Cell]) -> date | Month:
        """A day and its time, from two columns."""
        day, time = map(text_of, cells)
        if not time.strip("-–— "):
            return self(cells[0])
        if DAY_FRACTION.fullmatch(time) or isinstance(cells[1], float):
            time = _time_of_day(cells[1])
        if not is_time(time):
            raise ValidationError(
                _("“%(text)s” is not a time of day. Write it like 14:30.") % {"text": text_of(cells[1])}
            )
        day, own = day_and_time(self.written_out(day) if SERIAL.fullmatch(day) else day)
        moment = self(f"{day} {time}")
        if own.strip("0:") and self(f"{day} {own}") != moment:
            message = _("The date has the time %(own)s, but the column of times has %(time)s.")
            raise ValidationError(message % {"own": own, "time": time})
        return moment


def _time_of_day(cell: Cell) -> str:
    """A spreadsheet holds a time as a fraction of a day; 14.30 typed into it becomes the number 14.3."""
    number = float(text_of(cell).replace(",", "."))
    if 0 < number < 1 and round(number, 2) != number:
        return str(timedelta(seconds=min(round(number * clock.DAY), clock.DAY - 1)))
    return f"{number:.2f}" if number >= 1 and round(number, 2) == number else ""
