"""The model that forecasts a fleet's failures: a power law of age, times each unit's own frailty."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.forecasts.bent_flow import BentFlow, bent_fit
from analysis.stats.forecasts.calendar_effects import Effect, recent_change
from analysis.stats.forecasts.frailty import Factors, frailty_variance
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.laws.families import Law
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import fit_law, fitted_weibull
from analysis.stats.power_likelihood import NoMaximumError, PowerLikelihood
from analysis.stats.samples import Lives, Segments

__all__ = ["FleetLaw", "Unaged"]

FEWEST_FOR_AGE = 10
SHAPES = (0.1, 10.0)  # a shape outside these comes from failures bunched at one age, and would forecast nonsense
REACH = 2  # times the largest observed age; past it the flow is held
STEEP_SHAPES = (3.0, 5.0)  # from the first to the second, the reach shrinks to the largest observed age
NOTABLE_RISE = 1.1
PRIOR_FAILURES = 5  # the weight of the whole fleet's flow in that of the exposure of unknown age
Flow = Law | BentFlow


@dataclass(frozen=True)
class Unaged:
    """Each unit's exposure and failures at an unknown age."""

    exposure: Floats
    failures: Floats
    told_by_failure: bool  # a failure's record can give the age, so this exposure lacks failures by selection

    def flow(self, segments: Segments, overall: float) -> float:
        """Return the flow of this exposure, given the `segments` of known age and the flow of all the exposure."""
        failures, exposure = self.failures.sum() + PRIOR_FAILURES, self.exposure.sum() + PRIOR_FAILURES / overall
        # A cycle that began in the period has a known age, so only those that began earlier are like these.
        like = segments.where((segments.entry > 0) & self.told_by_failure)
        pooled = (failures + like.failure_age.size) / (exposure + (like.exit - like.entry).sum())
        return float(max(failures / exposure, pooled))


