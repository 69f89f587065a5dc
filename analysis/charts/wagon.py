from datetime import UTC, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREEN, GREY, PURPLE, RED, Figure, as_text, axis, dots, faint, figure, line
from analysis.stats.estimate import finite
from analysis.studies.wagon_history import Event, WagonHistory


def timeline(history: WagonHistory) -> Figure | None:
    """The run against time, with what happened placed on it. With no known run, events stand on one line."""
    drawn = history.line
    moments = [_when(datetime.fromtimestamp(moment, UTC)) for moment in drawn.moments.tolist()]
    traces = [line(_("Run"), moments, list(map(finite, drawn.km.round().tolist())), GREY, width=1.5)]
    marks = {
        "maintenance": (_("Maintenance"), PURPLE, "circle", 7),
        "depot": (_("Depot repair"), BLUE, "square", 9),
        "overhaul": (_("Overhaul"), GREEN, "diamond", 13),
        "card": (_("Failure card"), RED, "x", 9),
    }
    for sort, (name, colour, symbol, size) in marks.items():
        if events := [event for event in history.events if event.sort == sort and not event.is_excluded]:
            trace = dots(
                name, [_when(e.start) for e in events], [e.height for e in events], colour, symbol=symbol, size=size
            )
            traces.append(trace | {"text": [as_text(event.title) for event in events], "hoverinfo": "x+text"})
    idle = [event for event in history.events if event.sort == "idle"]
    shapes = [_idle_band(event) | {"showlegend": place == 0} for place, event in enumerate(idle)]
    if len(traces) == 1 and not shapes and not drawn.km.any():
        return None
    x = axis("", type="date", tickformat="%m.%Y", hoverformat="%d.%m.%Y")
    title = {
        "build": _("Run, km"),
        "repair": _("Run since the planned repair, km"),
        "first_record": _("Run since the first record, km"),
    }[drawn.since]
    return figure(traces, x, axis(title, visible=bool(drawn.km.any()), hoverformat=",.0f"), shapes=shapes)


def _idle_band(event: Event) -> dict[str, object]:
    edges = {
        "x0": _when(event.start),
        "x1": _when(event.finish or datetime.now(UTC)),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
    }
    return {
        "type": "rect",
        "name": _("Idle"),
        "fillcolor": faint(GREY),
        "line": {"width": 0},
        "layer": "below",
        **edges,
    }


def _when(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"
