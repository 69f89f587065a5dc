"""What a depot repair and an overhaul do for each component of a selection."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.repair_histories import SHORT_PERIOD_YEARS, RepairHistories
from analysis.stats.bins import round_step
from analysis.stats.estimate import Estimate, Indexes
from analysis.stats.repairs.before_after import BINS, Around, around
from analysis.stats.repairs.effects import ComponentLaws, Effects
from analysis.stats.repairs.likelihood import DEPOT, OVERHAUL
from analysis.stats.repairs.wear import Wear
from analysis.studies.components import OfComponent, names_of
from analysis.studies.labels import Label, Unit
from fleet import clock

MOST_GUESSED = 0.1  # of the run, for wagons to be compared with each other as well
MOST_OF_WEAR = 0.5  # the lower bound of an effect, for the page to say that a repair takes most of the wear away
LONGEST_SHOWN_KM = 200_000  # of the usual run between repairs, from which the chart's bins are sized


@dataclass(frozen=True)
class Ageing(OfComponent):
    share: Annotated[float, Label(_("Share of the failures"), Unit.SHARE)]
    shape: Annotated[Estimate, Label(_("Exponent of age"), decimals=2)]
    # None where the flow does not change with age, or no such repair is on record.
    depot_effect: Annotated[Estimate | None, Label(_("Age that a depot repair takes away"), Unit.CHANCE)]
    overhaul_effect: Annotated[Estimate | None, Label(_("Age that an overhaul takes away"), Unit.CHANCE)]

    @property
    def wears(self) -> bool:
        return (self.shape.lower or 0) > 1

    def mostly_renewed(self, effect: Estimate | None) -> bool:
        return self.wears and effect is not None and (effect.lower or 0) >= MOST_OF_WEAR


@dataclass(frozen=True)
class ComponentEffects(Ageing):
    failures: Annotated[int, Label(_("Failures"))]
    # None for under two years of records, in which it may be the season.
    yearly_change: Annotated[Estimate | None, Label(_("Yearly change at the same age"), Unit.SHARE)]


@dataclass(frozen=True)
class FlowNearRepair:
    start_km: Annotated[float, Label(_("From"), Unit.KM)]  # negative before the repair
    end_km: Annotated[float, Label(_("To"), Unit.KM)]
    observed: Annotated[Estimate | None, Label(_("Observed"), Unit.RUN_FLOW)]
    fitted: Annotated[float | None, Label(_("Fitted"), Unit.RUN_FLOW)]


@dataclass(frozen=True)
class BeforeAndAfter:
    repairs: Annotated[int, Label(_("Repairs"))]
    before: Annotated[Estimate | None, Label(_("Flow before"), Unit.RUN_FLOW)]
    after: Annotated[Estimate | None, Label(_("Flow after"), Unit.RUN_FLOW)]
    misfit: Annotated[float | None, Label(_("Largest clear gap from the fitted flow"), Unit.SHARE)]
    bins: Annotated[list[FlowNearRepair], Label(_("Flow by the run from the repair"))]

    @classmethod
    def of(cls, found: Around, confidence: float) -> "BeforeAndAfter":
        edges, fitted, run_km = found.edges_km.tolist(), found.fitted.tolist(), found.run_km.tolist()
        bins = [
            FlowNearRepair(
                edges[at], edges[at + 1], found.flow(slice(at, at + 1), confidence), due / km if km else None
            )
            for at, (due, km) in enumerate(zip(fitted, run_km, strict=True))
        ]
        before, after = (found.flow(side, confidence) for side in (slice(BINS), slice(BINS, None)))
        return cls(found.repairs, before, after, found.misfit, bins)

    @property
    def clearly_falls(self) -> bool:
        return bool(self.before and self.after and (self.after.upper or 0) < (self.before.lower or 0))


@dataclass(frozen=True)
class Measured:
    """The fitted laws, with each component's id (0 for none) and its cards. The one with most cards comes first."""

    observation: Observation
    records: RepairHistories
    ids: list[int]
    cards: list[Indexes]
    effects: Effects

    @classmethod
    def of(cls, observation: Observation) -> "Measured":
        records = RepairHistories.of(observation)
        component = np.nan_to_num(observation.cards.component[records.cards]).astype(np.intp)
        ids, counts = np.unique(component, return_counts=True)
        ids = ids[np.argsort(-counts, kind="stable")]
        owns = [component == each for each in ids]
        may_pool = records.share_of(records.guessed) <= MOST_GUESSED
        effects = Effects.fit(records.histories, [records.failures.where(own) for own in owns], may_pool)
        return cls(observation, records, ids.tolist(), [records.cards[own] for own in owns], effects)

    def repairs_seen(self, overhaul: bool) -> int:
        """Count the repairs of a kind after which their wagon was observed."""
        histories = self.records.histories
        return int((histories.observed & ~histories.first & (histories.after_overhaul == overhaul)).sum())

    def components(self) -> list[ComponentEffects]:
        confidence, total = self.observation.selection.confidence, self.records.cards.size
        years = float(self.observation.service.windows.days.max(initial=0)) / clock.YEAR_DAYS
        return [
            ComponentEffects(
                **vars(self._ageing(component, laws.whole, 0, cards.size / total)),
                failures=cards.size,
                yearly_change=laws.whole.yearly_change(confidence) if years >= SHORT_PERIOD_YEARS else None,
            )
            for component, cards, laws in self._each()
        ]

    def modes(self) -> list[Ageing]:
        """Return the separate ways to fail of those components that clearly have several."""
        found = []
        for component, cards, laws in self._each():
            if laws.split is not laws.whole:
                expected = laws.split.expected(laws.split.likelihood.exposure).sum(axis=1)
                shares = expected / expected.sum() * cards.size / self.records.cards.size
                found += [self._ageing(component, laws.split, *each) for each in enumerate(shares.tolist())]
        return found

    def before_and_after(self, overhaul: bool) -> BeforeAndAfter | None:
        histories = self.records.histories
        repairs = histories.observed_repairs[histories.after_overhaul[histories.observed_repairs] == overhaul]
        if not repairs.size or not self.ids:
            return None
        # The bins reach as far as most wagons were seen on each side.
        seen_km = np.quantile(histories.observed_km[np.append(repairs - 1, repairs)], 0.75)
        step_km = round_step(1.5 * min(float(seen_km), LONGEST_SHOWN_KM))
        wears = [each.split for each in self.effects.components]
        return BeforeAndAfter.of(around(histories, wears, repairs, step_km), self.observation.selection.confidence)

    def _each(self) -> Iterator[tuple[int, Indexes, ComponentLaws]]:
        return zip(self.ids, self.cards, self.effects.components, strict=True)

    def _ageing(self, component: int, wear: Wear, mode: int, share: float) -> Ageing:
        confidence = self.observation.selection.confidence
        depot, overhaul = (
            wear.effect(kind, confidence, mode) if self.repairs_seen(kind == OVERHAUL) else None
            for kind in (DEPOT, OVERHAUL)
        )
        names = names_of(self.observation.components.get(component))
        return Ageing(*names, share, wear.shape(confidence, mode), depot, overhaul)
