from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, ORANGE, RED, SKY, Figure, axis, band, dots, figure, line
from analysis.observation.wheels import DIMENSIONS
from analysis.studies.wheels.wagon import AxleLines, WagonWheels
from analysis.studies.wheels.wear import WheelWear


def wheel_wear_charts(result: WheelWear, currency: str) -> dict[str, Figure]:
    if not result.months:
        return {}
    months, counts = [f"{each.month:%m.%Y}" for each in result.months], [each.wheelsets for each in result.months]
    bars = {"type": "bar", "name": _("Wheelsets"), "x": months, "y": counts, "marker": {"color": SKY}}
    y = axis(_("Wheelsets"), rangemode="tozero", hoverformat=",.0f")
    return {"months": figure([bars], axis("", type="category", showgrid=False), y)}


def axle_charts(wheels: WagonWheels) -> list[list[tuple[int, Figure]]]:
    """Return the flanges' charts and the rims', each with the number of its axle."""
    return [
        [
            (axle.number, _axle_chart(wheels, axle, dimension))
            for axle in wheels.axles
            if any(mm is not None for wheel in axle.wheels[dimension] for mm in wheel.measured)
        ]
        for dimension in DIMENSIONS
    ]


def _axle_chart(wheels: WagonWheels, axle: AxleLines, dimension: int) -> Figure:
    traces, end = [], wheels.km[-1]
    looks = ((_("left"), BLUE, "circle"), (_("right"), ORANGE, "diamond"))
    for wheel, (name, colour, symbol) in zip(axle.wheels[dimension], looks, strict=True):
        if wheel.forecast:
            mean, lower, upper = wheel.forecast
            ahead = [*band(wheels.ahead_km, lower, upper, colour, name), line(name, wheels.ahead_km, mean, colour)]
            traces += [each | {"showlegend": False, "legendgroup": name} for each in ahead]
            end = wheels.ahead_km[-1]
        shown = {"text": wheels.days, "hoverinfo": "y+text", "legendgroup": name}
        traces.append(dots(name, wheels.km, wheel.measured, colour, symbol=symbol) | shown)
    traces.append(line(_("limit"), [0, max(end, 1000)], [wheels.limits[dimension]] * 2, RED, width=1.5, dash="dash"))
    mark = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1.5, "dash": "dot"}}
    shapes = [
        mark | {"x0": km, "x1": km, "name": _("change of wheelset"), "showlegend": index == 0}
        for index, km in enumerate(axle.changes_km)
    ]
    x = axis(_("Run since the first measurement, km"), hoverformat=",.0f")
    return figure(traces, x, axis(_("Thickness, mm"), hoverformat=".1f"), shapes=shapes)
