"""The mean life, the γ-percent life and the mean cost of a life, from the Kaplan–Meier curve."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, normal_quantile
from analysis.stats.lives.kaplan_meier import kaplan_meier
from analysis.stats.samples import Lives, at_risk

__all__ = ["Resource", "cost_of_a_life", "resource"]

FEWEST_ENDED = 3
ROUNDING = 1e-12
MOST_LEFT = 0.2  # of the curve at the largest age, for its area to pass as the mean


@dataclass(frozen=True)
class Resource:
    """The nonparametric mean life and γ-percent life."""

    mean: Estimate | None = None
    at_least: float | None = None  # the area so far, where too many lives are unfinished for a mean
    gamma_life: Estimate | None = None


def resource(lives: Lives, gamma: float, confidence: float) -> Resource:
    """Estimate the restricted mean of `lives`, and the age that `gamma` percent survive, with no law assumed.

    The mean is the area under the Kaplan–Meier curve up to the largest age, and is given if the curve falls to 0.2. The
    γ-percent life is where the curve first falls to γ, and its bounds are where the curve's bounds do.

    Source: Kaplan and Meier (1958), for the mean; Brookmeyer and Crowley (1982), Biometrics 38, for the bounds.
    """
    curve = kaplan_meier(lives)
    if lives.failures < FEWEST_ENDED or (curve.survival[curve.ages < curve.largest_age] == 0).any():
        return Resource()  # with late entry, the few that were observed early can end the curve for all
    areas = np.append(1, curve.survival) * np.diff(np.concatenate([[0], curve.ages, [curve.largest_age]]))
    area = float(areas.sum())
    value, lower, upper = (
        next(iter(curve.ages[np.nan_to_num(heights) <= gamma / 100 + ROUNDING].tolist()), None)
        for heights in curve.bounded(curve.ages, confidence)
    )
    gamma_life = Estimate(value, lower, upper) if value else None
    if curve.survival[-1] > MOST_LEFT:
        return Resource(None, area, gamma_life)
    alive = curve.survival > 0
    later = (area - np.cumsum(areas)[:-1])[alive]
    margin = normal_quantile(confidence) * math.sqrt(np.square(later) @ np.diff(curve.greenwood[alive], prepend=0))
    return Resource(Estimate(area, area / math.exp(margin / area), area * math.exp(margin / area)), None, gamma_life)


def cost_of_a_life(lives: Lives, ages: Floats, costs: Floats) -> float:
    """Estimate the mean total cost of one life, from the `costs` that were seen at `ages` among censored `lives`.

    A plain cost per unit of age would be too low, because unfinished lives show only their young, cheap part. Censoring
    is assumed independent of the costs.

    Source: Ghosh and Lin (2000), Biometrics 56.
    """
    curve = kaplan_meier(lives)
    reaching = np.append(1, curve.survival)[np.searchsorted(curve.ages, ages)]
    return float((costs * reaching / at_risk(lives.entry, lives.age, ages)).sum())
