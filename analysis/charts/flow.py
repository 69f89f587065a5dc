from django.utils.translation import gettext as _

from analysis.charts.figure import (
    BLUE,
    ORANGE,
    SKY,
    Figure,
    as_text,
    axis,
    bar_width,
    dots,
    error_bars,
    estimate_band,
    figure,
    line,
    month_axis,
    parts,
)
from analysis.studies.reliability.flow import Flow
from analysis.units import Units, units_of

MOST_COMPONENTS = 12
YEAR_MONTHS = 12
HEADROOM = 2.5  # times the highest flow: past it, a bin with little exposure would flatten the rest


def flow_charts(result: Flow, currency: str) -> dict[str, Figure]:
    units = units_of(result, currency)
    charts: dict[str, Figure] = {}
    if result.bins:
        charts |= {"by_age": _by_age(result, units), "accumulated": _accumulated(result, units)}
    if any(month.flow for month in result.months):
        charts["by_month"] = _by_month(result, units)
    if any(component.flow for component in result.components):
        charts["by_component"] = _by_component(result, units)
    return charts


def _flow_axis(units: Units, values: list[float | None], uppers: list[float | None]) -> dict[str, object]:
    highest, farthest = (max(filter(None, each), default=0) for each in (values, uppers))
    top = min(HEADROOM * highest, farthest) or farthest
    return axis(f"ω, {units.flow}", range=[0, 1.05 * top])


def _by_age(result: Flow, units: Units) -> Figure:
    flows = [each.flow for each in result.bins]
    values, uppers = (parts(flows, part, units.flow_factor) for part in ("value", "upper"))
    bars = {
        "type": "bar",
        "x": [(each.start + each.end) / 2 for each in result.bins],
        "y": values,
        "width": 0.94 * (result.step or 0),
        "marker": {"color": SKY},
        "error_y": error_bars(flows, units.flow_factor),
        "hoverinfo": "y",
    }
    x = axis(units.age_axis, range=[0, result.bins[-1].end], nticks=6)
    return figure([bars], x, _flow_axis(units, values, uppers))


def _accumulated(result: Flow, units: Units) -> Figure:
    ages, means = [point.age for point in result.curve], [point.mean_failures for point in result.curve]
    traces = [
        *estimate_band(ages, means, result.selection.confidence, "hv"),
        line(_("Observed"), ages, parts(means), BLUE, shape="hv"),
    ]
    return figure(traces, axis(units.age_axis), axis(_("Failures per wagon, n(T)"), rangemode="tozero"))


def _by_month(result: Flow, units: Units) -> Figure:
    exposed = [place for place, month in enumerate(result.months) if month.flow]
    months = result.months[exposed[0] : exposed[-1] + 1]
    days, flows = [f"{each.month}-15" for each in months], [each.flow for each in months]
    values, uppers = (parts(flows, part, units.flow_factor) for part in ("value", "upper"))
    traces = [
        *estimate_band(days, flows, result.selection.confidence, "hvh", units.flow_factor),
        dots(_("Month"), days, values, BLUE, size=4),
    ]
    if len(months) > 2 * YEAR_MONTHS:
        years = [months[end - YEAR_MONTHS : end] for end in range(YEAR_MONTHS, len(months) + 1)]
        totals = [(sum(each.failures for each in year), sum(each.exposure for each in year)) for year in years]
        running = [units.flow_factor * failures / exposure if exposure else None for failures, exposure in totals]
        traces.append(line(_("Last 12 months"), days[YEAR_MONTHS - 1 :], running, ORANGE, width=2.5))
    return figure(traces, month_axis(_("Month"), days), _flow_axis(units, values, uppers))


def _by_component(result: Flow, units: Units) -> Figure:
    shown = result.components[:MOST_COMPONENTS]
    flows = [each.flow for each in shown]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [as_text(each.label) for each in shown],
        "x": parts(flows, "value", units.flow_factor),
        "width": bar_width(len(shown)),
        "marker": {"color": SKY},
        "error_x": error_bars(flows, units.flow_factor),
        "hoverinfo": "x+y",
    }
    y = axis("", type="category", range=[len(shown) - 0.5, -0.5])
    return figure([bars], axis(f"ω, {units.flow}", rangemode="tozero"), y)
