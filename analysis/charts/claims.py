from itertools import accumulate

from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREEN, INK, ORANGE, SKY, Figure, axis, figure, line, named_axis, short_text
from analysis.studies.claims.action_effect import ActionEffect
from analysis.studies.claims.warranty import Warranty

MOST_PARTIES = 15


def warranty_charts(result: Warranty, currency: str) -> dict[str, Figure]:
    parties = result.parties[:MOST_PARTIES]
    if not any(each.cost or each.claimed for each in parties):
        return {}
    series = (
        (_("Cost of the claimable cards"), SKY, [each.cost for each in parties]),
        (_("Claimed"), ORANGE, [each.claimed for each in parties]),
        (_("Paid"), GREEN, [each.paid for each in parties]),
    )
    places = list(range(len(parties)))
    bars = [{"type": "bar", "name": name, "x": places, "y": y, "marker": {"color": hue}} for name, hue, y in series]
    money = axis(", ".join(filter(None, [_("Sum"), currency])), rangemode="tozero")
    return {"parties": figure(bars, named_axis([short_text(each.name) for each in parties]), money)}


def action_effect_charts(result: ActionEffect, currency: str) -> dict[str, Figure]:
    if not result.first_day:
        return {}
    days = [day.isoformat() for day in (result.first_day, *(each.last_day for each in result.periods))]
    expected = list(accumulate((each.expected for each in result.periods), initial=0.0))
    failures = list(accumulate((each.failures for each in result.periods), initial=0))
    traces = [
        line(_("Expected without the action"), days, expected, INK, dash="dash"),
        line(_("Treated wagons"), days, failures, BLUE, width=2.5),
    ]
    dates = axis("", type="date", nticks=5, tickformat="%d.%m.%Y", hoverformat="%d.%m.%Y")
    return {"accumulated": figure(traces, dates, axis(_("Failures since the action"), rangemode="tozero"))}
