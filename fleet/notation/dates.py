"""Dates written year first, day first, month first or with the month's name, with or without a time."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet import clock
from fleet.notation.letters import look

Order = Literal["dmy", "mdy", "ymd"]
LAST_YEAR = 2999
SMALL_HOURS = 5  # clocks are put forward before this hour
LONGEST = 60  # characters; also bounds what the caches below hold
MONTHS = [
    look(names).split()
    for names in (
        "january січень січня январь января",
        "february лютий лютого февраль февраля",
        "march березень березня март марта",
        "april квітень квітня апрель апреля",
        "may травень травня май мая",
        "june червень червня июнь июня",
        "july липень липня июль июля",
        "august серпень серпня август августа",
        "september вересень вересня сентябрь сентября",
        "october жовтень жовтня октябрь октября",
        "november листопад листопада ноябрь ноября",
        "december грудень грудня декабрь декабря",
    )
]
PADDING = frozenset(
    look(
        "р року рік г года год st nd rd th of at о об в у пн вт ср чт пт сб нд вс mon tue wed thu fri sat sun "
        "monday tuesday wednesday thursday friday saturday sunday понеділок вівторок середа четвер п'ятниця субота "
        "неділя понедельник вторник среда четверг пятница суббота воскресенье"
    ).split()
)
LETTERS = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?")
NUMBERS = re.compile(r"(\d{4}|\d\d?) ?([-./ ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d?)", re.ASCII)
UNBROKEN = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
TIME = re.compile(
    r"""(?P<hour>\d\d?) [:.-] (?P<minute>\d\d) (?: [:.] (?P<seconds>\d\d) (?:[.,](?P<fraction>\d+))? )?
    \s* (?:(?P<half>[AP])\.?M\.?)? \s* (?P<utc>Z|UTC|GMT)? (?P<offset>[+-]\d\d(?::\d\d:\d\d|:?\d\d)?)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
TIME_WITHOUT_COLON = re.compile(r"(.{6,}) (\d\d?[.-]\d\d(?:\.\d\d)?)", re.ASCII)
TIME_FIRST = re.compile(r"(\S+?(?: [AP]M)?),? (.+)", re.IGNORECASE)


class WrittenDay(NamedTuple):
    numbers: tuple[str, str, str]
    between: str
    order: Order | None  # where the way it is written leaves no doubt


def day_and_time(text: str) -> tuple[str, str]:
    """The two parts of `text`; the time is blank if it has none."""
    text = " ".join(text.split())
    colon = text.find(":")
    if colon < 0:
        match = TIME_WITHOUT_COLON.fullmatch(text)
        return (match[1], match[2]) if match else (text, "")
    if colon <= 2:
        match = TIME_FIRST.fullmatch(text)
        return (match[2], match[1]) if match else ("", text)
    start = colon - 2 if text[colon - 2].isdigit() else colon - 1
    return (text[: start - 1], text[start:]) if text[start - 1] in " Tt,_" else (text, "")


def written_day(text: str) -> WrittenDay | None:
    return _written_day(text) if len(text) <= LONGEST else None


def date_order(day: WrittenDay) -> Order | None:
    """The order that a day in numbers gives away, by a number that cannot be a month."""
    first, second, third = map(int, day.numbers)
    if day.order or not 1 <= min(first, second) <= 12 or second > 31:
        return None
    if first > 31:
        return "ymd"
    if day.between == "-" and len(day.numbers[2]) < 4 and second <= 12 and 1 <= third <= 31:
        return None  # 24-01-05 may begin with its year
    return "dmy" if first > 12 else "mdy" if second > 12 else None


def is_time(text: str) -> bool:
    return TIME.fullmatch(text) is not None


def read_date(text: str) -> date:
    return clock.day_of(read_instant(text))


