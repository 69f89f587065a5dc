"""How much more often a unit fails when its thinnest wheel is thin."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Flags, Floats

__all__ = ["ThinWheelRisk", "fit_risk"]

KNEES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)  # the shares of the units that may lie under the knee
FLOOR_SHARE = 0.01
FEWEST_FAILURES = 20
CLEAR_GAIN = 10.0  # twice the log-likelihood that the thickness must add
LARGEST_LOG_FACTOR = 6.0


@dataclass(frozen=True)
class ThinWheelRisk:
    """A factor of the hazard that is level above the `knee`, and grows with each mm under it, down to the `floor`."""

    knee: float
    floor: float
    log_level: float
    log_per_mm: float

    def factor(self, thickness: Floats) -> Floats:
        """Return the factor for each thickness, and 1 for NaN."""
        depth = self.knee - np.clip(thickness, self.floor, self.knee)
        return np.asarray(np.nan_to_num(np.exp(self.log_level + self.log_per_mm * depth), nan=1))


def fit_risk(thickness: Floats, hazard: Floats, failed: Flags) -> ThinWheelRisk | None:
    """Fit the factor to units whose `thickness` was known before it was seen whether they `failed`.

    `hazard` is each unit's cumulative hazard over that time, as forecast without its wheels. The result is None with
    under 20 failures, or unless thinner wheels clearly failed more.

    Source: landmark analysis (van Houwelingen, 2007, Scandinavian Journal of Statistics 34), here as a binary
    regression with a complementary log-log link. The thresholds are Relsite's own.
    """
    known = ~np.isnan(thickness) & (hazard > 0)
    thickness, hazard, failed = thickness[known], hazard[known], failed[known]
    if failed.sum() < FEWEST_FAILURES:
        return None

    def fitted(depth: Floats) -> optimize.OptimizeResult:
        def loss(factors: Floats) -> tuple[float, Floats]:
            due = hazard * np.exp(factors[0] + factors[1] * depth)
            chance = -np.expm1(-due)
            slopes = np.where(failed, -due * (1 - chance) / chance, due)
            return float(due[~failed].sum() - np.log(chance[failed]).sum()), np.array([slopes.sum(), slopes @ depth])

        bounds = [(-LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR), (0, LARGEST_LOG_FACTOR)]
        return optimize.minimize(loss, np.zeros(2), jac=True, method="L-BFGS-B", bounds=bounds)

    floor, found = float(np.quantile(thickness, FLOOR_SHARE)), None
    to_beat = fitted(np.zeros(thickness.size)).fun - CLEAR_GAIN / 2
    for knee in np.quantile(thickness, KNEES).tolist():
        if not math.isclose(knee, floor):
            fit = fitted((knee - np.clip(thickness, floor, knee)) / (knee - floor))
            if fit.fun < to_beat:
                found, to_beat = ThinWheelRisk(knee, floor, float(fit.x[0]), float(fit.x[1]) / (knee - floor)), fit.fun
    return found
