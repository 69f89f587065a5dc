import math

from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, RED, Figure, as_text, axis, dots, figure, line
from analysis.stats.thinning import thinned
from analysis.studies.reliability.screened_sample import ScreenedSample
from analysis.studies.reliability.screening import Screening
from analysis.units import Units, units_of

FEW_VALUES = 15  # Plotly would mark half places between so few


def screening_charts(result: Screening, currency: str) -> dict[str, Figure]:
    return ranked_charts(result, units_of(result, currency))


def ranked_charts(result: ScreenedSample, units: Units) -> dict[str, Figure]:
    if result.mean is None or result.lower is None or result.upper is None:
        return {}
    inside = [point for point in result.points if result.lower <= point.value <= result.upper]
    below = sum(outlier.value < result.lower for outlier in result.outliers)
    ranks = [*range(1, below + 1), *range(result.n - len(result.outliers) + below + 1, result.n + 1)]
    kept = thinned(len(ranks)).tolist()
    outliers = [result.outliers[place] for place in kept]
    ends = [0.5, result.n + 0.5]
    traces = [
        dots(_("Values"), [point.rank for point in inside], [point.value for point in inside], BLUE, size=5),
        dots(_("Outliers"), [ranks[i] for i in kept], [each.value for each in outliers], RED, symbol="diamond", size=8)
        | {"text": [as_text(each.number or "") for each in outliers]},
        line(_("Mean"), ends, [result.mean] * 2, GREY, width=1),
        line(
            _("Limits"),
            [*ends, None, *ends],
            [*[result.upper] * 2, None, *[result.lower] * 2],
            RED,
            width=1,
            dash="dash",
        ),
    ]
    least, greatest = result.points[0].value, result.points[-1].value
    # Where no value is negative, a limit below 0 can catch nothing.
    bottom, top = max(min(least, result.lower), 0 if least >= 0 else -math.inf), max(greatest, result.upper)
    margin = 0.04 * (top - bottom) or 1
    bottom, top = bottom - margin, top + margin
    layout = {}
    if spread := greatest - least:
        scaled = [(edge - least) / spread for edge in (bottom, top)]
        ticks = [0, 0.25, 0.5, 0.75, 1]
        layout["yaxis2"] = axis(
            _("Scaled to [0, 1]"), overlaying="y", side="right", range=scaled, showgrid=False, tickvals=ticks
        )
        # Plotly draws an axis only if a trace uses it.
        traces.append(dots("", [1], [0], BLUE, opacity=0) | {"yaxis": "y2", "showlegend": False, "hoverinfo": "skip"})
    y = axis(units.values_axis, range=[bottom, top])
    x = axis(_("Place in rising order"), **{"dtick": 1} if result.n <= FEW_VALUES else {})
    return {"ranked": figure(traces, x, y, **layout)}
