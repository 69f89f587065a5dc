"""A fitted law beside the lives themselves, point by point."""

from dataclasses import dataclass
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.laws.fitted import Fitted
from analysis.stats.lives.kaplan_meier import KaplanMeier
from analysis.stats.thinning import thinned
from analysis.studies.labels import Label, Unit


@dataclass(frozen=True)
class SurvivalPoint:
    age: Annotated[float, Label(_("Value"), Unit.VALUES)]
    kaplan_meier: Annotated[Estimate | None, Label(_("Observed"))]  # Turnbull's, for inspection data
    # P, Q, f and λ of the fitted law.
    survival: Annotated[Estimate | None, Label(_("Probability of no failure P"))] = None
    failed: Annotated[Estimate | None, Label(_("Probability of failure Q"))] = None
    density: Annotated[Estimate | None, Label(_("Density f"), Unit.PER_VALUE)] = None
    rate: Annotated[Estimate | None, Label(_("Failure rate λ"), Unit.PER_VALUE)] = None


@dataclass(frozen=True)
class PaperPoint:
    age: Annotated[float, Label(_("Value"), Unit.VALUES)]
    failed_share: Annotated[float, Label(_("Share that failed"))]
    fitted_share: Annotated[Estimate | None, Label(_("Share by the law"))] = None


def curve(ages: Floats, observed: KaplanMeier, fitted: Fitted | None, confidence: float) -> list[SurvivalPoint]:
    functions = (fitted.survival, fitted.failed, fitted.density, fitted.rate) if fitted else ()
    columns = [function(ages, confidence) for function in functions]
    return list(map(SurvivalPoint, ages.tolist(), observed.at(ages, confidence), *columns))


def paper(ages: Floats, failed_shares: Floats, fitted: Fitted | None, confidence: float) -> list[PaperPoint]:
    kept = thinned(ages.size)
    columns = [fitted.failed(ages[kept], confidence)] if fitted else []
    return list(map(PaperPoint, ages[kept].tolist(), failed_shares[kept].tolist(), *columns))
