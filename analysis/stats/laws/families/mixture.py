"""The mixture of two Weibull laws, for a weak share of units among sound ones."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.ascent import Maximum, maximise
from analysis.stats.estimate import Estimate, Floats
from analysis.stats.laws.errors import ExtremeValueErrors
from analysis.stats.laws.families.weibull import Weibull, weibull_at
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.inspected import Axis
from analysis.stats.laws.law import TOLERANCE, Law
from analysis.stats.laws.likelihood import Model, Observations, Terms, directions
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives, Tally

LEAST_A_PART = 5  # failures
SPLITS = (0.06, 0.25, 0.5, 0.75, 0.94)  # the shares of the failures that the first part starts with
MOST_SEARCHED, THINNED = 1500, 200  # a sample of more distinct ages is searched on so many of each kind
LARGEST_LOG_ODDS = 15.0
LOG_PRECISIONS = 4.0  # either way from a part's first guess; further up, it is closing in on a few equal ages
BISECTIONS = 56
ERRORS = ExtremeValueErrors()


@dataclass(frozen=True)
class WeibullMixture(Law):
    """The two-component mixed Weibull distribution: `share` of the units follow the law of the smaller scale.

    Its likelihood grows without bound as one part closes in on a single failure. The fit is therefore the highest
    local maximum, from six starts, at which each part accounts for at least five failures.

    Source: Kao (1959), Technometrics 1; McLachlan and Peel, Finite Mixture Models (2000), on spurious maxima.
    """

    name = "weibull_mixture"
    survival_formula = (
        "%(share)s · exp(−(t / %(scale_1)s)<sup>%(shape_1)s</sup>) + "
        "(1 − %(share)s) · exp(−(t / %(scale_2)s)<sup>%(shape_2)s</sup>)"
    )
    mean_formula = (
        "%(share)s · %(scale_1)s · Γ(1 + 1/%(shape_1)s) + (1 − %(share)s) · %(scale_2)s · Γ(1 + 1/%(shape_2)s)"
    )
    log_paper = True
    clear_gain = 15.0

    share: float
    shape_1: float
    scale_1: float
    shape_2: float
    scale_2: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        if lives.failures < 2 * LEAST_A_PART:
            raise NoMaximumError
        sample = Observations.of(lives)
        searched = sample.thinned(THINNED) if sample.size > MOST_SEARCHED else sample
        maxima = []
        for search, start in _starts(searched):
            with suppress(NoMaximumError):
                maxima.append((search, maximise(searched.likelihood(search.model_of), start, search.is_allowed)))
        for search, found in sorted(maxima, key=lambda each: -each[1].height):
            with suppress(NoMaximumError):
                if searched is sample:
                    return search.fitted(found, sample)
                exact = maximise(sample.likelihood(search.model_of), found.point, search.is_allowed)
                return search.fitted(exact, sample)
        raise NoMaximumError

    @property
    def parts(self) -> tuple[Weibull, Weibull]:
        return Weibull(self.shape_1, self.scale_1), Weibull(self.shape_2, self.scale_2)

    def paper_law(self) -> Law:
        return self.parts[1]

    def _mixed(self, first: Floats, second: Floats) -> Floats:
        return np.logaddexp(math.log(self.share) + first, math.log1p(-self.share) + second)

    def _log_survival(self, ages: Floats) -> Floats:
        first, second = (part.log_survival(ages) for part in self.parts)
        failed = -self.share * np.expm1(first) - (1 - self.share) * np.expm1(second)
        return np.where(failed < 0.5, np.log1p(-failed), self._mixed(first, second))

    def _log_density(self, ages: Floats) -> Floats:
        return self._mixed(*(part.log_density(ages) for part in self.parts))

    def _age_at(self, log_survival: Floats) -> Floats:
        """The age lies between those of the two parts, so bisection on its log finds it."""
        low, high = np.sort([np.log(part.age_at(log_survival)) for part in self.parts], axis=0)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            is_early = self._log_survival(np.exp(middle)) > log_survival
            low, high = np.where(is_early, middle, low), np.where(is_early, high, middle)
        return np.exp((low + high) / 2)

    def _mean(self) -> float:
        first, second = (part.mean_life() for part in self.parts)
        return self.share * first + (1 - self.share) * second


@dataclass(frozen=True)
class _FittedMixture(Fitted):
    def parameters(self, confidence: float) -> dict[str, Estimate | None]:
        """The share's interval is on its log odds, so that it stays between 0 and 1."""

        def log_odds(law: Law) -> Floats:
            assert isinstance(law, WeibullMixture)
            return special.logit([law.share])

        share = Estimate(*(float(special.expit(each[0])) for each in self._bounded(log_odds, confidence)))
        return super().parameters(confidence) | {"share": share}


