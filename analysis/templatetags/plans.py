from django import template

from analysis.studies.plans.spares import ComponentDemand, Spares

register = template.Library()
APART = 0.1  # of the demand


@register.filter
def two_cases(result: Spares) -> list[ComponentDemand]:
    """The components whose demand turns on whether the law goes on past the records."""
    if "past_the_records" not in result.codes:
        return []
    return [
        each
        for each in result.components
        if each.demand and each.demand.value and abs((each.held_demand or 0) / each.demand.value - 1) > APART
    ]
