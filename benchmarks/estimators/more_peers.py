"""Each peer's fits of inspection data, a threshold, a mixture and a known shape, in Relsite's parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import surpyval
from reliability import Fitters
from scipy import stats

from analysis.stats.estimate import Floats
from analysis.stats.laws.families import LawName
from analysis.stats.samples import Lives
from benchmarks.estimators.peers import Work, lifelines_fits, scipy_fits, surpyval_fits

Peers = dict[str, Work]


def inspected(name: LawName, lives: Lives) -> Peers:
    """reliability takes no inspection data."""
    starts, ends = lives.sound_until, np.where(lives.failed, lives.age, np.inf)
    positive_starts, timeline = np.maximum(starts, 1e-12), lives.age[:1]
    fits = {
        "SurPyval": surpyval_fits(*_surpyval_intervals(lives)),
        "lifelines": lifelines_fits(
            lambda fitter: fitter.fit_interval_censoring(positive_starts, ends, timeline=timeline)
        ),
        "scipy": scipy_fits(stats.CensoredData.interval_censored(starts, ends)),
    }
    return {peer: each[name] for peer, each in fits.items() if name in each}


def turnbull(lives: Lives, ages: Floats) -> Peers:
    """The curve at `ages`. Only SurPyval is asked."""
    x, flags = _surpyval_intervals(lives)
    return {"SurPyval": lambda: surpyval.Turnbull.fit(x, flags, turnbull_estimator="Kaplan-Meier").sf(ages)}


def threshold(lives: Lives) -> Peers:
    flags, sample = (~lives.failed).astype(int), _reliability_sample(lives)

    def by_surpyval() -> list[float]:
        found = surpyval.Weibull.fit(lives.age, flags, offset=True)
        return [*found.params[::-1], found.gamma]

    return {
        "SurPyval": by_surpyval,
        "reliability": lambda: _named(Fitters.Fit_Weibull_3P(**sample), "beta", "alpha", "gamma"),
    }


def mixture(lives: Lives) -> Peers:
    flags, sample = (~lives.failed).astype(int), _reliability_sample(lives)

    def in_order(share: float, first: Sequence[float], second: Sequence[float]) -> list[float]:
        return [share, *first, *second] if first[1] < second[1] else [1 - share, *second, *first]

    def by_surpyval() -> list[float]:
        found = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
        found.fit(lives.age, flags)
        return in_order(found.w[0], *found.params[:, ::-1])

    def by_reliability() -> list[float]:
        found = Fitters.Fit_Weibull_Mixture(**sample)
        return in_order(found.proportion_1, _named(found, "beta_1", "alpha_1"), _named(found, "beta_2", "alpha_2"))

    return {"SurPyval": by_surpyval, "reliability": by_reliability}


def known_shape(lives: Lives, shape: float) -> Peers:
    flags, sample = (~lives.failed).astype(int), _reliability_sample(lives)
    return {
        "SurPyval": lambda: surpyval.Weibull.fit(lives.age, flags, fixed={"beta": shape}).params[::-1],
        "reliability": lambda: _named(Fitters.Fit_Weibull_2P(**sample, force_beta=shape), "beta", "alpha"),
    }


def _surpyval_intervals(lives: Lives) -> tuple[Floats, Any]:
    return np.column_stack([lives.sound_until, lives.age]), np.where(lives.failed, 2, 1)


def _reliability_sample(lives: Lives) -> dict[str, Any]:
    ages = {"failures": lives.age[lives.failed], "right_censored": lives.age[~lives.failed]}
    return ages | {"show_probability_plot": False, "print_results": False}


def _named(found: Any, *names: str) -> list[float]:
    return [getattr(found, name) for name in names]
