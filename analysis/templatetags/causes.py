"""The words for comparisons and requirements, which their pages, the dashboard and the report share."""

from urllib.parse import urlencode

from django import template
from django.utils.translation import gettext as _

from analysis.studies.causes.alerts import Alert, Alerts
from analysis.studies.causes.compare import Comparison
from analysis.studies.causes.requirements import Requirement
from analysis.studies.causes.standings import Group
from analysis.studies.causes.weak_spots import Spot
from analysis.studies.inputs import NARROWING
from analysis.studies.notes import first_few
from analysis.units import PER_KM
from fleet import clock
from fleet.notation.numbers import number_text

register = template.Library()
MOST_NAMED = 5


@register.filter
def alert_query(alert: Alert, result: Alerts) -> str:
    """The query of the list of an alert's cards."""
    query = {"model": alert.model, "from": alert.first_day, "to": alert.last_day, "purpose": result.selection.purpose}
    query |= {name: text for name in NARROWING if (text := getattr(result.selection, name))}
    return urlencode(query | ({"component": alert.component} if alert.component else {"without": "component"}))


@register.filter
def spot_query(spot: Spot, key: str) -> str:
    """What picks a spot's cards from all. `key` is "component" or "fault_code"."""
    return urlencode({key: spot.name} if spot.name else {"without": key})


@register.filter
def spot_action_query(spot: Spot, key: str) -> str:
    """Return the query that fills a new corrective action's form from a weak spot."""
    problem = _("A weak spot: %(name)s. Cards: %(count)s.") % {"name": spot.label, "count": spot.failures}
    faults = {"component": spot.label} if key == "component" else {"fault_codes": spot.name}
    return urlencode({"name": spot.label, "problem": problem} | faults)


@register.filter
def alert_action_query(alert: Alert) -> str:
    name = f"{alert.model}: {alert.label}"
    period = f"{clock.day_text(alert.first_day)} – {clock.day_text(alert.last_day)}"
    problem = _("An alert: %(name)s, %(period)s.") % {"name": name, "period": period}
    return urlencode({"name": name, "problem": problem, "component": alert.label if alert.component else ""})


@register.filter
def followed_by(spots: list[Spot], last: Spot | None) -> list[Spot]:
    return [*spots, last] if last else spots


@register.filter
def group_name(group: Group, result: Comparison) -> str:
    return result.label(group)


@register.filter
def group_names(groups: list[Group], result: Comparison) -> str:
    return first_few([result.label(group) for group in groups], MOST_NAMED)


@register.filter
def indicator_name(row: Requirement) -> str:
    return {
        "flow_per_km": f"{_('Failure flow ω')}, {_('per 100,000 km')}",
        "mtbf_km": f"{_('Mean run between failures, MTBF')}, {_('km')}",
        "k_g": _("Availability K_G"),
        "k_tv": _("Technical utilisation K_TV"),
        "gamma_life_km": _("%(gamma)s-percent life, km") % {"gamma": number_text(row.gamma or 0)},
    }[row.indicator]


@register.filter
def shown_factor(row: Requirement) -> int:
    return PER_KM if row.indicator == "flow_per_km" else 1


@register.filter
def required_text(row: Requirement) -> str:
    sign = "≤" if row.indicator == "flow_per_km" else "≥"
    return f"{sign}\u00a0{number_text(float(f'{row.required * shown_factor(row):.12g}'))}"
