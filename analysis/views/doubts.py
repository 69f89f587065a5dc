"""The doubts about all models' records, with each kind said once."""

from collections import defaultdict
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.studies.notes import Note
from analysis.views import warnings
from analysis.views.overviews import Row

# A note's own message has one model's figures in it. These say the same of several.
SUMMARIES = {
    "only_failed_wagons": gettext_lazy("Some wagons are known from their cards alone, so the flow is overstated."),
    "wagons_without_run": gettext_lazy("Some wagons have no known run, and figures per km leave them out."),
    "split_stops": gettext_lazy("Some cards repeat the wagon, date and run of another, and may be one stop."),
    "implausible_run": gettext_lazy("Some runs grow by over 2,000 km a day, and may be mistyped."),
    "long_restoration": gettext_lazy("Some restoration times are over a year, and may be mistyped."),
    "no_later_reading": gettext_lazy("Some wagons have no reading after their last card, so the flow is overstated."),
    "silent_start": gettext_lazy("The cards begin long after the period does, so the flow may be understated."),
    "silent_end": gettext_lazy("The cards end long before the period does, so the flow may be understated."),
    "left_open": gettext_lazy("Some wagons ran on after a repair or idle period that has no end."),
    "overhauls_missing": gettext_lazy("Some wagons ran far past the norm with no overhaul on record."),
}
MOST_NAMED = 6


@dataclass(frozen=True)
class Doubt:
    warning: warnings.Shown
    models: list[tuple[str, str]]  # the address of the page that gives its figures, and the model's name

    @property
    def named(self) -> list[tuple[str, str]]:
        return self.models[:MOST_NAMED]

    @property
    def folded(self) -> list[tuple[str, str]]:
        return self.models[MOST_NAMED:]


def doubts(rows: list[Row]) -> list[Doubt]:
    """Return one doubt for each kind of note, that of the most models first."""
    by_kind: dict[str, list[tuple[Row, Note]]] = defaultdict(list)
    for row in rows:
        for note in row.overview.doubts:
            by_kind[note.code if note.code in SUMMARIES else note.message].append((row, note))
    return [_doubt(found) for found in sorted(by_kind.values(), key=len, reverse=True)]


def _doubt(found: list[tuple[Row, Note]]) -> Doubt:
    row, note = found[0]
    study = "indicators" if note in row.overview.indicators.notes else "overhaul"
    models = [(f"{reverse(study)}?{each.query}", each.model.name) for each, _note in found]
    if len(found) == 1:
        return Doubt(warnings.shown([note], study, {"model": row.model.name} | row.asked)[0], models)
    links = warnings.shown([Note(note.code, note.parts, case=note.case)], study, row.asked)[0].links[:1]
    if note.code == "split_stops":
        links = [(reverse("merge-stops"), _("Merge them"))]
    return Doubt(warnings.Shown(str(SUMMARIES.get(note.code, note.message)), links), models)
