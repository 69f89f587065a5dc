"""Estimating the daily run of wagons whose run is measured only in part."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes

PRIOR_DAYS = 60  # a wagon measured for this long is given the mean of its own pace and that of its stratum
STRATUM_SPREAD = 0.15  # the assumed standard deviation of a stratum's mean pace about its model's, as a share
LEAST_SPREAD = 0.3  # the least assumed coefficient of variation of the wagons' paces
DRIFT = 0.03  # the assumed standard error, as a share, of carrying a measured pace over to other days
FEWEST_DAYS = 28  # a model that is measured for fewer wagon-days has no pace


@dataclass(frozen=True)
class Paces:
    """Empirical Bayes (credibility) estimates of each wagon's km per running day.

    A wagon's own pace is shrunk towards the mean of its stratum, and that towards the mean of its model, as in
    Bühlmann and Straub's hierarchical credibility model. Strata let the caller allow for how a wagon came to be
    measured. The method assumes that the measured wagons of a stratum run like its other wagons.
    """

    daily_km: Floats  # NaN for the wagons of a model that has no pace
    own_weight: Floats  # the share of the estimate that comes from the wagon's own records
    cell: Indexes  # the wagon's model and stratum
    cell_error: Floats  # the relative standard error of each cell's mean
    spread: Floats  # the coefficient of variation between the wagons of the wagon's model

    @classmethod
    def of(cls, km: Floats, days: Floats, model: Indexes, stratum: Indexes) -> "Paces":
        """Take each wagon's measured km and running days, and its model and stratum, both numbered from 0."""
        strata = int(stratum.max(initial=0)) + 1
        cell, weight = model * strata + stratum, days / (days + PRIOR_DAYS)
        own = np.divide(km, days, out=np.zeros(km.size), where=days > 0)
        cells = (int(model.max(initial=0)) + 1) * strata
        with np.errstate(invalid="ignore", divide="ignore"):
            wagons = np.bincount(model, weight, cells // strata)
            mean = np.bincount(model, weight * own, wagons.size) / wagons
            mean[(np.bincount(model, days, wagons.size) < FEWEST_DAYS) | (mean <= 0)] = np.nan
            squares = np.bincount(model, weight * np.square(own / mean[model] - 1), wagons.size) / wagons
        spread = np.fmax(np.sqrt(squares), LEAST_SPREAD)
        of_cell, measured = np.arange(cells) // strata, np.bincount(cell, weight, cells)
        prior = np.square(spread / STRATUM_SPREAD)[of_cell]  # in wagons
        cell_mean = (np.bincount(cell, weight * own, cells) + prior * mean[of_cell]) / (measured + prior)
        from_model = (prior / (measured + prior)) ** 2 / np.maximum(wagons, 1e-9)[of_cell]
        cell_error = spread[of_cell] * np.sqrt(1 / (measured + prior) + from_model)
        return cls(weight * own + (1 - weight) * cell_mean[cell], weight, cell, cell_error, spread[model])

    def standard_error(self, estimated_km: Floats) -> float:
        """Return the standard error, in km, of a total to which each wagon adds so many estimated km."""
        borrowed = np.bincount(self.cell, estimated_km * (1 - self.own_weight), self.cell_error.size)
        of_cells = np.square(borrowed * self.cell_error)[borrowed > 0].sum()
        of_wagons = (np.square(estimated_km * self.spread) * (1 - 0.75 * self.own_weight)).sum()
        return math.sqrt(of_cells + of_wagons + (DRIFT * estimated_km.sum()) ** 2)
