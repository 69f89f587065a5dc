"""Chebyshev's screening of a sample, whether it comes from the records or was pasted in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.laws.fitting import fit_if_possible
from analysis.stats.laws.summary import USUAL_GAMMA, LawFit, summarise
from analysis.stats.lives import chebyshev
from analysis.stats.samples import Lives
from analysis.stats.thinning import thinned
from analysis.studies.inputs import Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note
from analysis.studies.reliability.law_labels import fit_labels
from analysis.studies.result import Noted

USUAL_K, K_LIMITS = 3.0, (1, 100)
MOST_LISTED = 200


@dataclass(frozen=True)
class Outlier:
    value: Annotated[float, Label(_("Value"), Unit.VALUES)]
    card: Annotated[int | None, Label(_("Card's id"))] = None  # its id
    number: Annotated[str | None, Label(_("Wagon number"))] = None  # its wagon's
    place: Annotated[int | None, Label(_("Number in order"))] = None  # in a pasted sample, from 1


@dataclass(frozen=True)
class RankedValue:
    rank: Annotated[int, Label(_("Rank"))]
    value: Annotated[float, Label(_("Value"), Unit.VALUES)]
    scaled: Annotated[float | None, Label(_("Scaled to [0, 1]"))]  # to [0, 1]; None if all values are equal


@dataclass(frozen=True)
class BothFits:
    """The Weibull law, with the outliers and without them."""

    gamma: Annotated[float, Label(_("Percentage γ"))]
    whole: Annotated[LawFit | None, Label(_("With the outliers"), parts=fit_labels("weibull"))]
    screened: Annotated[LawFit | None, Label(_("Without the outliers"), parts=fit_labels("weibull"))]


@dataclass(frozen=True)
class ScreenedSample(Noted):
    confidence: Annotated[float, Label(_("Confidence"))]
    k: Annotated[float, Label(_("Standard deviations, k"))]
    n: Annotated[int, Label(_("Number of values"))]
    mean: Annotated[float | None, Label(_("Mean"), Unit.VALUES)]
    sd: Annotated[float | None, Label(_("Standard deviation"), Unit.VALUES)]
    lower: Annotated[float | None, Label(_("Lower limit"), Unit.VALUES)]
    upper: Annotated[float | None, Label(_("Upper limit"), Unit.VALUES)]
    least_share_inside: Annotated[float, Label(_("Least share inside the limits"))]
    outliers: Annotated[list[Outlier], Label(_("Outliers"))]
    fits: Annotated[BothFits | None, Label(_("Weibull law"))]  # if there are outliers
    points: Annotated[list[RankedValue], Label(_("Values in rising order"))]

    @property
    def farthest(self) -> list[Outlier]:
        return sorted(self.outliers, key=lambda each: -abs(each.value - (self.mean or 0)))[:MOST_LISTED]


def k_field() -> Number:
    return Number(*K_LIMITS, label=_("Limit k, in standard deviations"), default=USUAL_K)


def screen_sample(
    sample: Lives,
    k: float,
    confidence: float,
    name_outliers: Callable[[Floats, Indexes], list[Outlier]],
    without: Callable[[Indexes], Lives] | None = None,
) -> ScreenedSample:
    """The failures are screened, and the suspensions serve the fits. `name_outliers` gets their values and places.

    `without` gives the sample that would be left once the outliers at these places are dealt with. By default their
    lives are simply dropped.
    """
    places = np.flatnonzero(sample.failed)
    places = places[np.argsort(sample.age[places], kind="stable")]
    values = sample.age[places]
    found, spread = chebyshev.screen(values, k), float(np.ptp(values)) if values.size else 0
    too_few, flagged = values.size < chebyshev.least_size(k), places[found.outside]

    def others(dropped: Indexes) -> Lives:
        return sample.where(~np.isin(np.arange(sample.age.size), dropped))

    return ScreenedSample(
        notes=[Note("too_few_to_screen", {"least": chebyshev.least_size(k)})] if too_few else [],
        confidence=confidence,
        k=k,
        n=values.size,
        mean=found.mean,
        sd=found.sd,
        lower=found.lower,
        upper=found.upper,
        least_share_inside=1 - 1 / k**2,
        outliers=name_outliers(sample.age[flagged], flagged),
        fits=_both_fits(sample, (without or others)(flagged), confidence) if flagged.size and values[0] >= 0 else None,
        points=[
            RankedValue(place + 1, float(values[place]), float(values[place] - values[0]) / spread if spread else None)
            for place in thinned(values.size).tolist()
        ],
    )


def _both_fits(sample: Lives, rest: Lives, confidence: float) -> BothFits:
    def weibull(lives: Lives) -> LawFit | None:
        fitted = fit_if_possible("weibull", lives)
        return summarise(fitted, lives.age.size, confidence) if fitted else None

    return BothFits(USUAL_GAMMA, *(weibull(each.where(each.age > 0)) for each in (sample, rest)))
