"""Months written in digits or by name. A month is held as its first day."""

import re
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import clock
from fleet.notation.dates import LAST_YEAR, LETTERS, LONGEST, MONTHS, PADDING, Order, read_instant
from fleet.notation.letters import look

MONTH_FIRST = re.compile(r"(?P<month>\d\d?) ?[-./, ] ?(?P<year>\d{4})", re.ASCII)
YEAR_FIRST = re.compile(r"(?P<year>\d{4})(?: ?[-./ ] ?|(?=\d\d))(?P<month>\d\d?)", re.ASCII)
# A spreadsheet takes 10.2020 for a fraction, and drops its last zero.
SHORTENED = re.compile(r"(?P<month>\d\d?)[.,](?P<year>(?:19|20)\d)", re.ASCII)
YEAR_ALONE = re.compile(r"\W*(\d{4}|\d\d)\W*", re.ASCII)


def written_month(text: str) -> date | None:
    """Return the month that `text` names with its year and without a day, such as 03.2024 or "березень 2024"."""
    if len(text) > LONGEST:
        return None
    text = look(text)
    words = [word for word in LETTERS.findall(text) if word not in PADDING]
    digits = LETTERS.sub(" ", text).strip(" .,")
    if words:
        month, written_year = month_named(" ".join(words)), YEAR_ALONE.fullmatch(digits)
        if not (month and written_year):
            return None
        year = int(written_year[1])
        if len(written_year[1]) == 2:
            year += 2000 if 2000 + year <= clock.today().year + 1 else 1900
    elif match := MONTH_FIRST.fullmatch(digits) or YEAR_FIRST.fullmatch(digits) or SHORTENED.fullmatch(digits):
        month, year = int(match["month"]), int(match["year"].ljust(4, "0"))
    else:
        return None
    return date(year, month, 1) if 1 <= month <= 12 and clock.EARLIEST.year <= year <= LAST_YEAR else None


def month_named(word: str) -> int | None:
    """Return the number of the month that `word` names, in full or by at least three letters."""
    word = look(word).rstrip(".")
    found = [number for number, names in enumerate(MONTHS, 1) if any(name.startswith(word) for name in names)]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def read_month(text: str, order: Order | None = None) -> date:
    """Read a month, or a full date, which stands for its month."""
    if month := written_month(text):
        return month
    try:
        return clock.day_of(read_instant(text, order)).replace(day=1)
    except ValidationError as error:
        raise ValidationError(_("“%(text)s” is not a month. Write it like 12.2024.") % {"text": text}) from error


def last_day_of(month: date) -> date:
    return (month.replace(day=28) + timedelta(days=4)).replace(day=1) - timedelta(days=1)
