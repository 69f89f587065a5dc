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
    """The value and both bounds, to the place that the distance from the value to its nearer bound supports."""
    value, bounds = estimate.value, (estimate.lower, estimate.upper)
    distances = (
        [] if value is None else [abs(bound - value) for bound in bounds if bound is not None and bound != value]
    )
    if value is None or not distances:
        return [None if part is None else to_digits(part) for part in (value, *bounds)]
    nearest = min(distances)

    def text(part: float) -> str:
        distance = abs(part - value) if abs(part - value) > 10 * nearest else nearest
        # One digit of the distance is enough, unless that digit is 1 or 2.
        return to_place(part, place_of(distance / 3, 1))

    return [None if part is None else text(part) for part in (value, *bounds)]


def in_full(number: float, digits: int = 10) -> str:
    """A number as it was given: to so many digits at most, with no zeros added."""
    mantissa, exponent = f"{number:.{digits - 1}e}".split("e")
    if int(exponent) in PLAIN_POWERS:
        return number_text(float(f"{mantissa}e{exponent}"))
    power = f"10{str(int(exponent)).translate(SUPERSCRIPTS)}"
    return power if float(mantissa) == 1 else f"{number_text(float(mantissa))}·{power}"


def percent(share: float) -> str:
    """A share that was given, such as a confidence."""
    return f"{in_full(100 * share)}\u00a0%"
