from dataclasses import replace
from itertools import accumulate

from django.utils.translation import gettext as _

from analysis.charts.figure import ORANGE, SKY, Figure, axis, figure, line, named_axis, short_text
from analysis.studies.causes.weak_spots import Rank, Spot, WeakSpots

MOST_BARS = 15


def weak_spots_charts(result: WeakSpots, currency: str) -> dict[str, Figure]:
    lists = {"components": result.components, "fault_codes": result.fault_codes}
    lists["classes"] = [replace(spot, name=str(words)) for words, spot in result.class_rows if spot.name]
    overlap = "several_codes" in result.codes
    return {
        name: _pareto(spots[:MOST_BARS], result.rank, by_code=name == "fault_codes", overlap=overlap)
        for name, spots in lists.items()
        if len(spots) > 1 and spots[0].share_by(result.rank)
    }


def _pareto(spots: list[Spot], rank: Rank, by_code: bool, overlap: bool) -> Figure:
    """Codes that `overlap` on cards get no cumulative line, which would count those cards twice."""
    places, shares = list(range(len(spots))), [100 * spot.share_by(rank) for spot in spots]
    names = [short_text(spot.label, 60) for spot in spots]
    hover = {"text": names, "hovertemplate": "%{text}: %{y:.1f} %<extra></extra>"}
    bars = {"type": "bar", "name": _("Share"), "x": places, "y": shares, "marker": {"color": SKY}}
    running = line(_("Cumulative share"), places, list(accumulate(shares)), ORANGE)
    ticks = [short_text(spot.name or "" if by_code else spot.label) for spot in spots]
    title = {
        "failures": _("Share of the cards"),
        "downtime": _("Share of the downtime"),
        "cost": _("Share of the cost"),
    }
    traces = [bars | hover | {"textposition": "none"}, running | hover | {"mode": "lines+markers"}]
    return figure(
        traces[:1] if by_code and overlap else traces,
        named_axis(ticks),
        axis(f"{title[rank]}, %", range=[0, 104]),
    )
