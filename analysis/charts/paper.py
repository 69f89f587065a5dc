"""Probability paper: axes on which a law of the chosen kind is a straight line."""

import numpy as np
from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, ORANGE, Figure, Numbers, axis, band, dots, figure, interval_name, line, parts
from analysis.stats.estimate import finite
from analysis.stats.laws.families import Law, Weibull
from analysis.studies.reliability.life_fit import LifeFit
from fleet.notation.numbers import number_text

# Where labels would overlap, those that come first here are kept.
PERCENTS = (10, 50, 90, 1, 99, 0.1, 99.9, 0.01, 0.001, 0.0001, 30, 70, 5, 95, 20, 80, 2, 98, 0.5, 0.2, 40, 60, 15, 3, 7)
MOST_LABELS = 16


def paper(result: LifeFit, x_title: str, y_title: str) -> Figure:
    """Draw the probability plot of the fitted law, or Weibull's if no law was fitted."""
    law = (result.law and result.fit and result.fit.as_law(result.law)) or Weibull(1, 1)
    law = law.paper_law()
    points = result.probability_plot
    ages, fitted = [point.age for point in points], [point.fitted_share for point in points]
    heights = _heights(law, [point.failed_share for point in points])
    value, lower, upper = (_heights(law, parts(fitted, part)) for part in ("value", "lower", "upper"))
    shares = [f"{number_text(100 * point.failed_share, 1)} %" for point in points]
    traces = [
        *band(ages, lower, upper, ORANGE, interval_name(result.confidence)),
        dots(_("Records"), ages, heights, BLUE, size=5) | {"text": shares, "hoverinfo": "x+text"},
    ]
    if result.law:
        traces.append(line(_("Fitted law"), ages, value, ORANGE))
    drawn = [height for height in (*heights, *value) if height is not None] or [0]
    margin = 0.08 * (max(drawn) - min(drawn)) or 0.5
    y = axis(y_title, range=[min(drawn) - margin, max(drawn) + margin])
    quiet = [{"hoverinfo": "skip"} | trace for trace in traces]  # heights mean nothing to a reader
    return figure(quiet, axis(x_title, **_log_axis(ages) if law.log_paper else {}), y | _ticks(law, *y["range"]))


def _heights(law: Law, shares: Numbers) -> list[float | None]:
    """The age by which the law has that share fail, or its log."""
    with np.errstate(all="ignore"):
        ages = law.age_at(np.log1p(-np.array(shares, float)))
        return list(map(finite, (np.log(ages) if law.log_paper else ages).tolist()))


def _ticks(law: Law, bottom: float, top: float) -> dict[str, object]:
    kept: dict[float, float] = {}
    for percent, height in zip(PERCENTS, _heights(law, [each / 100 for each in PERCENTS]), strict=True):
        if height is not None and all(abs(height - other) > (top - bottom) / MOST_LABELS for other in kept):
            kept[height] = percent
    return {"tickvals": list(kept), "ticktext": list(map(number_text, kept.values()))}


def _log_axis(ages: list[float]) -> dict[str, object]:
    """Plotly's own ticks crowd together at the far end of a short log axis."""
    digits = 1 if ages[-1] > 2.5 * ages[0] else 2 if ages[-1] > 1.2 * ages[0] else 5
    least_step = (ages[-1] / ages[0]) ** (1 / 8)  # rounding may bring two ticks so close that their labels slant
    ticks: list[float] = []
    for age in (float(f"{age:.{digits}g}") for age in np.geomspace(ages[0], ages[-1], 6)):
        if not ticks or age > least_step * ticks[-1]:
            ticks.append(age)
    return {"type": "log", "tickformat": ",~r", "tickvals": ticks}
