import math

import numpy as np
from django.utils.translation import gettext as _

from analysis.charts.figure import (
    BLUE,
    ORANGE,
    Figure,
    axis,
    band,
    dots,
    estimate_band,
    figure,
    interval_name,
    line,
    parts,
)
from analysis.studies.life import LifeLaw
from analysis.units import Units, units_of
from fleet.notation.numbers import number_text

PAPER_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 0.3, 1, 2, 5, 10, 20, 40, 63.2, 90, 99, 99.99)
FEW_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 1, 5, 20, 63.2, 99)
TALL_PAPER = 7  # past this range of heights, the labels of all percents would overlap


def life_charts(result: LifeLaw, currency: str) -> dict[str, Figure]:
    if not result.failures:
        return {}
    units = units_of(result, currency)
    return {"survival": _survival(result, units), "paper": _paper(result, units)}


def _survival(result: LifeLaw, units: Units) -> Figure:
    ages, observed = [point.age for point in result.curve], [point.kaplan_meier for point in result.curve]
    traces = [
        *estimate_band(ages, observed, result.selection.confidence, "hv"),
        line(_("Observed (Kaplan–Meier)"), ages, parts(observed), BLUE, shape="hv"),
    ]
    if result.laws.weibull:
        traces.append(line(_("Weibull law"), ages, parts([point.weibull for point in result.curve]), ORANGE))
    title = _("Share still in repair") if result.values == "restoration" else _("Probability of no failure, P")
    return figure(traces, axis(units.values_axis), axis(title, range=[0, 1.02]))


def _height(share: float | None) -> float | None:
    """On this scale, against the log of age, a Weibull law is a straight line."""
    return math.log(-math.log1p(-share)) if share is not None and 0 < share < 1 else None


def _paper(result: LifeLaw, units: Units) -> Figure:
    points = result.probability_plot
    ages, fitted = [point.age for point in points], [point.weibull for point in points]
    heights = [_height(point.failed_share) for point in points]
    value, lower, upper = ([_height(share) for share in parts(fitted, part)] for part in ("value", "lower", "upper"))
    shares = [f"{number_text(100 * point.failed_share, 1)} %" for point in points]
    traces = [
        *band(ages, lower, upper, ORANGE, interval_name(result.selection.confidence)),
        dots(_("Failures"), ages, heights, BLUE, size=5) | {"text": shares, "hoverinfo": "x+text"},
    ]
    if result.laws.weibull:
        traces.append(line(_("Weibull law"), ages, value, ORANGE))
    # Plotly's own ticks crowd together at the far end of a short log axis.
    digits = 1 if ages[-1] > 2.5 * ages[0] else 2 if ages[-1] > 1.2 * ages[0] else 5
    x_ticks = [float(f"{age:.{digits}g}") for age in np.geomspace(ages[0], ages[-1], 6)]
    tall = (heights[-1] or 0) - (heights[0] or 0) > TALL_PAPER
    percents = [percent for percent in PAPER_PERCENTS if not tall or percent in FEW_PERCENTS]
    y_ticks = {"tickvals": [_height(each / 100) for each in percents], "ticktext": list(map(number_text, percents))}
    title = _("Restored, percent") if result.values == "restoration" else _("Failed, percent")
    quiet = [{"hoverinfo": "skip"} | trace for trace in traces]  # heights mean nothing to a reader
    return figure(
        quiet,
        axis(units.values_axis, type="log", tickformat=",~r", tickvals=sorted(set(x_ticks))),
        axis(title, **y_ticks),
    )
