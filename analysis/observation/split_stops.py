"""Finding one stop of a wagon that stands on several cards."""

import numpy as np

from analysis.observation.columns import Cards
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Indexes
from fleet import clock

SAME_STOP_KM = 500  # a failed wagon may be hauled so far to its repair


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


def stops(cards: Cards, chosen: Indexes) -> tuple[Indexes, Indexes]:
    """Return the first of the chosen cards of each stop, as an index into `chosen`, and the stop of each card.

    A stop is the cards of one wagon on one day. Cards dated only to the month go by their runs instead: they are one
    stop if they lie within 500 km, in the same month or the next.
    """
    wagon, day, month = cards.wagon[chosen], clock.days(cards.detected[chosen]), cards.month[chosen]
    run = np.where(np.isnan(cards.counter[chosen]), cards.lifetime[chosen], cards.counter[chosen])
    run = np.where(np.isnan(month), np.nan, np.where(np.isnan(run), cards.since_overhaul[chosen], run))
    keys = wagon * 2.0**20 + day
    order = np.argsort(keys, kind="stable") if np.isnan(run).all() else np.lexsort((run, keys))
    apart = np.abs(np.diff(run[order]))
    same_or_next_month = np.diff(month[order]) <= clock.LONGEST_MONTH_DAYS
    by_run = (apart <= SAME_STOP_KM) & same_or_next_month & (np.diff(wagon[order]) == 0)
    is_first = np.append(True, ~np.where(np.isnan(apart), np.diff(keys[order]) == 0, by_run))[: order.size]
    stop = np.empty(order.size, np.intp)
    stop[order] = np.cumsum(is_first) - 1
    return order[is_first], stop
