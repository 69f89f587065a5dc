"""Forecast the replacements of a part that wears out, and is renewed at each failure and each planned repair."""

import numpy as np
from scipy import integrate

from analysis.stats.estimate import Floats
from analysis.stats.forecasts.demand import Demand
from analysis.stats.forecasts.fleet_law import power_fit
from analysis.stats.forecasts.outlook import SHARES, Outlook
from analysis.stats.forecasts.renewal import renewal_function
from analysis.stats.laws.families import Law
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import best_law, fit_laws
from analysis.stats.samples import Lives, Segments
from analysis.stats.thinning import thinned

__all__ = ["renewal_law", "replacements_ahead"]

CLEARLY_LIKELIER = 3.0  # in log-likelihood: twenty times
STEPS = 24  # of the way ahead; every path of an outlook ends on one
GRID = np.linspace(0, 1, 4097)
RENEWAL_GRID = np.linspace(0, 1, 65)
UNITS_FOR_ERROR = 2000


def renewal_law(gaps: Lives, failure_ages: Floats, segments: Segments) -> Fitted | None:
    """Return the best law of the `gaps` between failures, if a renewal process fits clearly better than an NHPP.

    The renewal process must have a Weibull shape above 1, and be twenty times as likely as the power law of the unit's
    age over the same parts of `segments`. `failure_ages` are the ages at which the gaps ended.

    Source: a likelihood ratio; the threshold is Relsite's own.
    """
    begun = np.where(segments.entry == 0, 0, np.inf)
    np.minimum.at(begun, segments.failure_segment, segments.failure_age)
    seen = begun < segments.exit
    renewed = power_fit(gaps.age[gaps.failed], gaps.entry, gaps.age)
    if not renewed or getattr(renewed.law, "shape", 1) <= 1:
        return None
    aging = power_fit(failure_ages, begun[seen], segments.exit[seen])
    if not aging or renewed.log_likelihood < aging.log_likelihood + CLEARLY_LIKELIER:
        return None
    fits = fit_laws(gaps)
    best = best_law(fits, gaps.age.size)
    return fits[best] if best else None


def replacements_ahead(fitted: Fitted, outlook: Outlook, unseen: Floats) -> Demand:
    """Forecast the total replacements over `outlook` of a part whose life follows the `fitted` law.

    The outlook's ages count from the last known renewal of each unit's part, and the first `unseen` of them were not
    observed. The variance assumes Poisson chance, which is more than a wearing part has, plus the error of the fit.

    Source: the delayed renewal process; Cox, Renewal Theory (1962).
    """
    mean = float(replacements(fitted.law, outlook, unseen).sum())
    some = thinned(unseen.size, UNITS_FOR_ERROR)
    sample = Outlook(outlook.age[some], outlook.distance[some], outlook.chances[:, some])
    slopes = fitted.slopes(lambda law: np.log([replacements(law, sample, unseen[some]).sum()]))
    return Demand(mean, mean + mean**2 * float(np.square(np.nan_to_num(slopes)).sum()))


def replacements(law: Law, outlook: Outlook, unseen: Floats) -> Floats:
    """Return each unit's expected replacements: its present part's failure, then the renewal function over the rest."""
    age, distance = np.nan_to_num(outlook.age), outlook.distance
    grid = np.union1d(RENEWAL_GRID * distance.max(), RENEWAL_GRID * unseen.max())
    renewals = renewal_function(law, grid)
    steps = np.arange(STEPS + 1)[:, None] / STEPS * distance
    unfailed = _unfailed(law, age + steps, unseen, np.interp(unseen, grid, renewals))
    unfailed = np.divide(unfailed, unfailed[0], out=np.zeros_like(unfailed), where=unfailed[0] > 0)
    unfailed[0] = 1  # a part that should have failed long ago fails at once
    first = -np.diff(unfailed, axis=0)
    with_later = 1 + np.interp((steps[1:] + steps[:-1]) / 2, grid, renewals)
    ends = np.rint(SHARES * STEPS).astype(int)
    due = np.array([(first[:end] * with_later[:end][::-1]).sum(axis=0) for end in ends])
    due += np.interp(outlook.after, grid, renewals)
    return np.where(np.isnan(outlook.age), distance / law.mean_life(), outlook.mean(due))


def _unfailed(law: Law, ages: Floats, unseen: Floats, renewals: Floats) -> Floats:
    """Return the probability of no failure from `unseen` to each age, with the earlier renewals spread evenly."""
    grid = GRID * ages.max()
    area = integrate.cumulative_trapezoid(law.survival(grid), grid, initial=0)
    rate = np.divide(renewals, unseen, out=np.zeros(unseen.size), where=unseen > 0)
    return law.survival(ages) + rate * (np.interp(ages, grid, area) - np.interp(ages - unseen, grid, area))
