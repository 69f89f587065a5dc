"""The log-likelihood of any law on exact, right-censored, interval-censored and left-truncated lives.

    ln L = Σ ln f(exact failure) + Σ ln[P(after) − P(age)] + Σ ln P(suspension) − Σ ln P(entry)

A law supplies ln f and ln P with their derivatives by its parameters, and this module adds them up.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.stats.ascent import Evaluation, Maximum, maximise
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.laws.fitted import Direction
from analysis.stats.laws.law import Law
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives, Tally
from analysis.stats.thinning import thinned

NARROW = 1e-5  # of its age; across a narrower interval P loses its precision, so the density stands in
LARGE, THINNED = 5000, 400  # a sample of more distinct ages is first fitted to so many of each kind
STEP = 1e-3  # in standard errors, for the directions


@dataclass(frozen=True)
class Terms:
    """ln f or ln P at some ages, with its derivatives by the parameters."""

    values: Floats
    slopes: Floats  # a row for each parameter
    curvature: Callable[[Floats], Floats]  # the sum of the Hessians, given a weight for each age


# Given the parameters, a model returns ln f at a sample's exact failures and ln P at its `survival_ages`.
Model = Callable[[Floats], tuple[Terms, Terms]]


@dataclass(frozen=True)
class Observations:
    """Lives, grouped by how they enter the likelihood."""

    exact: Tally
    suspensions: Tally
    entries: Tally
    starts: Floats  # of the intervals in which failures lie
    ends: Floats
    counts: Floats
    constant: float = 0.0  # Σ ln width of the narrow intervals

    @classmethod
    def of(cls, lives: Lives) -> "Observations":
        if not lives.is_inspected:
            return cls(lives.failure_tally, lives.suspension_tally, lives.entry_tally, *np.empty((3, 0)))
        starts, ends = lives.sound_until.compress(lives.failed), lives.failure_ages
        wide = ends - starts > NARROW * ends
        widths = (ends - starts)[~wide]
        exact, starts, ends = Tally.of(ends[~wide] - widths / 2), starts[wide], ends[wide]
        new = np.ones(ends.size, bool)  # equal rows that follow one another, as from a count, are computed once
        new[1:] = (starts[1:] != starts[:-1]) | (ends[1:] != ends[:-1])
        first = new.nonzero()[0]
        counts, constant = np.diff(first, append=ends.size).astype(float), float(np.log(widths[widths > 0]).sum())
        return cls(exact, lives.suspension_tally, lives.entry_tally, starts[first], ends[first], counts, constant)

    @cached_property
    def survival_ages(self) -> Floats:
        return np.concatenate([self.starts, self.ends, self.suspensions.values, self.entries.values])

    @cached_property
    def survival_counts(self) -> Floats:
        """The weight of ln P at each of `survival_ages`, apart from the probability of failing in an interval."""
        return np.concatenate([self.counts, 0 * self.counts, self.suspensions.counts, -self.entries.counts])

    @cached_property
    def rough_failures(self) -> Tally:
        """The failures, with those of an interval at its middle, for a first guess. They are not in order."""
        return Tally(
            np.append(self.exact.values, (self.starts + self.ends) / 2), np.append(self.exact.counts, self.counts)
        )

    @property
    def size(self) -> int:
        """The number of ages at which a law is evaluated."""
        return self.exact.values.size + self.survival_ages.size

    def thinned(self, most: int = THINNED) -> "Observations":
        """Return a small sample with nearly the same likelihood. The least and the greatest ages stay."""
        tallies = []
        for each in (self.exact, self.suspensions, self.entries):
            kept, counts = _representatives(each.counts, most)
            tallies.append(Tally(each.values[kept], counts))
        order = np.argsort(self.ends)
        kept, counts = _representatives(self.counts[order], most)
        exact, suspensions, entries = tallies
        return Observations(exact, suspensions, entries, self.starts[order[kept]], self.ends[order[kept]], counts)

    def evaluate(self, density: Terms, survival: Terms) -> Evaluation:
        """Return ln L, its gradient and its Hessian."""
        weights, size = self.survival_counts, self.counts.size
        height = self.constant + density.values @ self.exact.counts + survival.values @ weights
        hessian = density.curvature(self.exact.counts)
        if size:
            hazards = survival.values[:size] - survival.values[size : 2 * size]
            height += np.log(-np.expm1(-hazards)) @ self.counts
            odds = 1 / np.expm1(hazards)  # of surviving the interval
            pulls, slopes = odds * self.counts, survival.slopes[:, :size] - survival.slopes[:, size : 2 * size]
            weights = np.concatenate([self.counts + pulls, -pulls, weights[2 * size :]])
            hessian = hessian - (slopes * (pulls * (1 + odds))) @ slopes.T
        gradient = density.slopes @ self.exact.counts + survival.slopes @ weights
        return float(height), gradient, hessian + survival.curvature(weights)

    def likelihood(self, model_of: Callable[["Observations"], Model]) -> Callable[[Floats], Evaluation]:
        """Return the log-likelihood as a function of the parameters."""
        model = model_of(self)
        return lambda point: self.evaluate(*model(point))

    def maximum(
        self, model_of: Callable[["Observations"], Model], start: Floats, allowed: Callable[[Floats], bool]
    ) -> Maximum:
        """Climb from `start`. A large sample starts from the maximum of its thinned copy, if that has one."""
        if self.size > LARGE:
            with suppress(NoMaximumError):
                near = maximise(self.thinned().likelihood(model_of), start, allowed)
                return maximise(self.likelihood(model_of), near.point, allowed)
        return maximise(self.likelihood(model_of), start, allowed)


def directions(found: Maximum, law_at: Callable[[Floats], Law]) -> tuple[Direction, ...]:
    """Return the independent parts of the error of a maximum. `law_at` makes the law of given parameters."""
    precisions = np.sqrt(found.information)
    shifts = STEP / np.maximum(precisions, 1)
    return tuple(
        Direction(law_at(found.point + shift * axis), law_at(found.point - shift * axis), float(shift * precision))
        for axis, shift, precision in zip(found.axes.T, shifts, precisions, strict=True)
    )


def _representatives(counts: Floats, most: int) -> tuple[Indexes, Floats]:
    """Return the indexes of some ordered values, and for each the counts of the values that are nearest to it."""
    kept = thinned(counts.size, most)
    if kept.size == counts.size:
        return kept, counts
    return kept, np.add.reduceat(counts, np.append(0, (kept[:-1] + kept[1:] + 1) // 2))
