"""Maximum likelihood for a law that has a location and a spread, on ages or on their logs.

For a given spread the likelihood has one peak in the location, which Newton's method finds. That leaves a search in
one dimension, which can neither wander along a ridge nor mistake a slope that never ends for a maximum.
"""

import math
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from analysis.stats.laws.errors import Errors as Errors
from analysis.stats.laws.errors import LogGammaErrors as LogGammaErrors
from analysis.stats.laws.errors import NormalErrors as NormalErrors
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.inspected import InspectedFit
from analysis.stats.laws.law import Law, require_spread
from analysis.stats.newton import NoMaximumError, crossing
from analysis.stats.samples import Lives, Tally

STEP = 1e-3  # of the log spread, for its derivatives; and in standard errors, for the directions
LAST_STEP = 1e-6  # of the location, in spreads: a Newton step this short is taken without a check
ROUGH = 1e-3  # a tolerance for which the groups below may stand in for the sample
GROUPS = 100  # a large sample is first fitted in so many groups of neighbouring values
ROUNDING = 16 * sys.float_info.epsilon  # of a log-likelihood's second difference, as a share of the size of its terms
LAST_RISE = 0.01  # a search that ends with more log-likelihood than this to gain has not converged


@dataclass(frozen=True)
class Peak:
    """The best location for one spread."""

    place: float
    height: float
    curvature: float
    rounding: float
    inside: bool  # False if the likelihood still rose at a limit


@dataclass(frozen=True)
class Ridge:
    """The peaks at one spread and at a step to either side of it, which give the profile likelihood's derivatives."""

    log_spread: float
    behind: Peak
    middle: Peak
    ahead: Peak

    @property
    def slope(self) -> float:
        return (self.ahead.height - self.behind.height) / (2 * STEP)

    @property
    def curvature(self) -> float:
        return (self.ahead.height - 2 * self.middle.height + self.behind.height) / STEP**2

    @property
    def drift(self) -> float:
        """How the best location moves with the log of the spread."""
        return (self.ahead.place - self.behind.place) / (2 * STEP)

    @property
    def is_top(self) -> bool:
        """Whether this is a true maximum, and not a plateau on which rounding makes small peaks."""
        inside = self.behind.inside and self.middle.inside and self.ahead.inside
        curved = self.middle.curvature < 0 and self.curvature < -self.middle.rounding / STEP**2
        return inside and curved and self.slope**2 < -2 * self.curvature * LAST_RISE

    def is_near(self, other: "Ridge", tolerance: float) -> bool:
        shift = (self.middle.place - other.middle.place) / math.exp(self.log_spread)
        return math.hypot(shift, self.log_spread - other.log_spread) <= tolerance


class Likelihood:
    """The log-likelihood. Failures enter through their sufficient statistics, so only the other lives take time."""

    def __init__(self, errors: Errors, failures: Tally, suspensions: Tally, entries: Tally) -> None:
        self._errors, self._failures = errors, failures.total
        self._centre, self._scatter = errors.sufficient(failures)
        self._values = np.concatenate([suspensions.values, entries.values])
        self._counts = np.concatenate([suspensions.counts, -entries.counts])
        self._sizes = np.abs(self._counts)
        self._least = float(self._values.min(initial=failures.values[0]))
        self._most = float(self._values.max(initial=failures.values[-1]))

    def top(self, tolerance: float, near: Ridge | None = None) -> Ridge:
        """Climb the ridge, from a place near its top if one is known."""
        ridges = [near] if near else []

        def slopes(log_spread: float) -> tuple[float, float]:
            ridges.append(self._ridge(log_spread, ridges[-1] if ridges else None))
            return ridges[-1].slope, ridges[-1].curvature

        guess = min(max(math.sqrt(2 * self._scatter), (self._most - self._centre) / 2), 2)
        least, most = map(math.log, self._errors.spreads)
        start = near.log_spread if near else math.log(guess)
        if crossing(slopes, start, (least, most), tolerance, growth=1) is None or not ridges[-1].is_top:
            raise NoMaximumError
        return ridges[-1]

    def _ridge(self, log_spread: float, last: Ridge | None) -> Ridge:
        start, drift = self._centre, 0.0
        if last:
            drift = last.drift
            start = last.middle.place + drift * min(max(log_spread - last.log_spread, -0.3), 0.3)
        middle = self._peak(math.exp(log_spread), start)
        behind = self._peak(math.exp(log_spread - STEP), middle.place - drift * STEP)
        ahead = self._peak(math.exp(log_spread + STEP), 2 * middle.place - behind.place)
        return Ridge(log_spread, behind, middle, ahead)

    def _peak(self, spread: float, start: float) -> Peak:
        tried, near = [], LAST_STEP * min(spread, 1)

        def slopes(location: float) -> tuple[float, float]:
            of_failure = self._errors.log_density(np.array(self._centre - location), spread)
            of_others = self._errors.log_survival(self._values - location, spread)
            height, slope, curvature = (
                self._failures * float(each) + float(others @ self._counts)
                for each, others in zip(of_failure, of_others, strict=True)
            )
            step = -slope / curvature if abs(slope) < -curvature * near else 0
            height += slope * step / 2 - self._failures * self._scatter / spread**2
            size = self._failures * abs(float(of_failure[0])) - float(of_others[0] @ self._sizes)
            tried.append((location + step, height, curvature, ROUNDING * size))
            return slope, curvature

        reach = self._errors.reach(spread)
        inside = crossing(slopes, start, (self._least - reach, self._most + 5 * reach), near, spread) is not None
        return Peak(*tried[-1], inside)


