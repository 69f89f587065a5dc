from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREEN, GREY, ORANGE, Figure, Trace, axis, dots, error_bars, figure, line, parts
from analysis.studies.repairs.effects import BeforeAndAfter
from analysis.studies.repairs.schedules import Outline
from analysis.studies.repairs.strategy import Strategy
from analysis.units import PER_KM, units_of

MOST_HEADROOM = 2  # times the highest flow; a bin with almost no run has a far higher bound
SHOWN_COSTS = 1.6  # times the least; dearer schedules would flatten the part that matters


def strategy_charts(result: Strategy, currency: str) -> dict[str, Figure]:
    around = {"depot": result.around_depot_repair, "overhaul": result.around_overhaul}
    flows = [each.observed for found in around.values() if found for each in found.bins]
    value, upper = (max(filter(None, parts(flows, part, PER_KM)), default=1) for part in ("value", "upper"))
    top = 1.05 * min(upper, MOST_HEADROOM * value)
    charts = {name: _before_and_after(found, top) for name, found in around.items() if found}
    unit = ", ".join([_("Unit cost"), units_of(result, currency).unit_cost])
    if len(result.by_overhauls) > 1:
        x = axis(_("Overhauls in a life"), tickformat="d")
        charts["by_overhauls"] = _costs(result, result.by_overhauls, "overhauls", x, unit)
    if len(result.by_interval) > 1:
        x = axis(", ".join([_("Mean run between repairs"), _("km")]))
        charts["by_interval"] = _costs(result, result.by_interval, "interval_km", x, unit)
    return charts


def _before_and_after(found: BeforeAndAfter, top: float) -> Figure:
    """Both kinds of repair share the height `top`, so that the two charts can be compared by eye."""
    middles, observed = (
        [(each.start_km + each.end_km) / 2 for each in found.bins],
        [each.observed for each in found.bins],
    )
    fitted, half = [each.fitted and each.fitted * PER_KM for each in found.bins], len(middles) // 2
    traces = [
        line(
            _("Fitted"),
            [*middles[:half], 0, *middles[half:]],
            [*fitted[:half], None, *fitted[half:]],
            ORANGE,
            width=2.5,
        ),
        dots(_("Observed"), middles, parts(observed, factor=PER_KM), BLUE, size=8)
        | {"error_y": error_bars(observed, PER_KM)},
    ]
    repair = {
        "type": "line",
        "x0": 0,
        "x1": 0,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": GREY, "dash": "dash"},
    }
    x = axis(_("Run before (−) and after (+) the repair, km"))
    return figure(traces, x, axis(f"ω, {_('per 100,000 km')}", range=[0, top]), shapes=[repair])


def _costs(result: Strategy, curve: list[Outline], by: str, x: Figure, unit: str) -> Figure:
    least = min(each.unit_cost or 0 for each in curve)
    highest = max(SHOWN_COSTS * least, 1.05 * ((result.norm and result.norm.unit_cost) or 0))
    shown = [each for each in curve if (each.unit_cost or 0) <= highest]
    shown = shown if len(shown) > 2 else curve

    def marked(name: str, schedule: Outline, colour: str, symbol: str) -> Trace:
        return dots(name, [getattr(schedule, by)], [schedule.unit_cost], colour, size=12, symbol=symbol)

    costs = line(_("Least cost"), [getattr(each, by) for each in shown], [each.unit_cost for each in shown], BLUE)
    traces = [costs | {"mode": "lines+markers", "marker": {"size": 4}}]
    if result.norm:
        traces.append(marked(_("Present norm"), result.norm, GREY, "square"))
    if result.verdict == "change" and result.advice:
        traces.append(marked(_("Advice"), result.advice, GREEN, "circle"))
    if result.tried:
        traces.append(marked(_("Your schedule"), result.tried, ORANGE, "diamond"))
    return figure(traces, x, axis(unit))
