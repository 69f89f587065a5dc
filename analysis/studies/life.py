"""How long does a wagon run before it fails, and by what law?"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.lives import Life, life_sample
from analysis.observation.observed import Observation
from analysis.stats import chebyshev
from analysis.stats.estimate import Estimate
from analysis.stats.kaplan_meier import kaplan_meier
from analysis.stats.plotting_positions import plotting_positions
from analysis.stats.poisson import failure_flow
from analysis.stats.power_likelihood import NoMaximumError
from analysis.stats.samples import Lives
from analysis.stats.thinning import age_grid, thinned
from analysis.stats.weibull import Bounds, Weibull, WeibullFit
from analysis.studies import cautions
from analysis.studies.inputs import AgeInputs, Number, choice, life_choice
from analysis.studies.notes import Note
from analysis.studies.result import Result, common
from analysis.studies.screening import USUAL_K

Values = Literal["life", "restoration"]
Screen = Literal["none", "chebyshev"]
USUAL_GAMMA = 90.0


class LifeInputs(AgeInputs):
    values = choice(_("Values"), "life", life=_("lives"), restoration=_("restoration times"))
    life = life_choice()
    screen = choice(_("Outliers"), "none", none=_("keep"), chebyshev=_("leave out"))
    bounds = choice(_("Intervals"), "likelihood", likelihood=_("likelihood ratio"), fisher=_("Fisher"))
    gamma = Number(0.001, 99.9999, label=_("γ, percent"), default=USUAL_GAMMA)


@dataclass(frozen=True)
class Laws:
    weibull: WeibullFit | None


@dataclass(frozen=True)
class SurvivalPoint:
    age: float
    kaplan_meier: Estimate | None
    weibull: Estimate | None


@dataclass(frozen=True)
class PaperPoint:
    age: float
    failed_share: float
    weibull: Estimate | None  # the fitted share


@dataclass(frozen=True)
class LifeLaw(Result):
    values: Values
    life: Life
    screen: Screen
    bounds: Bounds
    gamma: float
    failures: int
    suspensions: int
    late_entries: int
    largest_age: float | None
    best: Literal["weibull"] | None
    laws: Laws
    unscreened: Laws | None  # with the flagged failures in, if screening left any out
    mean_lower: float | None  # with no failures: the mean life's lower bound under the exponential law
    curve: list[SurvivalPoint]
    probability_plot: list[PaperPoint]


def life_law(
    observation: Observation,
    values: Values = "life",
    life: Life = "first",
    screen: Screen = "none",
    bounds: Bounds = "likelihood",
    gamma: float = USUAL_GAMMA,
    at: tuple[float, ...] | None = None,
) -> LifeLaw:
    confidence = observation.selection.confidence
    lives, notes = _sample(observation, values, life)
    unscreened = None
    if screen == "chebyshev":
        flagged = np.zeros(lives.age.size, bool)
        flagged[lives.failed] = chebyshev.screen(lives.age[lives.failed], USUAL_K).outside
        notes.append(Note("screened", {"count": int(flagged.sum())}))
        if flagged.any():
            whole = _weibull(lives)
            unscreened, lives = Laws(whole.fit(confidence, gamma, bounds) if whole else None), lives.where(~flagged)
    law, observed = _weibull(lives), kaplan_meier(lives)
    fit = law.fit(confidence, gamma, bounds) if law else None
    largest = float(lives.age.max(initial=0))
    ages = np.array(at) if at else age_grid(observed.ages, largest)
    fitted = law.survival(ages, confidence) if law else [None] * ages.size
    flow = None if lives.failures else failure_flow(0, float((lives.age - lives.entry).sum()), confidence)

    notes += cautions.sample_notes(lives.failures) + cautions.coverage_notes(lives.entry, lives.age)
    if lives.failures and not fit:
        notes.append(Note("no_finite_maximum"))
    if fit and (fit.mean is None or fit.mean.value is None or fit.mean.value > largest):
        notes.append(Note("extrapolated"))
    if law:
        notes += cautions.fit_notes(lives.as_segments(), law.shape)
    falls_from = np.append(1, observed.survival)[:-1][(observed.survival == 0) & (observed.ages < largest)]
    if (falls_from > cautions.NOTABLE_SHARE).any():
        notes.append(Note("survival_ends_early"))
    return LifeLaw(
        **common(observation, notes),
        values=values,
        life=life,
        screen=screen,
        bounds=bounds,
        gamma=gamma,
        failures=lives.failures,
        suspensions=lives.age.size - lives.failures,
        late_entries=int((lives.entry > 0).sum()),
        largest_age=largest or None,
        best="weibull" if fit else None,
        laws=Laws(fit),
        unscreened=unscreened,
        mean_lower=flow.inverse().lower if flow else None,
        curve=list(map(SurvivalPoint, ages.tolist(), observed.at(ages, confidence), fitted)),
        probability_plot=_paper(lives, law, confidence),
    )


def _sample(observation: Observation, values: Values, life: Life) -> tuple[Lives, list[Note]]:
    if values == "life":
        return life_sample(observation.ages, life).lives, cautions.age_notes(observation)
    hours = observation.cards.restoration_hours[observation.known(observation.cards.restoration_hours)]
    notes = [Note("no_values")] if observation.counted.any() and not hours.size else []
    if zeros := int((hours == 0).sum()):
        notes.append(Note("zero_age", {"count": zeros}))
    return Lives.complete(hours[hours > 0]), notes


def _weibull(lives: Lives) -> Weibull | None:
    with suppress(NoMaximumError):
        return Weibull(lives) if lives.failures else None
    return None


def _paper(lives: Lives, law: Weibull | None, confidence: float) -> list[PaperPoint]:
    to_entry = law and law.survival(lives.entry.min(keepdims=True), confidence)[0]
    ages, shares = plotting_positions(lives, (to_entry and to_entry.value) or 1.0)
    kept = thinned(ages.size)
    fitted = law.survival(ages[kept], confidence) if law else [None] * kept.size
    failed = [each and each.complement() for each in fitted]
    return list(map(PaperPoint, ages[kept].tolist(), shares[kept].tolist(), failed))
