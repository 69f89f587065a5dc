"""Control charts of monthly counts: a u-chart for a sudden rise, and a CUSUM for a lasting one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.verdicts.flow_ratio import at_least

__all__ = ["ControlChart", "control_chart"]

BASELINE_MONTHS, LEAST_BASELINE_MONTHS, YEAR_MONTHS = 24, 6, 12
LEAST_RISE = 1.25  # in a large fleet a smaller one is significant, but not worth an alert
CUSUM_RISE = 1.5  # the lasting rise that the CUSUM finds soonest
SEASONAL_P = 0.01
SLOPE_RANGE, SLOPE_PRECISION = (-3.0, 8.0), 4.0  # a slope's prior has a standard deviation of a half


@dataclass(frozen=True)
class ControlChart:
    """Both charts by month. The fields mean nothing unless the month is `watched`: it has exposure and a baseline."""

    watched: Flags
    expected: Floats
    limit: Floats  # the least count that the u-chart signals
    cusum: Floats
    cusum_limit: float
    sudden: Flags
    lasting: Flags
    since: Indexes  # the month in which the CUSUM last left 0


def control_chart(counts: Floats, exposure: Floats, false_alarms: float) -> ControlChart:
    """Run a Poisson u-chart and a CUSUM over monthly `counts` with their `exposure`.

    Each month is compared with the 24 before it. Given the sum of both counts, the month's is binomial, so the charts
    allow for the chance in their own baseline and stay exact with small counts. If the counts are Poisson at an
    unchanged rate, a month signals with a probability of at most `false_alarms`, half for each chart.

    Source: Page (1954), Biometrika 41, for the CUSUM; Przyborowski and Wilenski (1940), Biometrika 31, for the
    conditional test.
    """
    before, exposed = _baseline(counts), _baseline(exposure)
    watched = (exposure > 0) & (_baseline((exposure > 0).astype(float)) >= LEAST_BASELINE_MONTHS)
    odds = np.divide(exposure, exposed, out=np.zeros(counts.size), where=watched)
    share, expected = odds / (1 + odds), before * odds
    limit = np.maximum(_least_improbable(before, share, false_alarms / 2), np.ceil(LEAST_RISE * expected))

    # A sum of log likelihood ratios passes h with a chance of at most exp(−h).
    evidence = counts * math.log(CUSUM_RISE) - (counts + before) * np.log1p((CUSUM_RISE - 1) * share)
    cusum, since, height = np.zeros(counts.size), np.arange(counts.size), -math.log(false_alarms / 2)
    carried = 0.0
    for month in np.flatnonzero(watched).tolist():
        since[month:] = since[month] if carried else month
        cusum[month] = max(carried + evidence[month], 0)
        # After a signal it starts from halfway, or a rise that is over would go on signalling.
        carried = height / 2 if cusum[month] > height else cusum[month]
    return ControlChart(watched, expected, limit, cusum, height, watched & (counts >= limit), cusum > height, since)


def is_seasonal(counts: Floats, exposure: Floats, first: int, last: int) -> bool:
    """Tell whether the same months were high in the two years before too, and these are not clearly higher."""
    now = np.arange(max(first, last - YEAR_MONTHS // 2), last + 1)
    baseline = np.arange(max(now[0] - BASELINE_MONTHS, 0), now[0])
    same = np.isin(baseline % YEAR_MONTHS, now % YEAR_MONTHS)

    def higher(these: Indexes, those: Indexes) -> bool:
        own, other = exposure[these].sum(), exposure[those].sum()
        return bool(own and at_least(counts[these].sum(), counts[those].sum(), own / (own + other)) < SEASONAL_P)

    return higher(baseline[same], baseline[~same]) and not higher(now, baseline[same])


def wear_slope(counts: Floats, exposure: Floats, log_ages: Floats, usual: float = 0) -> float:
    """Estimate B − 1 of the power law from counts and exposure by age, shrunk towards `usual` if counts are few."""
    seen = exposure > 0
    if not counts[seen].any():
        return usual
    counts, log_exposure, log_ages = counts[seen], np.log(exposure[seen]), log_ages[seen]

    def score(slope: float) -> float:
        mean = special.softmax(log_exposure + slope * log_ages) @ log_ages
        return float(counts @ (log_ages - mean)) - SLOPE_PRECISION * (slope - usual)

    low, high = SLOPE_RANGE
    return low if score(low) <= 0 else high if score(high) >= 0 else float(optimize.brentq(score, low, high, xtol=1e-4))


def _baseline(monthly: Floats) -> Floats:
    return np.convolve(monthly, np.append(0, np.ones(BASELINE_MONTHS)))[: monthly.size]


def _least_improbable(before: Floats, share: Floats, chance: float) -> Floats:
    probable, step = np.zeros(before.size), 1
    while (at_least(step, before, share) > chance).any() and step < 2**40:
        step *= 2
    while step := step // 2:
        probable += step * (at_least(probable + step, before, share) > chance)
    return probable + 1
