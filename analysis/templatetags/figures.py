"""Computed figures in templates."""

from dataclasses import astuple
from typing import Any

from django import template
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis import rounding
from analysis.charts.figure import interval_name
from analysis.stats.estimate import Estimate
from analysis.stats.laws.families import LawName
from analysis.studies.reliability.flow import DIRECTION_WORDS
from analysis.studies.reliability.law_labels import LAW_NAMES, SHORT_NAMES
from fleet.notation.numbers import number_text
from fleet.templatetags.notation import MISSING

register = template.Library()
SUBSCRIPTS = str.maketrans("12", "₁₂")


def _is_number(figure: Any) -> bool:
    """A template gives "" for a part of something that is None."""
    return isinstance(figure, int | float)


@register.filter
def times(figure: Any, factor: float) -> Any:
    if isinstance(figure, Estimate):
        return Estimate(*(times(part, factor) for part in astuple(figure)))
    return figure * factor if _is_number(figure) else None


@register.filter
def figure(value: Any, digits: int = 3) -> str:
    """An estimate's value, or a plain number to so many digits."""
    if isinstance(value, Estimate):
        return rounding.estimate_texts(value)[0] or MISSING
    return rounding.to_digits(value, digits) if _is_number(value) else MISSING


@register.filter
def interval(estimate: Any) -> str:
    if not isinstance(estimate, Estimate):
        return ""
    _value, lower, upper = rounding.estimate_texts(estimate)
    if lower and upper:
        return f"{lower} – {upper}"
    return f"≥ {lower}" if lower else f"≤ {upper}" if upper else ""


@register.filter
def about(value: Any, like: Any = None) -> str:
    """Round a number for a sentence: to two digits, or to the same place as two digits of `like`."""
    return rounding.to_place(value, rounding.place_of(like or value, 2)) if _is_number(value) else MISSING


@register.filter
def percent(share: Any) -> str:
    return rounding.percent(share) if _is_number(share) else MISSING


@register.filter
def share_of(part: float, whole: float) -> str:
    return f"{number_text(100 * part / whole, 1)}\u00a0%" if whole else MISSING


@register.filter
def chance(share: Any) -> str:
    """Write a probability in percent, to two digits, and never rounded up to certainty."""
    if not _is_number(share):
        return MISSING
    return "> 99\u00a0%" if 0.995 <= share < 1 else f"{rounding.to_place(100 * share, 0)}\u00a0%"


@register.filter
def with_unit(text: str, unit: str) -> str:
    """Add the currency to a sum in a sentence, where a bare number could pass for km."""
    return "\u00a0".join([text, unit or _("money units")])


@register.filter
def p_value(value: float) -> str:
    return f"p < {number_text(0.001)}" if value < 0.001 else f"p = {rounding.to_digits(value, 2)}"


@register.filter
def trend_text(trend: Any) -> str:
    return str(DIRECTION_WORDS[trend.direction]) if trend else MISSING


@register.filter
def interval_heading(result: Any) -> str:
    confidence = result.confidence if hasattr(result, "confidence") else result.selection.confidence
    return interval_name(confidence)


@register.filter
def law_name(name: LawName) -> str:
    return str(LAW_NAMES[name])


@register.filter
def parameter_name(name: str) -> str:
    """A law's parameter in a word or a letter. That of a mixture's part ends in the part's number."""
    word, _mark, part = name.partition("_")
    return f"{SHORT_NAMES.get(word, word)}{part.translate(SUBSCRIPTS)}"


@register.filter
def filled(formula: tuple[str, dict[str, Estimate | None]]) -> SafeString:
    """A law's formula, which is our own markup, with the values of its parameters."""
    markup, parameters = formula
    return SafeString(markup % {name: conditional_escape(figure(value)) for name, value in parameters.items()})
