"""All that a study starts from."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from analysis.observation.columns import Cards, Stops
from analysis.observation.fates import Fate, selection_fates
from analysis.observation.kept import service_of
from analysis.observation.members import selected_spells
from analysis.observation.money import Money, PriceSettings
from analysis.observation.segments import Ages, cut_ages
from analysis.observation.selection import Cycle, Purpose, Selection
from analysis.observation.service import Service
from analysis.observation.wheel_records import WheelRecords
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet.arrays import fetch
from fleet.membership import bearing_code
from fleet.models import Component, FailureCard, Wagon, WagonModel

SUPPORTED_SHARE = 0.8


@dataclass(frozen=True)
class Observation:
    selection: Selection
    models: list[WagonModel]
    components: dict[int, Component]
    service: Service
    completes_ages: bool = True  # from like wagons, which suits a fleet's figures but not one wagon's
    price_settings: PriceSettings = field(default_factory=PriceSettings)

    @classmethod
    def load(cls, selection: Selection, models: list[WagonModel]) -> "Observation":
        service = service_of(models, selection.from_, selection.to, selection.run)
        whole = cls(
            replace(selection, run=service.run),
            models,
            Component.objects.in_bulk(),
            service,
            price_settings=PriceSettings.load(),
        )
        if not (selection.group or selection.maker):
            return whole
        return whole.of_members(selected_spells(service.columns.wagons, selection.group, selection.maker))

    def of_members(self, members: Stops) -> "Observation":
        """Return what is observed in these spells alone. Runs are still estimated from all wagons of the models."""
        columns, selection = replace(self.service.columns, members=members), self.selection
        service = Service(columns, selection.from_, selection.to, run=self.service.run, earlier=self.service)
        return replace(self, service=service)

    def of_wagons_with_code(self) -> "Observation":
        """Keep the wagons that had a card with the selected fault code, for a study that counts no cards."""
        if not self.selection.fault_code:
            return self
        members = self.service.columns.members or selected_spells(self.service.columns.wagons, None, None)
        kept = np.isin(members.wagon, self.cards.wagon[self.for_purpose("all").counted])
        return self.of_members(Stops(members.wagon[kept], members.start[kept], members.finish[kept]))

    def without_gaps(self) -> "Observation":
        """Keep only each wagon's longest spell in the group, for a method that needs an unbroken history."""
        if not (parts := self.service.windows.parts):
            return self
        starts, ends = np.array([each.start for each in parts]), np.array([each.end for each in parts])
        wagon, longest = np.arange(starts.shape[1]), (ends - starts).argmax(axis=0)
        return self.of_members(Stops(wagon, starts[longest, wagon], ends[longest, wagon]))

    def during(self, first: date, last: date) -> "Observation":
        """Return the same selection in another period."""
        service = Service(self.service.columns, first, last, run=self.service.run, earlier=self.service)
        return replace(self, selection=replace(self.selection, from_=first, to=last), service=service)

    def for_purpose(self, purpose: Purpose) -> "Observation":
        return replace(self, selection=replace(self.selection, purpose=purpose))

    def on_cycle(self, cycle: Cycle) -> "Observation":
        return self if cycle == self.selection.cycle else replace(self, selection=replace(self.selection, cycle=cycle))

    def excluding(self, places: Indexes) -> "Observation":
        """Return what would be observed if an engineer excluded these cards."""
        cards, selection = self.cards, self.selection
        gone = np.isin(np.arange(cards.id.size), places)
        runs = {
            name: np.where(gone, np.nan, getattr(cards, name)) for name in ("lifetime", "counter", "since_overhaul")
        }
        cards = replace(cards, **runs, excluded=cards.excluded | gone, in_repair=cards.in_repair & ~gone)
        columns = replace(self.service.columns, cards=cards)
        return replace(self, service=Service(columns, selection.from_, selection.to, run=self.service.run))

    @property
    def run_error(self) -> float:
        """The relative standard error of the exposure on the selection's scale."""
        return self.service.run_error if self.selection.scale == "km" else 0.0

    @property
    def aged_share(self) -> float:
        """The share of the exposure whose age is known."""
        service, segments = self.service, self.ages.segments
        whole = float((service.run_km if self.selection.scale == "km" else service.windows.days).sum())
        return min(float((segments.exit - segments.entry).sum()) / whole, 1) if whole else 0.0

    @property
    def cards(self) -> Cards:
        return self.service.columns.cards

    @cached_property
    def selected(self) -> Flags:
        """The cards of the selection's purpose, component and fault code, of any date."""
        return np.asarray(self._selection_fates == Fate.COUNTED)

    @cached_property
    def counted(self) -> Flags:
        return self.selected & self.service.card_in_window

    @cached_property
    def counted_on_run(self) -> Flags:
        return self.counted & self.service.card_on_run

    @cached_property
    def ages(self) -> Ages:
        return cut_ages(self.service, self.counted, self.selection.scale, self.selection.cycle, self.completes_ages)

    @cached_property
    def money(self) -> Money:
        return Money.of(self.service.columns, self.selection, self.price_settings)

    def wheel_records(self) -> WheelRecords:
        """Read the wagons' wheel measurements up to the period's end."""
        return WheelRecords.read(self.service.columns.wagons.id, self.selection.to)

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
        coded = None
        if code := self.selection.fault_code:
            cards = FailureCard.objects.filter(bearing_code(code), wagon__model__in=self.models)
            coded = fetch(cards, id="id")["id"]
        return selection_fates(self.service, self.selection.purpose, chosen, coded)


def usual_cycle(observation: Observation) -> Cycle:
    """Return the cycle that pages open on: overhauls, unless the records give ages mostly since planned repairs."""
    if observation.service.usual_run == "measured":
        return "overhaul"
    overhaul, planned = (observation.on_cycle(cycle).aged_share for cycle in ("overhaul", "planned"))
    return "planned" if overhaul < SUPPORTED_SHARE * planned else "overhaul"
