"""A result's warnings as a page shows them: each with links to what would mend it."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.studies.notes import Note
from fleet import clock, kinds

# The codes of the notes that ask for each kind of record.
ASKED_FOR = {
    kinds.MODELS: "no_requirements not_planned no_norm no_cycle_costs",
    kinds.WAGONS: "no_wagons only_failed_wagons no_present_age too_few_groups",
    kinds.READINGS: "no_run wagons_without_run no_later_reading no_present_age stale_run no_forecast",
    kinds.REPAIRS: "no_overhaul_cost no_budget no_cycle_costs too_few_cycles never_overhauled overhauls_missing "
    "lesser_repairs_free repairs_from_cards too_few_groups",
    kinds.CARDS: "no_failures no_cards no_values no_components no_baseline no_forecast not_backtested norms_incomplete",
}
# These are about particular records, which the data-quality study lists.
LISTED = "implausible_run long_restoration left_open no_restoration_times no_failure_cost blank_values"


@dataclass(frozen=True)
class Shown:
    message: str
    links: list[tuple[str, str]]  # each address with its words


def shown(notes: list[Note], study: str, query: dict[str, str]) -> list[Shown]:
    """With no wagon, whatever else is missing follows from that and is not said."""
    warnings = [note for note in notes if note.code == "no_wagons"] or [note for note in notes if note.is_warning]
    return [Shown(note.message, _links(note, study, query)) for note in warnings]


def _links(note: Note, study: str, query: dict[str, str]) -> list[tuple[str, str]]:
    links = []
    for name, day in note.remedy.items():
        words = _("Start on %(day)s") if name == "from" else _("End on %(day)s")
        address = f"{reverse(study)}?{urlencode(query | {name: day.isoformat()})}"
        links.append((address, words % {"day": clock.day_text(day)}))
    if note.code in LISTED.split():
        selection = {name: text for name, text in query.items() if name in ("model", "from", "to")}
        links.append((f"{reverse('data-quality')}?{urlencode(selection)}", _("Find these records")))
    lacking = [kind for kind, codes in ASKED_FOR.items() if note.code in codes.split()]
    return links + [(reverse("list", args=[kind]), kind.title) for kind in lacking]
