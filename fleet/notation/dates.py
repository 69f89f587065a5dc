"""Dates written year first, day first or month first, with or without a time."""

import re
from datetime import UTC, date, datetime, time
from typing import Literal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import clock

Order = Literal["dmy", "mdy"]
LAST_YEAR = 2999
WRITTEN = re.compile(
    r"""(?P<first>\d{4}|\d\d?) (?P<between>[-./]) (?P<second>\d\d?) (?P=between) (?P<third>\d{4}|\d\d?)
    (?: (?:T|,?\s+) (?P<hour>\d\d?) : (?P<minute>\d\d) (?: : (?P<seconds>\d\d) (?:[.,](?P<fraction>\d+))? )?
        \s* (?P<half>[AP]M)? \s* (?P<zone>Z|[+-]\d\d(?::?\d\d)?)? )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def date_order(text: str) -> Order | None:
    """The order that `text` gives away, by a number that can only be a day."""
    match = _match(text)
    if not match or len(match["first"]) == 4 or _could_be_year_first(match):
        return None
    first, second = int(match["first"]), int(match["second"])
    return "dmy" if second <= 12 < first else "mdy" if first <= 12 < second else None


def read_date(text: str, order: Order | None = None) -> date:
    return clock.day_of(read_instant(text, order))


def read_instant(text: str, order: Order | None = None) -> datetime:
    """The instant in UTC. With no offset it is on the office's clock, and with no time at noon."""
    match = _match(text)
    if not match:
        raise ValidationError(_("“%(text)s” is not a date. Write it like 31.12.2024.") % {"text": text})
    try:
        day = _day(match, order)
        if not clock.EARLIEST.year <= day.year <= LAST_YEAR:
            raise ValidationError(_("The year of “%(text)s” is out of range.") % {"text": text})
        if match["hour"] is None:
            return clock.instant_of(day)
        if match["zone"]:
            return datetime.fromisoformat(f"{day}T{_time(match)}{match['zone'].upper()}").astimezone(UTC)
        return clock.instant_of(day, _time(match))
    except ValueError as error:
        raise ValidationError(_("There is no such date or time as “%(text)s”.") % {"text": text}) from error


def _match(text: str) -> re.Match[str] | None:
    return WRITTEN.fullmatch(" ".join(text.split()))


def _could_be_year_first(match: re.Match[str]) -> bool:
    return match["between"] == "-" and len(match["third"]) < 4


def _day(match: re.Match[str], order: Order | None) -> date:
    first, second, third = int(match["first"]), int(match["second"]), int(match["third"])
    if len(match["first"]) == 4:
        return date(first, second, third)
    if len(match["third"]) == 1:
        raise ValueError("a year has two digits or four")
    # Dots are a day-first habit; slashes and dashes are used both ways.
    order = order or ("dmy" if match["between"] == "." else date_order(match.string))
    if order is None and (_could_be_year_first(match) or first != second):
        if min(first, second) > 12:
            raise ValueError("neither number is a month")
        message = _("“%(text)s” could be read day first or month first. Write it like 31.12.2024.")
        raise ValidationError(message % {"text": match.string}, code="vague_date")
    if len(match["third"]) == 2:
        third += 2000 if 2000 + third <= clock.today().year + 1 else 1900
    return date(third, first, second) if order == "mdy" else date(third, second, first)


def _time(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("not an hour of a twelve-hour clock")
        hour = hour % 12 + (12 if match["half"].upper() == "PM" else 0)
    return time(hour, int(match["minute"]), int(match["seconds"] or 0), int(f"{match['fraction'] or '':0<6.6}"))
