"""Sorting every hour of every window into planned repair, repair, idleness or work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Stops
from analysis.observation.service import Service
from analysis.observation.timeline import MILLISECONDS, laid_out
from analysis.observation.windows import Windows
from analysis.stats.estimate import Flags, Floats
from fleet import clock


@dataclass(frozen=True)
class TimeBudget:
    """The hours of each wagon that has a window."""

    calendar: Floats
    work: Floats
    repair: Floats
    planned: Floats
    idle: Floats
    imputed_cards: int  # selected cards that took the usual hours and fall in a window


def time_budget(service: Service, selected: Flags, usual_hours: float) -> TimeBudget:
    """Where kinds overlap, planned repair wins over repair, and that over idleness.

    A card with no restoration time lasts `usual_hours`. The restoration of a card that is not selected is idleness,
    unless the card is excluded.
    """
    columns, windows, cards = service.columns, service.windows, service.columns.cards
    blank = np.isnan(cards.restoration_hours) & ~cards.in_repair
    restored = cards.detected + clock.HOUR * np.where(blank, usual_hours, cards.restoration_hours)
    repairs, others = (
        Stops(cards.wagon[each], cards.detected[each], restored[each])
        for each in (selected, ~selected & ~cards.excluded)
    )
    hours, felt = np.zeros((4, windows.start.size)), np.zeros(blank.size, bool)
    for spell in windows.spells:
        hours[0] += (spell.end - spell.start) / clock.HOUR
        hours[1:] += list(_covered_hours(spell, [columns.repairs], [repairs], [others, columns.idle]))
        overlaps = (cards.detected < spell.end[cards.wagon]) & (restored >= spell.start[cards.wagon])
        felt |= overlaps & spell.present[cards.wagon]
    imputed = int((blank & selected & felt).sum())
    calendar, planned, repaired, stopped = hours[:, windows.present]
    return TimeBudget(calendar, calendar - stopped, repaired - planned, planned, stopped - repaired, imputed)


def _covered_hours(windows: Windows, *layers: list[Stops]) -> Iterator[Floats]:
    """For each wagon, the hours of its window inside any stop of the first layer; of the first two; and so on.

    A stop with no finish lasts to the window's end.
    """
    groups = [stops for layer in layers for stops in layer]
    wagon = np.concatenate([stops.wagon for stops in groups])
    low, high = windows.start[wagon], windows.end[wagon]
    start = laid_out(wagon, np.clip(np.concatenate([stops.start for stops in groups]), low, high))
    finish = laid_out(wagon, np.maximum(np.fmin(np.concatenate([stops.finish for stops in groups]), high), low))
    order = np.argsort(start)
    for end in np.cumsum([sum(stops.wagon.size for stops in layer) for layer in layers]):
        own = order[order < end]
        starts, finishes = start[own], finish[own]
        starts[1:] = np.maximum(starts[1:], np.maximum.accumulate(finishes)[:-1])
        covered = np.bincount(wagon[own], np.maximum(finishes - starts, 0), windows.start.size)
        yield covered / (MILLISECONDS * clock.HOUR)
