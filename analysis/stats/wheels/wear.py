"""The fleet's rate of wear, and how far single wheels depart from it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Estimate, Floats, Indexes, student_quantile
from analysis.stats.thinning import thinned
from analysis.stats.wheels.changes import LEAST_NOISE
from analysis.stats.wheels.series import Series

__all__ = ["Losses", "WearLaw", "fit_wear", "wear_rates"]

RUN_IN_KM = 20_000  # the extra wear of a new profile fades e times over this run
CLEAR_RUN_IN = 3.0  # standard errors
FEWEST_UNITS, FEWEST_FOR_RUN_IN = 3, 20
SCALE_KM = 10_000
LAGS = (1, 2, 4, 8, 16)
PAIRS_A_LAG = 1000  # for each wheel position
MOST_SQUARES = 25  # a squared departure counts for at most this many times its expected value


@dataclass(frozen=True)
class WearLaw:
    """A Wiener degradation process with a random drift and errors of measurement, after a phase of running in."""

    rate: float  # mm per km, once the wheel has run in
    run_in: float  # the further mm that a new profile loses as it runs in
    rate_variance: float = 0.0  # between wheels
    wander: float = 0.0  # the variance that each km adds to the thickness
    noise_variance: float = LEAST_NOISE**2
    rate_error: float = 0.0  # the standard error of `rate`

    def loss(self, age: Floats, km: Floats) -> Floats:
        """Return the mm that the mean wheel of this age loses over a further run."""
        return self.rate * km - self.run_in * np.exp(-age / RUN_IN_KM) * np.expm1(-km / RUN_IN_KM)


@dataclass(frozen=True)
class Losses:
    """What each wheel lost over each stretch, by its least-squares line.

    The last three arrays are scaled down for a stretch that is too short to show its slope through the noise.
    """

    row: Indexes  # of the first measurement
    wheel: Indexes  # its position
    age: Floats  # at the first measurement
    km: Floats
    mm: Floats
    run_in: Floats  # the share of the running in that the line covers

    @classmethod
    def of(cls, wheels: list[Series]) -> "Losses":
        parts = []
        for position, each in enumerate(wheels):
            first, last = each.firsts, each.lasts
            own, span = np.repeat(np.arange(first.size), last - first + 1), each.km[last] - each.km[first]
            run = each.km - (np.bincount(own, each.km) / (last - first + 1))[own]
            ran, weight = span > 0, span / (np.bincount(own, run * run) + SCALE_KM**2)
            terms = (run, -each.thickness, -np.exp(-each.age / RUN_IN_KM))
            sums = [(weight * np.bincount(own, run * term))[ran] for term in terms]
            parts.append((each.row[first[ran]], np.full(ran.sum(), position), each.age[first[ran]], *sums))
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def like_for_like(self, law: WearLaw) -> Floats:
        """Return the mm with the running in spread evenly over the run, so that young and old wheels compare."""
        return self.mm - law.run_in * (self.run_in - self.km * self.run_in.sum() / self.km.sum())


def fit_wear(wheels: list[Series], unit: Indexes) -> WearLaw | None:
    """Fit the law of wear to the series of all `wheels`; `unit` is the unit of each measurement.

    The mean wear is fitted so that it adds up to the wheels' losses. Unlike a pooled slope, that holds when
    fast wheels are replaced sooner. The three variances come from how the squared departure between two measurements
    grows with the run between them. Returns None with under three units that were measured at two runs.

    Source: Peng and Tseng (2009), IEEE Transactions on Reliability 58, here fitted by the method of moments.
    """
    losses = Losses.of(wheels)
    cluster = np.unique(unit[losses.row], return_inverse=True)[1]
    units = int(cluster.max(initial=-1)) + 1
    if units < FEWEST_UNITS:
        return None
    terms = np.array([losses.km / SCALE_KM, losses.run_in])
    (rate,), (error,) = _mean_wear(terms[:1], losses.mm, cluster)
    run_in = 0.0
    if np.unique(cluster[losses.age < RUN_IN_KM]).size >= FEWEST_FOR_RUN_IN:
        both, errors = _mean_wear(terms, losses.mm, cluster)
        if both[1] > CLEAR_RUN_IN * errors[1] and both[0] > 0:
            (rate, run_in), error = both, errors[0]
    return _with_variances(WearLaw(max(rate, 0) / SCALE_KM, run_in, rate_error=error / SCALE_KM), wheels)


def wear_rates(
    mm: Floats, km: Floats, unit: Indexes, group: Indexes, groups: int, confidence: float
) -> list[Estimate | None]:
    """Estimate Σ`mm` / Σ`km` in each of so many `groups`, given each loss's `unit` and `group`.

    Units are assumed independent, and the wheels of one unit are not. A group with under three units has no estimate.

    Source: the linearised variance of a ratio estimator; Cochran, Sampling Techniques (1977), chapter 6.
    """
    span = int(unit.max(initial=0)) + 1
    cells, cell = np.unique(group * span + unit, return_inverse=True)
    owner = cells // span
    mm, km = (np.asarray(np.bincount(cell, each), float) for each in (mm, km))
    units, total = np.bincount(owner, minlength=groups), np.bincount(owner, km, groups)
    rate = np.divide(np.bincount(owner, mm, groups), total, out=np.zeros(groups), where=total > 0)
    squares = np.bincount(owner, np.square(mm - rate[owner] * km), groups)
    # A few long series may carry most of the run, and then there are fewer degrees of freedom than units.
    weighty = np.square(total) / np.maximum(np.bincount(owner, np.square(km), groups), 1e-300)

    def estimate(index: int) -> Estimate | None:
        if units[index] < FEWEST_UNITS or total[index] <= 0:
            return None
        size, value = max(float(weighty[index]), 2), float(rate[index])
        sd = math.sqrt(squares[index] * size / (size - 1)) / float(total[index])
        margin = student_quantile(confidence, round(size) - 1) * sd
        return Estimate(value, value - margin, value + margin)

    return [estimate(index) for index in range(groups)]


def _mean_wear(terms: Floats, mm: Floats, cluster: Indexes) -> tuple[list[float], list[float]]:
    """Return the coefficients of the terms by least squares weighted by 1 / run, and their cluster-robust errors."""
    weighted = terms / terms[0]
    inverse = np.linalg.pinv(weighted @ terms.T)
    coefficients = inverse @ weighted @ mm
    scores = inverse @ np.array([np.bincount(cluster, each * (mm - coefficients @ terms)) for each in weighted])
    units = scores.shape[1]
    return coefficients.tolist(), np.sqrt(np.square(scores).sum(axis=1) * units / (units - 1)).tolist()


def _with_variances(law: WearLaw, wheels: list[Series]) -> WearLaw:
    """Fit the variogram 2·noise + wander·run + rate variance·run² by reweighted non-negative least squares."""
    runs, departures = [], []
    for each in wheels:
        for lag in LAGS:
            first = np.flatnonzero(each.stretch[lag:] == each.stretch[:-lag])
            first = first[thinned(first.size, PAIRS_A_LAG)]
            km = each.km[first + lag] - each.km[first]
            runs.append(km / SCALE_KM)
            departures.append(each.thickness[first] - each.thickness[first + lag] - law.loss(each.age[first], km))
    run, squares = np.concatenate(runs), np.square(np.concatenate(departures))
    terms, least = np.vander(run, 3, increasing=True), 2 * LEAST_NOISE**2
    parts = np.array([max(squares.mean(), least), 0, 0])
    for _ in range(4):
        expected = terms @ parts
        # The least noise is taken out first, so that the fit cannot go below it.
        target = (np.minimum(squares, MOST_SQUARES * expected) - least) / expected
        parts = optimize.nnls(terms / expected[:, None], target)[0] + (least, 0, 0)
    noise, wander, rates = parts.tolist()
    return replace(law, noise_variance=noise / 2, wander=wander / SCALE_KM, rate_variance=rates / SCALE_KM**2)
