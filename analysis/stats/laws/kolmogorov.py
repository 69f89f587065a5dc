"""The Kolmogorov–Smirnov test of a fitted life law against the Kaplan–Meier curve."""

from collections.abc import Callable, Iterator

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.laws.families import Law
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.location import ROUGH
from analysis.stats.lives.kaplan_meier import KaplanMeier
from analysis.stats.lives.turnbull import observed_curve
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives, Tally

__all__ = ["bootstrap_p", "distance"]

MOST_SAMPLES = 99
ENOUGH_AS_FAR = 10  # Besag and Clifford's rule: once so many samples depart as far, p is plainly not small
LEAST_FAILURES = 3
SEED = 0


@np.errstate(all="ignore")
def distance(law: Law, lives: Lives, curve: KaplanMeier | None = None) -> float:
    """Return the Kolmogorov–Smirnov statistic D: the widest gap between `law` and the Kaplan–Meier curve of `lives`.

    It covers the observed ages. If every life enters late, both curves start from the earliest entry. Inspection data
    are compared at the ends of Turnbull's steps. Pass the observed `curve` if it is already at hand.

    Source: Kolmogorov (1933).
    """
    curve, start = curve or observed_curve(lives), lives.entry.min(keepdims=True)
    at_start, levels = law.log_survival(start) if start > 0 else 0, np.append(1, curve.survival)
    after = np.exp(law.log_survival(np.append(curve.ages, curve.largest_age)) - at_start)
    before = after[:-1] if curve.falls_from is curve.ages else np.exp(law.log_survival(curve.falls_from) - at_start)
    return float(np.nanmax(np.abs(np.append(before - levels[:-1], after - np.append(curve.survival, levels[-1])))))


def bootstrap_p(law: Law, lives: Lives, fit: Callable[[Lives], Fitted] | None = None) -> float | None:
    """Return the p-value of D for a `law` that was fitted to `lives`, by a seeded parametric bootstrap.

    The usual tables are wrong for fitted parameters and censored data. So samples are drawn from the law, with the same
    entries and the same pattern of suspensions, and are fitted in turn. Ages are assumed exact. The result is never
    below 0.01. It is None with under three failures, or if most samples cannot be fitted. `fit` refits a sample, if the
    law's own fit is not the one that was used.

    Source: Davison and Hinkley, Bootstrap Methods and their Application (1997), for the conditional bootstrap; Besag
    and Clifford (1991), Biometrika 78, for stopping early.
    """
    if lives.failures < LEAST_FAILURES:
        return None
    found, tried, as_far = distance(law, lives), 0, 0
    for sample in _samples(law, lives, 2 * MOST_SAMPLES):
        if sample.failures >= LEAST_FAILURES and (refitted := _refit(law, sample, fit)):
            tried, as_far = tried + 1, as_far + (distance(refitted, sample) >= found)
            if as_far == ENOUGH_AS_FAR:
                return as_far / tried
            if tried == MOST_SAMPLES:
                return (as_far + 1) / (tried + 1)
    return None


def _refit(law: Law, sample: Lives, fit: Callable[[Lives], Fitted] | None) -> Law | None:
    try:
        return (fit(sample) if fit else law.fit(sample, ROUGH)).law
    except NoMaximumError:
        return None


def _samples(law: Law, lives: Lives, count: int) -> Iterator[Lives]:
    """Draw samples. A suspended life keeps its censoring age; a failed one draws it from those that outlived it."""
    lives, random = lives.in_order(), np.random.default_rng(SEED)
    stops = lives.suspension_tally
    with np.errstate(divide="ignore"):  # where all that are left are suspended, none can be observed for longer
        hazards = np.minimum(-np.log1p(-stops.counts / _watched_to(lives, stops)), 50)
    so_far, stop_ages = np.cumsum(hazards), np.append(stops.values, np.inf)
    failed, at_stops = np.flatnonzero(lives.failed), np.append(law.log_survival(stops.values), -np.inf)
    spent = np.append(0, so_far)[np.searchsorted(stops.values, lives.age[failed])]
    stop, at_entry = (
        np.searchsorted(stops.values, lives.age),
        np.where(lives.entry > 0, law.log_survival(lives.entry), 0),
    )
    for _ in range(count):
        at_failure = at_entry - random.exponential(size=stop.size)  # ln P, so that only failures need their age found
        stop[failed] = np.searchsorted(so_far, spent + random.exponential(size=stop.size)[failed])
        ages, fails = stop_ages[stop], at_failure >= at_stops[stop]
        ages[fails] = law.age_at(at_failure[fails])
        sample = Lives(ages, fails, lives.entry)
        # A normal law gives negative ages too; in other laws, an age at its entry or past all bounds is rounding.
        kept = (sample.age > sample.entry) | law.allows_negative_ages & (sample.entry == 0)
        yield sample.where(kept & np.isfinite(sample.age))


def _watched_to(lives: Lives, stops: Tally) -> Floats:
    """Count the lives that could be suspended at each age: those at risk, less those that failed right then."""
    failures = np.sort(lives.failure_ages)
    tied = np.searchsorted(failures, stops.values, "right") - np.searchsorted(failures, stops.values)
    return lives.at_risk(stops.values) - tied
