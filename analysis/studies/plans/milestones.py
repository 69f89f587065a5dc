"""The run and the years from the build to each overhaul, and to write-off."""

from dataclasses import dataclass
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from analysis.observation import overhauls
from analysis.observation.observed import Observation
from analysis.stats.lives.resource import Resource, resource
from analysis.stats.samples import Lives
from analysis.studies.labels import Label, Unit
from analysis.studies.plans.cycles import MOST_CYCLES, is_watched
from fleet import clock

RESOURCE_LABELS = {
    "mean": Label(_("Mean"), Unit.OUTER),
    "at_least": Label(_("Mean is at least"), Unit.OUTER),
    "gamma_life": Label(_("γ-percent life"), Unit.OUTER),
}


@dataclass(frozen=True)
class Milestone:
    model: Annotated[str, Label(_("Model"))]
    overhaul: Annotated[int | None, Label(_("Number of the overhaul (blank: write-off)"))]  # None: write-off
    reached: Annotated[int, Label(_("Wagons that reached it"))]
    km: Annotated[Resource, Label(_("Resource"), Unit.KM, parts=RESOURCE_LABELS)]
    years: Annotated[Resource, Label(_("Service life"), Unit.YEARS, parts=RESOURCE_LABELS)]


def milestones(observation: Observation, gamma: float) -> tuple[list[Milestone], bool]:
    """Return the milestones, and whether any lacks the lives that ended at ages when no wagon was observed."""
    places, numbers = overhauls.numbered_overhauls(observation.service)
    gaps: list[bool] = []

    def milestone(number: int | None, by_run: Lives, by_time: Lives) -> Milestone:
        years = Lives(by_time.age / clock.YEAR_DAYS, by_time.failed, by_time.entry / clock.YEAR_DAYS)
        km, life = (resource(each, gamma, observation.selection.confidence) for each in (by_run, years))
        gaps.extend(not is_watched(each) for each, told in ((by_run, km), (years, life)) if told != Resource())
        return Milestone(observation.models[0].name, number, max(by_run.failures, years.failures), km, life)

    found = [
        milestone(number, *overhauls.lives_to_overhaul(observation.service, places[numbers == number]))
        for number in range(1, min(numbers.max(initial=1), MOST_CYCLES) + 1)
    ]
    return [*found, milestone(None, *overhauls.lives_to_write_off(observation))], any(gaps)
