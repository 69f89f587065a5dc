from itertools import cycle

from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREEN, INK, ORANGE, PURPLE, RED, SKY, Figure, as_text, axis, dots, figure, line
from analysis.studies.plans.overhaul_count import OverhaulCount
from analysis.units import units_of

MOST_MODELS = 12


def overhaul_count_charts(result: OverhaulCount, currency: str) -> dict[str, Figure]:
    compared = [each for each in result.models if each.unit_cost][:MOST_MODELS]
    if not compared:
        return {}
    traces = []
    for model, colour in zip(compared, cycle((BLUE, ORANGE, GREEN, PURPLE, SKY, RED))):
        rows = [row for row in result.cycles if row.model == model.model and row.unit_cost]
        trace = line(as_text(model.model), [row.overhauls for row in rows], [row.unit_cost for row in rows], colour)
        traces.append(trace | {"mode": "lines+markers"})
    if least := [each for each in compared if each.verdict == "minimum"]:
        counts, costs = [each.overhauls for each in least], [each.unit_cost for each in least]
        traces.append(dots(_("Least cost"), counts, costs, INK, size=14, symbol="circle-open"))
    y = axis(", ".join([_("Unit cost"), units_of(result, currency).unit_cost]))
    return {"cost": figure(traces, axis(_("Overhauls before write-off"), dtick=1), y)}
