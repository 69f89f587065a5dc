"""How many restorations are finished, and how their time divides into waiting and repair."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.lives.student import positive_mean
from analysis.studies.labels import Label, Unit
from fleet import clock


@dataclass(frozen=True)
class Restorations:
    finished: Annotated[int | None, Label(_("Restorations finished in the period"))]
    flow: Annotated[Estimate | None, Label(_("Flow of restorations"), _("per wagon-year"))]
    # The rest are of the counted cards that give both a restoration time and the start of the repair.
    phased_cards: Annotated[int, Label(_("Cards that give the phases"))]
    waiting_hours: Annotated[
        Estimate | None,
        Label(_("Mean waiting time"), Unit.HOURS, meaning=_("From the detection to the start of the repair.")),
    ]
    repair_hours: Annotated[Estimate | None, Label(_("Mean time of the repair itself"), Unit.HOURS)]
    waiting_share: Annotated[float | None, Label(_("Share of waiting in the restoration time"), Unit.SHARE)]


def restorations(observation: Observation, usual_hours: float | None) -> Restorations:
    """A card with no restoration time lasts `usual_hours`, as in the time budget.

    That is None if cards count and none has a time. Nothing is then known to have been restored.
    """
    if usual_hours is None:
        return Restorations(None, None, 0, None, None, None)
    cards, windows, confidence = observation.cards, observation.service.windows, observation.selection.confidence
    ends = cards.detected + clock.HOUR * np.nan_to_num(cards.restoration_hours, nan=usual_hours)
    inside = windows.hold(cards.wagon, ends)
    finished = int((observation.selected & ~cards.in_repair & inside).sum())
    flow = failure_flow(finished, float(windows.days.sum()) / clock.YEAR_DAYS, confidence)

    waited = np.where(np.isnan(cards.month), cards.repair_started - cards.detected, np.nan) / clock.HOUR
    phased = observation.known(waited + cards.restoration_hours)
    whole = cards.restoration_hours[phased]
    waiting = np.clip(waited[phased], 0, whole)  # a date with no time stands at noon, which may overshoot either end
    share = float(waiting.sum() / whole.sum()) if whole.any() else None
    means = (positive_mean(each, confidence) for each in (waiting, whole - waiting))
    return Restorations(finished, flow, phased.size, next(means), next(means), share)
