"""Estimating the daily run of wagons whose run is measured only in part."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes, normal_quantile

__all__ = ["Paces"]

PRIOR_DAYS = 60  # a wagon measured for this long is given the mean of its own pace and that of its stratum
STRATUM_SPREAD = 0.15  # the assumed standard deviation of a stratum's mean pace about its model's, as a share
STRATA = 3
SPREAD_LIMITS = (0.3, 0.8)  # of the assumed coefficient of variation of the wagons' paces
DRIFT = 0.03  # the assumed standard error, as a share, of carrying a measured pace over to other days
AGE_SENSITIVITY = 2  # an error of the run moves a shape by about so many times as much, in simulated fleets
FEWEST_DAYS = 28  # a model that is measured for fewer wagon-days has no pace


@dataclass(frozen=True)
class Paces:
    """Empirical Bayes (credibility) estimates of each wagon's km per running day.

    A wagon's own pace is shrunk towards the mean of its stratum, and that towards the mean of its model. Wagons that
    run more also fail more, and a failure brings a measurement, so the measured wagons are the faster ones. The strata
    are therefore the wagons with no failure, with one and with more. Where a stratum has few measured wagons, its
    mean leans on the regression of pace on failures that a flow in proportion to run implies. The method assumes
    that the measured wagons of a stratum run like its other wagons.

    Source: hierarchical credibility; Bühlmann and Gisler, A Course in Credibility Theory and its Applications (2005).
    """

    daily_km: Floats  # NaN for the wagons of a model that has no pace
    own_weight: Floats  # the share of the estimate that comes from the wagon's own records
    cell: Indexes  # the wagon's model and stratum
    cell_error: Floats  # the relative standard error of the mean of the wagon's cell
    spread: Floats  # the coefficient of variation between the wagons of the wagon's model

    @classmethod
    def of(cls, km: Floats, days: Floats, failures: Indexes, model: Indexes) -> "Paces":
        """Take each wagon's measured km and running days, its number of failures, and its model, numbered from 0."""
        models = int(model.max(initial=0)) + 1
        cell, weight = model * STRATA + np.minimum(failures, STRATA - 1), days / (days + PRIOR_DAYS)
        own, everyone = np.divide(km, days, out=np.zeros(km.size), where=days > 0), np.ones(km.size)

        def mean_of(values: Floats | Indexes, weights: Floats) -> Floats:
            """Return for each wagon the weighted mean over its model."""
            with np.errstate(invalid="ignore"):
                return (np.bincount(model, weights * values, models) / np.bincount(model, weights, models))[model]

        has_pace = (np.bincount(model, days, models)[model] >= FEWEST_DAYS) & (mean_of(own, weight) > 0)
        mean = np.where(has_pace, mean_of(own, weight), np.nan)
        spread = np.clip(np.nan_to_num(np.sqrt(mean_of(np.square(own / mean - 1), weight))), *SPREAD_LIMITS)
        usual = mean_of(failures, everyone)
        variance = np.maximum(mean_of(np.square(failures - usual), everyone), usual + np.square(spread * usual))
        slope = np.divide(spread**2 * usual, variance, out=np.zeros(km.size), where=variance > 0)
        expected = 1 + slope * (failures - usual)
        expected *= mean / mean_of(expected, weight)

        measured, prior = np.bincount(cell, weight)[cell], np.square(spread / STRATUM_SPREAD)  # both in wagons
        ratio = (np.bincount(cell, weight * own)[cell] + prior * expected) / (
            np.bincount(cell, weight * expected)[cell] + prior * expected
        )
        of_model = np.square(prior / (measured + prior)) / np.maximum(np.bincount(model, weight)[model], 1e-9)
        cell_error = spread * np.sqrt(1 / (measured + prior) + of_model)
        return cls(weight * own + (1 - weight) * ratio * expected, weight, cell, cell_error, spread)

    def standard_error(self, estimated_km: Floats) -> float:
        """Return the standard error, in km, of a total to which each wagon adds so many estimated km."""
        of_cells = np.square(np.bincount(self.cell, estimated_km * (1 - self.own_weight) * self.cell_error)).sum()
        of_wagons = (np.square(estimated_km * self.spread) * (1 - 0.75 * self.own_weight)).sum()
        return math.sqrt(of_cells + of_wagons + (DRIFT * estimated_km.sum()) ** 2)


def age_margin(exposure_error: float, confidence: float) -> float:
    """Return the margin, on the log, that the error of an estimated run adds to a figure that is fitted to ages."""
    return AGE_SENSITIVITY * normal_quantile(confidence) * exposure_error
