"""The life laws, by name. Each gives its own functions of age and fits itself."""

from typing import Literal

from analysis.stats.laws.families.exponential import Exponential
from analysis.stats.laws.families.gamma import Gamma
from analysis.stats.laws.families.mixture import WeibullMixture
from analysis.stats.laws.families.normal import Lognormal, Normal, TruncatedNormal
from analysis.stats.laws.families.threshold import ThresholdWeibull
from analysis.stats.laws.families.weibull import Weibull
from analysis.stats.laws.law import Law

__all__ = [
    "LAWS",
    "MORE_LAWS",
    "Exponential",
    "Gamma",
    "Law",
    "LawName",
    "Lognormal",
    "Normal",
    "ThresholdWeibull",
    "TruncatedNormal",
    "Weibull",
    "WeibullMixture",
]

LawName = Literal[
    "weibull", "exponential", "lognormal", "normal", "truncated_normal", "gamma", "weibull_3", "weibull_mixture"
]

# Of two laws that fit equally well, the earlier is preferred.
LAWS: dict[LawName, type[Law]] = {
    law.name: law for law in (Weibull, Exponential, Lognormal, Normal, TruncatedNormal, Gamma)
}
# These have more parameters, and are fitted only on request or to explain a bend.
MORE_LAWS: dict[LawName, type[Law]] = {law.name: law for law in (ThresholdWeibull, WeibullMixture)}


def law_named(name: LawName) -> type[Law]:
    """Return the class of the law called `name`. Raises ValueError if there is none."""
    laws = LAWS | MORE_LAWS
    if name not in laws:
        raise ValueError(f"Unknown life law {name!r}. The laws are: {', '.join(laws)}.")
    return laws[name]