def fit_on_ages(
    errors: Errors, lives: Lives, law_at: Callable[[float, float], Law], tolerance: float, truncated_at_zero: bool
) -> Fitted:
    """Fit a law whose ages are a location plus `errors`. `law_at` makes the law of a location and a spread."""
    if lives.is_inspected:
        return InspectedFit(errors, lives, on_logs=False, truncated_at_zero=truncated_at_zero).fitted(law_at)
    unit, tallies = _scaled_tallies(lives, lives.entry_tally_from_zero if truncated_at_zero else lives.entry_tally)
    fitted = fit_location(errors, tallies, lambda place, spread: law_at(place * unit, spread * unit), tolerance)
    return replace(fitted, log_likelihood=fitted.log_likelihood - lives.failures * math.log(unit))


def fit_on_logs(errors: Errors, lives: Lives, law_at: Callable[[float, float], Law], tolerance: float) -> Fitted:
    """Fit a law whose log ages are a location plus `errors`. `law_at` makes the law of a location and a spread."""
    if lives.is_inspected:
        return InspectedFit(errors, lives, on_logs=True).fitted(law_at)
    unit, tallies = _scaled_tallies(lives, lives.entry_tally)
    logs, log_unit = [each.mapped(np.log) for each in tallies], math.log(unit)
    fitted = fit_location(errors, logs, lambda place, spread: law_at(place + log_unit, spread), tolerance)
    log_ages = float(logs[0].values @ logs[0].counts) + lives.failures * log_unit
    return replace(fitted, log_likelihood=fitted.log_likelihood - log_ages)


def _scaled_tallies(lives: Lives, entries: Tally) -> tuple[float, list[Tally]]:
    """Return the largest age, and the failures, suspensions and entries divided by it."""
    require_spread(lives)
    unit = float(np.abs(lives.age).max())
    tallies = (lives.failure_tally, lives.suspension_tally, entries)
    return unit, [each.mapped(lambda ages: ages / unit) for each in tallies]


@np.errstate(all="ignore")
def fit_location(
    errors: Errors, tallies: Sequence[Tally], law_at: Callable[[float, float], Law], tolerance: float
) -> Fitted:
    """Fit a location and a spread to `tallies`: the failures, the suspensions and the entries.

    Their values should span about 1. `law_at` makes the law of a location and a spread. The log-likelihood is that of
    the values as they are given.
    """
    top = _top(errors, *tallies, tolerance=tolerance)
    place, spread, shift = top.middle.place, math.exp(top.log_spread), STEP / math.sqrt(-top.middle.curvature)
    by_location = Direction(law_at(place + shift, spread), law_at(place - shift, spread), STEP)
    by_spread = Direction(
        law_at(top.ahead.place, spread * math.exp(STEP)),
        law_at(top.behind.place, spread / math.exp(STEP)),
        STEP * math.sqrt(-top.curvature),
    )
    return Fitted(law_at(place, spread), top.middle.height, (by_location, by_spread))


def _top(errors: Errors, failures: Tally, *others: Tally, tolerance: float) -> Ridge:
    """Find the maximum, starting from a fit to groups. A rough fit stops there if finer groups give the same answer."""

    def in_groups(groups: int) -> Likelihood:
        return Likelihood(errors, failures, *(each.coarse(groups) for each in others))

    near = None
    if sum(each.values.size for each in others) > 20 * GROUPS:
        with suppress(NoMaximumError):
            near = in_groups(GROUPS).top(tolerance)
            if tolerance >= ROUGH and (finer := in_groups(3 * GROUPS).top(tolerance, near)).is_near(near, tolerance):
                return finer
    return Likelihood(errors, failures, *others).top(tolerance, near)