def read_instant(text: str, order: Order | None = None) -> datetime:
    """The instant in UTC. With no offset it is on the office's clock, and with no time at noon."""
    day_text, time_text = day_and_time(text)
    written = written_day(day_text)
    try:
        hour = _time(time_text) if time_text and len(time_text) <= LONGEST else None
        if not written or (time_text and not hour):
            raise ValidationError(_("“%(text)s” is not a date. Write it like 31.12.2024.") % {"text": text})
        day = _day(written, order)
        if day is None:
            message = _("“%(text)s” could be read day first or month first. Write it like 31.12.2024.")
            raise ValidationError(message % {"text": text})
        if not clock.EARLIEST.year <= day.year <= LAST_YEAR:
            raise ValidationError(_("The year of “%(text)s” is out of range.") % {"text": text})
    except ValueError as error:
        raise ValidationError(_("There is no such date or time as “%(text)s”.") % {"text": text}) from error
    if hour is None:
        return clock.instant_of(day)
    shown, later = hour
    if shown.tzinfo:
        return datetime.combine(day + later, shown).astimezone(UTC)
    moment = clock.instant_of(day + later, shown)
    # The skipped hour would become the next one, and a record of that hour would be taken for this one.
    if 0 < shown.hour < SMALL_HOURS and moment.astimezone(timezone.get_default_timezone()).hour != shown.hour:
        message = _(
            "There was no “%(text)s”: the clocks went forward that night. "
            "Correct the time, or add its offset, such as +02:00."
        )
        raise ValidationError(message % {"text": text})
    return moment


@lru_cache(maxsize=50_000)
def _written_day(text: str) -> WrittenDay | None:
    text = look(text)
    words = [word for word in LETTERS.findall(text) if word not in PADDING]
    if words:
        return _with_month_name(words, text)
    text = LETTERS.sub(" ", text).strip(" .,")
    if match := UNBROKEN.fullmatch(text):
        return WrittenDay((match[1], match[2], match[3]), "", "ymd")
    if match := NUMBERS.fullmatch(text):
        return WrittenDay((match[1], match[3], match[4]), match[2], "ymd" if len(match[1]) == 4 else None)
    return None


def _with_month_name(words: list[str], text: str) -> WrittenDay | None:
    months = [str(at) for at, names in enumerate(MONTHS, 1) if any(name.startswith(words[0]) for name in names)]
    numbers = re.split(r"""[-\s.,/'"«»]+""", LETTERS.sub(" ", text).strip(' .,-/"«'))
    if len(words) > 1 or len(words[0]) < 3 or len(months) != 1 or len(numbers) != 2:
        return None
    if not all(each.isascii() and each.isdigit() and len(each) in (1, 2, 4) for each in numbers):
        return None
    return WrittenDay((numbers[0], months[0], numbers[1]), " ", "ymd" if len(numbers[0]) == 4 else "dmy")


def _day(written: WrittenDay, order: Order | None) -> date | None:
    """None if it could be read in two ways."""
    first, second, third = written.numbers
    # Dots are a day-first habit; slashes and dashes are used both ways.
    order = written.order or order or ("dmy" if written.between == "." else date_order(written))
    if order is None and (int(first) != int(second) or (written.between == "-" and len(third) < 4)):
        if min(int(first), int(second)) > 12 or not int(first) * int(second):
            raise ValueError("neither number is a month")
        return None
    if order == "ymd":
        return date(_year(first), int(second), int(third))
    month, day = (first, second) if order == "mdy" else (second, first)
    return date(_year(third), int(month), int(day))


def _year(text: str) -> int:
    if len(text) == 1:
        raise ValueError("a year has two digits or four")
    if len(text) == 4:
        return int(text)
    return int(text) + (2000 if 2000 + int(text) <= date.today().year + 1 else 1900)


@lru_cache(maxsize=100_000)
def _time(text: str) -> tuple[time, timedelta] | None:
    """The time, and the day that 24:00 adds."""
    match = TIME.fullmatch(text)
    if not match:
        return None
    hour, minute, seconds = int(match["hour"]), int(match["minute"]), int(match["seconds"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("not an hour of a twelve-hour clock")
        hour = hour % 12 + (12 if match["half"].upper() == "P" else 0)
    midnight = (hour, minute, seconds) == (24, 0, 0)
    zone = time.fromisoformat(f"00:00{match['offset'] or 'Z'}").tzinfo if match["offset"] or match["utc"] else None
    microseconds = int(f"{match['fraction'] or '':0<6.6}")
    return time(0 if midnight else hour, minute, seconds, microseconds, zone), timedelta(days=midnight)
