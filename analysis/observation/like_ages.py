"""Completing the ages since a planned repair from those of like wagons, for figures about the whole fleet."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Form
from analysis.observation.service import Service
from analysis.stats.estimate import Flags, Floats, Indexes

FEWEST_DONORS = 10
FEWEST_COUNTERS = 100


@dataclass(frozen=True)
class Stretches:
    """Each cycle's part of its wagon's window, as places on the wagon's axis."""

    wagon: Indexes
    start: Floats
    end: Floats
    is_ended: Flags  # by a repair in the window
    has_cards: Flags


def imputed_origins(service: Service, stretches: Stretches, origin: Floats) -> Floats:
    """Give each cycle with no card and no known age the age of a like cycle (hot-deck imputation).

    Its donors are of the same model, were also under way when the window began, and ended in it or not as it did.
    Those with no card are preferred. The cycles take evenly spaced quantiles of the donors' ages, so the result is
    right for the fleet and says nothing about one wagon.
    """
    watched, origin = stretches.end > stretches.start, origin.copy()
    anchor = np.where(stretches.is_ended, stretches.end, stretches.start)
    age, model = anchor - origin, service.columns.wagons.model[stretches.wagon]
    wanting, giving = watched & np.isnan(origin) & ~stretches.has_cards, watched & (stretches.start > origin)
    for own_model, is_ended in np.unique(np.column_stack([model, stretches.is_ended])[wanting], axis=0):
        alike = (model == own_model) & (stretches.is_ended == is_ended)
        choices = (giving & alike & ~stretches.has_cards, giving & alike)
        if (donors := next((each for each in choices if each.sum() >= FEWEST_DONORS), None)) is not None:
            own = np.flatnonzero(wanting & alike)
            ranks = np.random.default_rng(0).permutation(own.size) + 0.5
            origin[own] = anchor[own] - np.quantile(age[donors], ranks / own.size).round()
    return origin


def levelled_limits(service: Service, stretches: Stretches, origin: Floats, limit: Floats, recorded: Floats) -> Floats:
    """Keep a pace from carrying a cycle to ages that no wagon reaches, since a wagon stops at its norm.

    The error of a pace goes both ways, so the run that is cut off is given to the model's cycles that it ended too
    early. `recorded` is the place past which each cycle's run is estimated.
    """
    ceiling = np.maximum(origin + _greatest_ages(service)[stretches.wagon], recorded)
    watched = (stretches.end > stretches.start) & np.isfinite(ceiling)
    excess = np.where(watched, np.maximum(stretches.end - np.maximum(ceiling, stretches.start), 0), 0)
    room = np.minimum(ceiling - stretches.end, stretches.end - recorded)
    room = np.where(watched & stretches.is_ended, np.maximum(room, 0), 0)
    model = np.unique(service.columns.wagons.model, return_inverse=True)[1][stretches.wagon]
    share = np.minimum(np.bincount(model, excess) / np.maximum(np.bincount(model, room), 1), 1)[model]
    return np.fmin(limit + (share * room).round(), ceiling)


def _greatest_ages(service: Service) -> Floats:
    """Return for each wagon the greatest counter of its model; infinity if there are too few of them.

    A lower age would leave beyond it only the run that cards measure, and so a flow that is far too high.
    """
    assert service.track
    marks, model = service.track.marks, service.columns.wagons.model
    own = np.flatnonzero((marks.meter == Form.COUNTER) & service.track.has_value)
    of_model, ends = model[service.track.wagon[own]], np.full(model.size, np.inf)
    for each in np.unique(model):
        if (counters := marks.before[own[of_model == each]]).size >= FEWEST_COUNTERS:
            ends[model == each] = counters.max()
    return ends