class FleetLaw:
    """A power-law NHPP with gamma frailty, fitted to `segments`, whose unit indexes are below `units`.

    It needs a failure, and assumes minimal repair and a lasting frailty. With too few failures to tell how the flow
    changes with age, the flow is constant. A flow that bends shows that no power of age holds for long, so it is not
    extrapolated past the observed ages. Nor is a very steep one: that is the first wave of a wearing part, which levels
    off as the parts are renewed.

    With `unaged`, the exposure of unknown age has a constant flow of its own, and counts in the frailties. The law of
    age is then multiplied by `level`, so that the two together expect the failures that there were.

    Source: Lawless (1987), Journal of the American Statistical Association 82. The limits on extrapolation are
    Relsite's own.
    """

    def __init__(self, segments: Segments, units: int, unaged: Unaged | None = None) -> None:
        """Fit the flow first, and then the variance of the frailty."""
        unaged = unaged or Unaged(np.zeros(units), np.zeros(units), told_by_failure=False)
        self._segments, self._units, self._unaged_exposure = segments, units, unaged.exposure
        failures = segments.failure_age.size + round(unaged.failures.sum())
        self.mean_flow = failures / float((segments.exit - segments.entry).sum() + unaged.exposure.sum())
        by_age = power_fit(segments.failure_age, segments.entry, segments.exit)
        self.by_age = by_age is not None
        self.fitted = by_age or fit_law("exponential", Lives.complete(np.full(failures, 1 / self.mean_flow)))
        self.unaged_flow, self.level = self.mean_flow, 1.0
        if by_age and unaged.exposure.any():
            self.unaged_flow = unaged.flow(segments, self.mean_flow)
            left = failures - self.unaged_flow * float(unaged.exposure.sum())
            self.level = max(left, 1) / segments.failure_age.size
        self.observed = np.bincount(segments.unit, segments.by_segment(), units) + unaged.failures
        self.expected = self._expected(self.fitted.law)
        self.variance = frailty_variance(self.observed, self.expected)
        self._bent = bent_fit(segments, getattr(by_age.law, "shape", 1.0), self.dispersion) if by_age else None
        if self._bent:
            self.expected = self._expected(self.flow)
            self.variance = frailty_variance(self.observed, self.expected)

    @property
    def flow(self) -> Flow:
        return (self._bent or self.fitted).law

    @property
    def knee(self) -> float | None:
        """The age from which `shape` holds, if the flow bends."""
        return self._bent.law.knee if self._bent else None

    @property
    def shape(self) -> float:
        return getattr(self.flow, "shape", 1.0)

    @property
    def reach(self) -> float:
        """The multiple of the largest observed age up to which the law is extrapolated."""
        return 1.0 if self._bent else float(np.interp(self.shape, STEEP_SHAPES, (REACH, 1)))

    @property
    def dispersion(self) -> float:
        """The factor by which the units' differences widen the variance of the fit."""
        return 1 + self.variance * float(np.square(self.expected).sum() / self.expected.sum())

    def slopes(self, quantity: Callable[[Flow], Floats]) -> Floats:
        """Return how far the quantity moves with each independent part of the fit's error."""
        return (self._bent or self.fitted).slopes(quantity)

    def factors(self, units: Indexes, law: Flow | None = None) -> Factors:
        expected = self._expected(law) if law and self.variance else self.expected
        return Factors.given(self.observed[units], expected[units], self.variance)

    def ahead(self, outlook: Outlook, law: Flow | None = None, reach: float | None = None) -> Floats:
        """Return the failures expected on each path at a frailty of 1. An unknown age has `unaged_flow`."""
        law = law or self.flow
        farthest = (reach or self.reach) * self._segments.largest_exit
        held_flow = law.rate(np.array([farthest]))

        def accumulated(ages: Floats) -> Floats:
            return held_flow * np.maximum(ages - farthest, 0) - law.log_survival(np.minimum(ages, farthest))

        due = accumulated(outlook.age + outlook.before) - accumulated(outlook.age)
        due[:-1] += accumulated(outlook.after[:-1])
        due *= self.level
        if (ageless := np.isnan(outlook.age)).any():
            due[:, ageless] = self._unaged_flow_under(law) * outlook.distance[ageless]
        return due

    def total_ahead(
        self, outlook: Outlook, units: Indexes, law: Flow | None = None, reach: float | None = None
    ) -> float:
        return float(self.factors(units, law).mean @ outlook.mean(self.ahead(outlook, law, reach)))

    def rise_held_back(self, outlook: Outlook, units: Indexes) -> float | None:
        """Return the factor by which the forecast would grow if a steep flow went on rising; None if it is small."""
        if self._bent or self.reach == REACH:
            return None
        rising, held = self.total_ahead(outlook, units, reach=REACH), self.total_ahead(outlook, units)
        return rising / held if rising > NOTABLE_RISE * held else None

    def change_since(self, ages: Floats) -> Effect:
        """Compare the failures past these ages, one for each segment, with the law and the units' frailties."""
        segments, law = self._segments, self.flow
        ages = np.clip(ages, segments.entry, segments.exit)
        factors, at_exit = self.factors(segments.unit).mean, law.log_survival(segments.exit)
        due = factors @ (law.log_survival(ages) - at_exit)
        if due and self._unaged_exposure.any():
            # The segments may have been selected by their failures, so only the share of the later ones tells.
            due *= segments.failure_age.size / (factors @ (law.log_survival(segments.entry) - at_exit))
        return recent_change(int((segments.failure_age > ages[segments.failure_segment]).sum()), float(due))

    def _expected(self, law: Flow) -> Floats:
        expected = self.level * np.bincount(self._segments.unit, self._by_segment(law), self._units)
        if self._unaged_exposure.any():
            expected = expected + self._unaged_flow_under(law) * self._unaged_exposure
        return np.asarray(expected, float)

    def _unaged_flow_under(self, law: Flow) -> float:
        """Return `unaged_flow`, moved as far as the error of the fit moves this law."""
        if not self.by_age:
            return float(law.rate(np.ones(1))[0])
        return self.unaged_flow * float(self._by_segment(law).sum()) / self._segments.failure_age.size

    def _by_segment(self, law: Flow) -> Floats:
        return law.log_survival(self._segments.entry) - law.log_survival(self._segments.exit)


def power_fit(failure_ages: Floats, entry: Floats, exit: Floats) -> Fitted | None:
    """Return the Weibull law whose failure rate is the fitted flow, if there are enough failures to fit one."""
    if failure_ages.size >= FEWEST_FOR_AGE:
        with suppress(NoMaximumError):
            found = PowerLikelihood(failure_ages, entry, exit)
            return fitted_weibull(found) if SHAPES[0] <= found.shape <= SHAPES[1] else None
    return None
