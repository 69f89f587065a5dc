from itertools import cycle

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.charts.figure import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Figure,
    axis,
    band,
    estimate_band,
    faint,
    figure,
    interval_name,
    line,
    parts,
)
from analysis.charts.paper import paper
from analysis.stats.estimate import finite
from analysis.studies.reliability.law_labels import LAW_NAMES
from analysis.studies.reliability.life import LifeLaw
from analysis.studies.reliability.life_fit import LifeFit
from analysis.studies.reliability.rate_course import FIRST_SHARE
from analysis.units import Units, units_of

OTHER_COLOURS = (GREEN, PURPLE, RED, BLUE, INK, GREY, SKY)
DENSITY_POINTS = 120
HEADROOM = 1.6  # over the highest bar: some densities rise without bound towards age 0


def life_charts(result: LifeLaw, currency: str) -> dict[str, Figure]:
    return sample_charts(result, units_of(result, currency), restoring=result.values == "restoration")


def sample_charts(result: LifeFit, units: Units, restoring: bool = False) -> dict[str, Figure]:
    if not result.failures:
        return {}
    charts = {
        "survival": _survival(
            result, units, _("Share still in repair") if restoring else _("Probability of no failure, P")
        ),
        "histogram": _histogram(result, units),
    }
    if result.probability_plot:
        charts["paper"] = paper(
            result, units.values_axis, _("Restored, percent") if restoring else _("Failed, percent")
        )
    if result.law:
        charts["rate"] = _rate(result, units)
    return charts


def _survival(result: LifeFit, units: Units, title: str) -> Figure:
    ages, observed = [point.age for point in result.curve], [point.kaplan_meier for point in result.curve]
    if result.inspected:  # between two inspections the curve is unknown, so the known points are joined straight
        shape, drawn = "linear", line(_("Observed (Turnbull)"), ages, parts(observed), BLUE) | {"connectgaps": True}
    else:
        shape, drawn = "hv", line(_("Observed (Kaplan–Meier)"), ages, parts(observed), BLUE, shape="hv")
    traces = [*estimate_band(ages, observed, result.confidence, shape), drawn]
    if result.law:
        traces.append(line(_("Fitted law"), ages, parts([point.survival for point in result.curve]), ORANGE))
    return figure(traces, axis(units.values_axis), axis(title, range=[0, 1.02]))


def _histogram(result: LifeFit, units: Units) -> Figure:
    bars, factor = result.histogram, units.rate_factor
    heights = [factor * bar.density for bar in bars]
    traces = [
        {
            "type": "bar",
            "x": [(bar.start + bar.end) / 2 for bar in bars],
            "y": heights,
            "width": 0.97 * (bars[0].end - bars[0].start),
            "marker": {"color": faint(BLUE), "line": {"color": SKY, "width": 1}},
            "customdata": [bar.failures for bar in bars],
            "hovertemplate": "n = %{customdata}<extra></extra>",
            "showlegend": False,
        }
    ]
    ages = np.linspace(bars[0].start, bars[-1].end, DENSITY_POINTS + 1)[1:]
    for (name, fit), colour in zip(result.laws.items(), cycle(OTHER_COLOURS), strict=False):
        if law := fit and fit.as_law(name):
            densities = list(map(finite, (factor * law.density(ages)).tolist()))
            look, width = (ORANGE, 3) if name == result.law else (colour, 1)
            traces.append(line(str(capfirst(LAW_NAMES[name])), ages.tolist(), densities, look, width=width))
    y = axis(f"f, {units.rate}", range=[0, HEADROOM * max(heights) or 1])
    return figure(traces, axis(units.values_axis, range=[bars[0].start, bars[-1].end]), y)


def _rate(result: LifeFit, units: Units) -> Figure:
    points = [point for point in result.curve if point.age]
    ages, rates = [point.age for point in points], [point.rate for point in points]
    value, lower, upper = (parts(rates, part, units.rate_factor) for part in ("value", "lower", "upper"))
    traces = [
        *band(ages, lower, upper, ORANGE, interval_name(result.confidence)),
        line(_("Fitted law"), ages, value, ORANGE),
    ]
    later = [
        rate for age, rate in zip(ages, value, strict=True) if rate and age > FIRST_SHARE * (result.largest_age or 0)
    ]
    return figure(
        traces, axis(units.values_axis), axis(f"λ, {units.rate}", range=[0, HEADROOM * max(later, default=1)])
    )
