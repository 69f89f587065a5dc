"""A fitted law beside the lives themselves, point by point."""

from dataclasses import dataclass

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.laws.fitted import Fitted
from analysis.stats.lives.kaplan_meier import KaplanMeier
from analysis.stats.thinning import thinned


@dataclass(frozen=True)
class SurvivalPoint:
    age: float
    kaplan_meier: Estimate | None
    survival: Estimate | None = None  # P, Q, f and λ of the fitted law
    failed: Estimate | None = None
    density: Estimate | None = None
    rate: Estimate | None = None


@dataclass(frozen=True)
class PaperPoint:
    age: float
    failed_share: float
    fitted_share: Estimate | None = None


def curve(ages: Floats, observed: KaplanMeier, fitted: Fitted | None, confidence: float) -> list[SurvivalPoint]:
    functions = (fitted.survival, fitted.failed, fitted.density, fitted.rate) if fitted else ()
    columns = [function(ages, confidence) for function in functions]
    return list(map(SurvivalPoint, ages.tolist(), observed.at(ages, confidence), *columns))


def paper(ages: Floats, failed_shares: Floats, fitted: Fitted | None, confidence: float) -> list[PaperPoint]:
    kept = thinned(ages.size)
    columns = [fitted.failed(ages[kept], confidence)] if fitted else []
    return list(map(PaperPoint, ages[kept].tolist(), failed_shares[kept].tolist(), *columns))
