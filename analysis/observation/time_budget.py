"""Sorting every hour of every window into planned repair, repair, idleness or work."""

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

    A card with no restoration time lasts `usual_hours`. The restoration of a card that is not selected is idleness.
    """
    columns, windows, cards = service.columns, service.windows, service.columns.cards
    blank = np.isnan(cards.restoration_hours) & ~cards.in_repair
    restored = cards.detected + clock.HOUR * np.where(blank, usual_hours, cards.restoration_hours)
    repairs, others = (Stops(cards.wagon[each], cards.detected[each], restored[each]) for each in (selected, ~selected))
    planned = _covered_hours(windows, columns.repairs)
    repaired = _covered_hours(windows, columns.repairs, repairs)
    stopped = _covered_hours(windows, columns.repairs, repairs, others, columns.idle)
    calendar = (windows.end - windows.start) / clock.HOUR
    felt = (cards.detected < windows.end[cards.wagon]) & (restored >= windows.start[cards.wagon])
    imputed = int((blank & selected & felt & windows.present[cards.wagon]).sum())
    calendar, planned, repaired, stopped = (each[windows.present] for each in (calendar, planned, repaired, stopped))
    return TimeBudget(calendar, calendar - stopped, repaired - planned, planned, stopped - repaired, imputed)


def _covered_hours(windows: Windows, *groups: Stops) -> Floats:
    """For each wagon, the hours of its window inside any stop. A stop with no finish lasts to the window's end."""
    wagon = np.concatenate([stops.wagon for stops in groups])
    low, high = windows.start[wagon], windows.end[wagon]
    start = laid_out(wagon, np.clip(np.concatenate([stops.start for stops in groups]), low, high))
    finish = laid_out(wagon, np.maximum(np.fmin(np.concatenate([stops.finish for stops in groups]), high), low))
    order = np.argsort(start)
    wagon, start, finish = wagon[order], start[order], finish[order]
    start[1:] = np.maximum(start[1:], np.maximum.accumulate(finish)[:-1])
    return np.bincount(wagon, np.maximum(finish - start, 0), windows.start.size) / (MILLISECONDS * clock.HOUR)
