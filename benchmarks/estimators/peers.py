"""Each peer's fits, with the answers in Relsite's parameters.

A fit is prepared before it is timed, so putting the data in the peer's form costs it nothing.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import lifelines
import numpy as np
import surpyval
from reliability import Fitters
from scipy import stats

from analysis.stats.estimate import Floats
from analysis.stats.laws.families import LawName
from analysis.stats.samples import Lives, Segments

Work = Callable[[], Sequence[float]]
Fits = dict[LawName, Work]
OPTIMISERS = ("TNC", "L-BFGS-B")  # reliability's default, and its other one that uses gradients


def life_fits(lives: Lives) -> Iterator[tuple[str, Fits]]:
    yield "SurPyval", surpyval_fits(lives.age, (~lives.failed).astype(int))
    for optimiser in OPTIMISERS:
        yield f"reliability, {optimiser}", _reliability(lives, optimiser)
    timeline = lives.age[:1]  # or it would also tabulate its curves at every age
    yield "lifelines", lifelines_fits(lambda fitter: fitter.fit(lives.age, lives.failed, timeline=timeline))
    yield "scipy", scipy_fits(stats.CensoredData.right_censored(lives.age, ~lives.failed))


def weibull_intervals(lives: Lives, confidence: float, gamma: float) -> Work:
    """Likelihood-ratio bounds of the shape, scale, mean and γ-percent life. Of the peers, only SurPyval has them."""
    suspended, options = (~lives.failed).astype(int), {"alpha_ci": 1 - confidence, "method": "lr"}

    def work() -> list[float]:
        model = surpyval.Weibull.fit(lives.age, suspended)
        bounds = [model.param_cb(name, **options) for name in ("beta", "alpha")]
        bounds += [model.mean_cb(**options), model.quantile_cb(1 - gamma / 100, **options)]
        return np.concatenate(bounds, axis=None).tolist()

    return work


def recurrent(segments: Segments, ages: Floats, confidence: float) -> Work:
    """The power law's B and ln A; then the mean cumulative function at `ages`, with its robust bounds."""
    x = np.append(segments.failure_age, segments.exit)
    units = np.append(segments.unit[segments.failure_segment], segments.unit)
    ends = (np.arange(x.size) >= segments.failure_age.size).astype(int)

    def work() -> list[float]:
        scale, b = surpyval.CrowAMSAA.fit(x, units, ends).params
        curve = surpyval.NonParametricCounting.fit(x, units, ends)
        bounds = np.asarray(curve.mcf_cb(ages, alpha_ci=1 - confidence))
        return [b, -b * math.log(scale), *np.column_stack([curve.mcf(ages), bounds]).ravel()]

    return work


def surpyval_fits(ages: Floats, censoring: Any) -> Fits:
    def fit(law: Any, **options: float) -> Any:
        return law.fit(ages, censoring, **options).params

    return {
        "weibull": lambda: fit(surpyval.Weibull)[::-1],
        "exponential": lambda: 1 / fit(surpyval.Exponential),
        "lognormal": lambda: fit(surpyval.LogNormal),
        "normal": lambda: fit(surpyval.Normal),
        "truncated_normal": lambda: fit(surpyval.Normal, tl=0),
        "gamma": lambda: fit(surpyval.Gamma) ** [1, -1],
    }


def _reliability(lives: Lives, optimiser: str) -> Fits:
    sample = {"failures": lives.age[lives.failed], "right_censored": lives.age[~lives.failed]}

    def fit(fitter: Any, *names: str) -> list[float]:
        found = fitter(**sample, optimizer=optimiser, show_probability_plot=False, print_results=False)
        return [getattr(found, name) for name in names]

    return {
        "weibull": partial(fit, Fitters.Fit_Weibull_2P, "beta", "alpha"),
        "exponential": partial(fit, Fitters.Fit_Exponential_1P, "Lambda_inv"),
        "lognormal": partial(fit, Fitters.Fit_Lognormal_2P, "mu", "sigma"),
        "normal": partial(fit, Fitters.Fit_Normal_2P, "mu", "sigma"),
        "gamma": partial(fit, Fitters.Fit_Gamma_2P, "beta", "alpha"),
    }


def lifelines_fits(fitted: Callable[[Any], Any]) -> Fits:
    def fit(fitter: Any, *names: str) -> list[float]:
        found = fitted(fitter())
        return [getattr(found, name) for name in names]

    return {
        "weibull": partial(fit, lifelines.WeibullFitter, "rho_", "lambda_"),
        "exponential": partial(fit, lifelines.ExponentialFitter, "lambda_"),
        "lognormal": partial(fit, lifelines.LogNormalFitter, "mu_", "sigma_"),
    }


def scipy_fits(sample: Any) -> Fits:
    def lognormal() -> list[float]:
        sigma, _, median = stats.lognorm.fit(sample, floc=0)
        return [math.log(median), sigma]

    return {
        "weibull": lambda: stats.weibull_min.fit(sample, floc=0)[::2],
        "exponential": lambda: stats.expon.fit(sample, floc=0)[1:],
        "lognormal": lognormal,
        "normal": lambda: stats.norm.fit(sample),
        "gamma": lambda: stats.gamma.fit(sample, floc=0)[::2],
    }
