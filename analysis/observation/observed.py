"""All that a study starts from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.observation.columns import Cards
from analysis.observation.fates import Fate, selection_fates
from analysis.observation.kept import service_of
from analysis.observation.segments import Ages, cut_ages
from analysis.observation.selection import Purpose, Selection
from analysis.observation.service import Service
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet.models import Component, Wagon, WagonModel


@dataclass(frozen=True)
class Observation:
    selection: Selection
    models: list[WagonModel]
    components: dict[int, Component]
    service: Service

    @classmethod
    def load(cls, selection: Selection, models: list[WagonModel]) -> "Observation":
        service = service_of(models, selection.from_, selection.to, selection.run)
        return cls(replace(selection, run=service.run), models, Component.objects.in_bulk(), service)

    def for_purpose(self, purpose: Purpose) -> "Observation":
        return replace(self, selection=replace(self.selection, purpose=purpose))

    @property
    def cards(self) -> Cards:
        return self.service.columns.cards

    @cached_property
    def selected(self) -> Flags:
        """The cards of the selection's purpose and component, of any date."""
        return np.asarray(self._selection_fates == Fate.COUNTED)

    @cached_property
    def counted(self) -> Flags:
        return self.selected & self.service.card_in_window

    @cached_property
    def counted_on_run(self) -> Flags:
        return self.counted & self.service.card_on_run

    @cached_property
    def ages(self) -> Ages:
        return cut_ages(self.service, self.counted, self.selection.scale, self.selection.cycle)

    def known(self, values: Floats) -> Indexes:
        """The places of the counted cards that have one of these values."""
        return np.flatnonzero(self.counted & ~np.isnan(values))

    def known_mean(self, values: Floats) -> float | None:
        places = self.known(values)
        return float(values[places].mean()) if places.size else None

    def fates(self) -> Indexes:
        fates = np.where(self.service.card_in_window, self._selection_fates, Fate.OUTSIDE_WINDOW)
        fates[self.ages.unknown_age_cards], fates[self.ages.zero_age_cards] = Fate.UNKNOWN_AGE, Fate.ZERO_AGE
        if self.selection.scale == "km":
            fates[self.counted & ~self.counted_on_run] = Fate.NO_RUN
        return fates

    def numbers(self, wagon: Indexes) -> list[str]:
        ids = self.service.columns.wagons.id[wagon].astype(int).tolist()
        numbers = dict(Wagon.objects.filter(id__in=set(ids)).values_list("id", "number"))
        return [numbers[each] for each in ids]

    @cached_property
    def _selection_fates(self) -> Indexes:
        chosen = next((each.id for each in self.components.values() if each.name == self.selection.component), None)
        return selection_fates(self.service, self.selection.purpose, chosen)
