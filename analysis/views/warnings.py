"""A result's warnings as a page shows them: each with links to what would lift it."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.registry import STUDIES
from analysis.studies.notes import Note, Severity
from fleet import clock

REMEDIES = {
    "from": gettext_lazy("Start on %(day)s"),
    "to": gettext_lazy("End on %(day)s"),
    "run": gettext_lazy("Estimate the missing run"),
    "cycle": gettext_lazy("Count the age since the planned repair"),
}
AGAINST_THE_ANSWER = (
    "poor_fit",
    "not_proven",
    "extrapolated",
    "few_failures",
    "wear_not_robust",
    "rough_optimum",
    "last_ages_estimated",
    "schedule_past_records",
)


@dataclass(frozen=True)
class Shown:
    message: str
    links: list[tuple[str, str]]  # each address with its words


def shown(notes: list[Note], study: str, query: dict[str, str]) -> list[Shown]:
    """Return the gravest first, then those against the answer itself, then those that a click would lift."""
    blocking = [note for note in notes if note.severity is Severity.BLOCKING]
    warnings = blocking or [note for note in notes if note.is_warning]
    warnings.sort(key=lambda note: (note.severity, note.code in AGAINST_THE_ANSWER, bool(note.remedy)), reverse=True)
    return [Shown(note.message, _links(note, study, query)) for note in warnings]


@cache
def _inputs_of(study: str) -> set[str]:
    return {name for each in STUDIES if each.name == study for name in each.inputs().get_fields()}


def _links(note: Note, study: str, query: dict[str, str]) -> list[tuple[str, str]]:
    links = []
    for name, value in note.remedy.items():
        if name not in _inputs_of(study):
            continue
        words = str(REMEDIES[name]) % {"day": clock.day_text(value) if isinstance(value, date) else ""}
        links.append((f"{reverse(study)}?{urlencode(query | {name: value})}", words))
    if note.declared.in_data_quality:
        selection = {name: text for name, text in query.items() if name in ("model", "from", "to")}
        links.append((f"{reverse('data-quality')}?{urlencode(selection)}", _("Find these records")))
    return links + [(reverse("list", args=[kind]), kind.title) for kind in note.declared.asks_for]
