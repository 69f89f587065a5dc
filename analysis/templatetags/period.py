"""The tables and links of the period report."""

from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.studies.inputs import NARROWING
from analysis.studies.labels import Field
from analysis.studies.notes import first_few
from analysis.studies.period.calendar import MONTH, QUARTER, YEAR, Which, last_whole
from analysis.studies.period.figures import Figures
from analysis.studies.period.report import PERIOD_LABELS, PeriodReport, Row, is_simulated

register = template.Library()
MOST_NAMED = 5
OF_CARDS = ("per_100_wagons", "downtime_hours", "waiting_hours", "cost")
OF_WAGONS = ("per_100_wagons", "flow_per_km", "cost", "depot_repairs", "overhauls")


@register.simple_tag
def usual_periods(model: str | None = None) -> list[dict[str, Any]]:
    """The last whole month, quarter and year."""
    titles, simulated = {MONTH: _("Last month"), QUARTER: _("Last quarter"), YEAR: _("Last year")}, is_simulated(model)
    days = {months: last_whole(months, simulated) for months in titles}
    return [{"title": titles[months], "first": str(first), "last": str(last)} for months, (first, last) in days.items()]


@register.filter
def period_title(which: Which) -> str:
    return str(PERIOD_LABELS[which].text)


@register.filter
def given_figures(result: PeriodReport) -> list[str]:
    """The names of the total's figures that any shown period has."""
    periods = [getattr(result.total, which) for which in result.shown_periods]
    return [name for name in Field(Figures).names if name == "failures" or any(getattr(each, name) for each in periods)]


@register.filter
def row_figures(result: PeriodReport) -> list[str]:
    """The names of the figures that the breakdown shows for this period. The workbook has them all."""
    of_wagons = result.rows[0].current.overhauls is not None
    names = OF_WAGONS if of_wagons else OF_CARDS
    return [name for name in names if name == "per_100_wagons" or getattr(result.total.current, name)]


@register.filter
def row_label(row: Row, result: PeriodReport) -> str:
    return result.label(row)


@register.simple_tag
def changed_names(result: PeriodReport) -> str:
    return first_few([result.label(row) for row in result.changed_rows if row.name], MOST_NAMED)


@register.simple_tag
def cards_link(result: PeriodReport, row: Row, which: Which) -> str:
    """Return the address of a count's cards."""
    span = result.periods[which]
    query = {name: getattr(result.selection, name) for name in ("model", "purpose", "component", *NARROWING)}
    query |= {"from": span.from_, "to": span.to}
    if row is not result.total:
        query |= {"by": result.by, "row": row.name}
    return f"{reverse('spot-cards')}?{urlencode({name: value for name, value in query.items() if value})}"
