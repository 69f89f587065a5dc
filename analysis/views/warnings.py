"""A result's warnings as a page shows them: each with links to what would lift it."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.studies.notes import Note, Severity
from fleet import clock


@dataclass(frozen=True)
class Shown:
    message: str
    links: list[tuple[str, str]]  # each address with its words


def shown(notes: list[Note], study: str, query: dict[str, str]) -> list[Shown]:
    blocking = [note for note in notes if note.severity is Severity.BLOCKING]
    warnings = blocking or [note for note in notes if note.is_warning]
    return [Shown(note.message, _links(note, study, query)) for note in warnings]


def _links(note: Note, study: str, query: dict[str, str]) -> list[tuple[str, str]]:
    links = []
    for name, day in note.remedy.items():
        words = _("Start on %(day)s") if name == "from" else _("End on %(day)s")
        address = f"{reverse(study)}?{urlencode(query | {name: day.isoformat()})}"
        links.append((address, words % {"day": clock.day_text(day)}))
    if note.declared.in_data_quality:
        selection = {name: text for name, text in query.items() if name in ("model", "from", "to")}
        links.append((f"{reverse('data-quality')}?{urlencode(selection)}", _("Find these records")))
    return links + [(reverse("list", args=[kind]), kind.title) for kind in note.declared.asks_for]
