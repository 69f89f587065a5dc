"""Figures for reading, with digits only as far as their interval supports."""

import math

from analysis.stats.estimate import Estimate
from fleet.notation.numbers import number_text

SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
PLAIN_POWERS = range(-5, 11)


def place_of(number: float, digits: int) -> int:
    """The power of ten of a number's last digit, when it is cut to so many."""
    return math.floor(math.log10(abs(number))) - digits + 1 if number else 0


def to_place(number: float, place: int) -> str:
    """Rounded to 10^place, but never to fewer than two digits."""
    if not number:
        return "0"
    power = place_of(number, 1)
    place = max(min(place, power - 1), power - 11)
    if power in PLAIN_POWERS:
        return number_text(round(number, -place), max(-place, 0))
    mantissa, exponent = f"{number:.{power - place}e}".split("e")
    return f"{number_text(float(mantissa), power - place)}·10{str(int(exponent)).translate(SUPERSCRIPTS)}"


def to_digits(number: float, digits: int = 3) -> str:
    # A coefficient near 1 is told by what it lacks.
    return to_place(number, place_of(1 - number, 2) if 0.99 < number < 1 else place_of(number, digits))


def estimate_texts(estimate: Estimate) -> list[str | None]:
    """The value and both bounds, to the second digit of the distance between the value and its nearer bound."""
    value, bounds = estimate.value, (estimate.lower, estimate.upper)
    distances = [abs(bound - value) for bound in bounds if value is not None and bound not in (None, value)]  # type: ignore[operator]
    if value is None or not distances:
        return [None if part is None else to_digits(part) for part in (value, *bounds)]
    place = place_of(min(distances), 2)

    def bound_text(bound: float) -> str:
        far = abs(bound - value) > 10 * min(distances)
        return to_place(bound, place_of(bound - value, 2) if far else place)

    return [to_place(value, place), *(None if bound is None else bound_text(bound) for bound in bounds)]
