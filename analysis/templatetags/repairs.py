from django import template

from analysis.studies.repairs.due import EVENT_WORDS, LIMIT_WORDS
from analysis.studies.repairs.effects import Ageing
from analysis.studies.repairs.next_due import next_due
from fleet.models import Wagon

register = template.Library()


@register.inclusion_tag("parts/next_due.html")
def next_due_repair(wagon: Wagon) -> dict[str, object]:
    """What is due next for a wagon, in a few words."""
    due = next_due(wagon)
    return {"due": due, "kind": due and EVENT_WORDS[due.kind], "limit": due and LIMIT_WORDS[due.by]}


@register.filter
def component_names(components: list[Ageing]) -> str:
    return ", ".join(each.label for each in components)