@dataclass(frozen=True)
class _Search:
    """The parameters are the log odds of the first part, and then each part's two on its own axis."""

    axes: tuple[Axis, Axis]

    def model_of(self, sample: Observations) -> Model:
        first, second = (axis.model(ERRORS, sample) for axis in self.axes)

        def model(point: Floats) -> tuple[Terms, Terms]:
            (density_1, survival_1), (density_2, survival_2) = first(point[1:3]), second(point[3:])
            return _mixed_terms(point[0], density_1, density_2), _mixed_terms(point[0], survival_1, survival_2)

        return model

    def is_allowed(self, point: Floats) -> bool:
        return bool(abs(point[0]) < LARGEST_LOG_ODDS and max(abs(point[2]), abs(point[4])) < LOG_PRECISIONS)

    def fitted(self, found: Maximum, sample: Observations) -> Fitted:
        """Raises NoMaximumError if a part accounts for too few failures."""
        first, second = self._parts(found.point)
        order = 1 if first.scale <= second.scale else -1

        def law_at(point: Floats) -> WeibullMixture:
            early, late = self._parts(point)[::order]
            share = float(special.expit(order * point[0]))
            return WeibullMixture(share, early.shape, early.scale, late.shape, late.scale)

        law = law_at(found.point)
        if min(_failures_by_part(law, sample)) < LEAST_A_PART - 1e-3:
            raise NoMaximumError
        return _FittedMixture(law, found.height, directions(found, law_at))

    def _parts(self, point: Floats) -> list[Weibull]:
        halves = zip(self.axes, (point[1:3], point[3:]), strict=True)
        return [weibull_at(*axis.location_and_spread(ERRORS, half)) for axis, half in halves]


def _mixed_terms(log_odds: float, first: Terms, second: Terms) -> Terms:
    """Return ln(share·e^first + (1 − share)·e^second) with its derivatives."""
    share, log_share = special.expit(log_odds), special.log_expit(log_odds)
    own, other = first.values + log_share, second.values + (log_share - log_odds)
    values = np.logaddexp(own, other)
    own, other = np.exp(own - values), np.exp(other - values)  # the probabilities of belonging to each part
    slopes = np.concatenate([[own - share], first.slopes * own, second.slopes * other])

    def curvature(weights: Floats) -> Floats:
        contrast = np.concatenate([[np.ones(values.size)], first.slopes, -second.slopes])
        hessian = (contrast * (weights * own * other)) @ contrast.T
        hessian[0, 0] -= share * (1 - share) * weights.sum()
        hessian[1:3, 1:3] += first.curvature(weights * own)
        hessian[3:, 3:] += second.curvature(weights * other)
        return hessian

    return Terms(values, slopes, curvature)


def _starts(sample: Observations) -> Iterator[tuple[_Search, Floats]]:
    """Yield starts that give the early failures to one part, and one that gives the middle ones to a narrow part."""
    order = np.argsort(sample.rough_failures.values)
    ages, counts = sample.rough_failures.values[order], sample.rough_failures.counts[order]
    ranks, suspended = (np.cumsum(counts) - counts / 2) / counts.sum(), sample.suspensions
    largest = float(suspended.values.max(initial=ages[-1]))
    for own in (*(ranks < split for split in SPLITS), np.abs(ranks - 0.5) < 0.25):
        if own.all() or not own.any():
            continue
        first, second = Tally(ages[own], counts[own]), Tally(ages[~own], counts[~own])
        later = float(suspended.counts[suspended.values > first.values[-1]].sum())
        # An axis reaches a little past its part's last failure, so that failures of one age still have a scatter.
        axes = Axis.around(first, 1.2 * first.values[-1], True), Axis.around(second, 1.2 * largest, True)
        log_odds, location = math.log(first.total / (second.total + later)), math.log1p(later / second.total)
        yield _Search(axes), np.array([log_odds, 0.5, 0, 0.5 + location, 0])


@np.errstate(all="ignore")
def _failures_by_part(law: WeibullMixture, sample: Observations) -> tuple[float, float]:
    """Return the expected number of the sample's failures that belong to each part."""

    def log_chances(each: Law) -> Floats:
        at_start = each.log_survival(sample.starts)
        inside = at_start + np.log(-np.expm1(each.log_survival(sample.ends) - at_start))
        return np.append(each.log_density(sample.exact.values), inside)

    shares = np.nan_to_num(law.share * np.exp(log_chances(law.parts[0]) - log_chances(law)))
    own = float(shares @ sample.rough_failures.counts)
    return own, sample.rough_failures.total - own
