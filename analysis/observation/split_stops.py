"""Finding one stop of a wagon that stands on several cards."""

import numpy as np

from analysis.observation.columns import Cards
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Indexes


def extra_cards(cards: Cards, chosen: Flags) -> tuple[Indexes, Indexes]:
    """Return the chosen cards that repeat the wagon, the date and the run of another, and that other card."""
    run = np.where(np.isnan(cards.counter), cards.lifetime, cards.counter)
    own = np.flatnonzero(chosen & ~cards.secondary & ~np.isnan(run))
    keys = laid_out(cards.wagon[own], cards.detected[own])
    order = np.argsort(keys, kind="stable")
    tied = np.diff(keys[order]) == 0
    order = order[np.append(tied, False)[: own.size] | np.append(False, tied)[: own.size]]
    order = order[np.lexsort((run[own[order]], keys[order]))]
    same = (np.diff(keys[order]) == 0) & (np.diff(run[own[order]]) == 0)
    return own[order[1:][same]], own[order[:-1][same]]
