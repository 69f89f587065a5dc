"""Numbers with a decimal point or comma, and with their thousands grouped."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

Mark = Literal[".", ","]
MARKS: tuple[Mark, Mark] = (".", ",")
CENT = Decimal("0.01")


def _pattern(mark: Mark) -> re.Pattern[str]:
    group = re.escape("," if mark == "." else ".")
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[ ']\d{{3}})+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+"
    return re.compile(rf"([+-]?)(?=.?\d)({whole})?(?:{re.escape(mark)}(\d*))?([eE][+-]?\d{{1,2}})?", re.ASCII)


PATTERNS = {mark: _pattern(mark) for mark in MARKS}
LOOK_ALIKES = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-"})


def read_with(text: str, mark: Mark) -> Decimal | None:
    """The number that `text` is if `mark` is the decimal mark."""
    match = PATTERNS[mark].fullmatch(text.strip().translate(LOOK_ALIKES))
    if not match:
        return None
    sign, whole, fraction, exponent = match.groups("")
    return Decimal(f"{sign}{re.sub('[^0-9]', '', whole)}.{fraction}0{exponent}")


def decimal_mark(text: str) -> Mark | None:
    """The decimal mark that `text` gives away: 12,5 and 1.234.567 both show a comma; 1,234 and 12 show nothing."""
    if text.isdigit():
        return None
    fitting = [mark for mark in MARKS if read_with(text, mark) is not None]
    return fitting[0] if len(fitting) == 1 else None


def read_number(text: str, mark: Mark | None = None) -> Decimal:
    """Read `text`. `mark` settles only what could be read both ways."""
    if text.isascii() and text.isdigit():
        return Decimal(text)
    point, comma = read_with(text, "."), read_with(text, ",")
    if point is not None and comma is not None and point != comma:
        if mark is None:
            message = _(
                "“%(text)s” could mean thousands or a fraction. Write %(whole)s for one, %(text)s0 for the other."
            )
            raise ValidationError(message % {"text": text, "whole": f"{max(point, comma, key=abs):.0f}"})
        return point if mark == "." else comma
    if (number := point if point is not None else comma) is None:
        raise ValidationError(_("“%(text)s” is not a number.") % {"text": text})
    return number


def to_cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP) if abs(amount) < 10**20 else amount


def number_text(number: float | Decimal, decimals: int | None = None) -> str:
    """A number for reading, in the user's language: to `decimals` places, or with all that it has."""
    exact = Decimal(f"{number:.12g}") if decimals is None else Decimal(f"{number:.{decimals}f}")
    text = f"{exact.normalize() if decimals is None else exact + 0:,f}".replace("-", "−")
    return text.replace(",", "\u00a0").replace(".", ",") if get_language() == "uk" else text


def editable_text(number: float | Decimal) -> str:
    """A number for a form field: every digit, ungrouped, and never in a way that reads as thousands too."""
    text = f"{Decimal(str(number)).normalize():f}"
    if read_with(text, ",") is not None and "." in text:
        text += "0"
    return text.replace(".", ",") if get_language() == "uk" else text
