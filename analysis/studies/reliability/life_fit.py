"""All that a sample of lives says, whether it comes from the records or was pasted in."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.stats.bins import round_step, whole_bins
from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.laws import classical
from analysis.stats.laws.bend import Bend, bend
from analysis.stats.laws.classical import WeibullGuess
from analysis.stats.laws.families import LAWS, LawName
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import best_law, fit_laws, has_negative_ages, law_to_rely_on
from analysis.stats.laws.summary import USUAL_GAMMA, Bounds, LawFit, summarise
from analysis.stats.lives.histogram import Bar, histogram
from analysis.stats.lives.kaplan_meier import KaplanMeier, kaplan_meier
from analysis.stats.lives.moments import Moments, moments
from analysis.stats.lives.plotting_positions import plotting_positions
from analysis.stats.samples import Lives
from analysis.stats.thinning import age_grid
from analysis.studies import cautions
from analysis.studies.inputs import choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note, declare
from analysis.studies.reliability import life_curves
from analysis.studies.reliability.law_labels import LAW_NAMES, LAW_TITLES, SHAPE_AND_SCALE, by_law, fit_labels
from analysis.studies.reliability.life_curves import PaperPoint, SurvivalPoint
from analysis.studies.reliability.life_goodness import Goodness, goodness_of
from analysis.studies.result import Noted

Pattern = Literal["early", "random", "wear", "mixed", "unknown"]
Laws = dict[LawName, LawFit | None]
VAGUE_RATIO, MOST_LISTED = 3, 40
NEARLY_CONSTANT = (0.75, 1.33)  # a Weibull shape known to lie within these

declare(
    warnings={
        "extrapolated": _("The mean life lies past the largest observed age, so it rests on the law alone."),
        "negative_ages": _("The normal law gives a part of these lives a negative length. Choose another law."),
        "mixed_modes": _(
            "The points bend on Weibull paper: the shape is %(before)s up to about %(age)s, and %(after)s from there. "
            "Mixed modes of failure do this, and no single law describes them. Fit each mode or component on its own."
        ),
        "survival_ends_early": _(
            "At some age all of the few units then observed failed, so the Kaplan–Meier curve falls to 0 and says "
            "nothing of later ages. The fitted law uses the later ages too, but cannot be checked against the curve."
        ),
    },
    remarks={
        "no_finite_maximum.some": _(
            "The laws marked “no maximum” have no best parameters for this sample: their likelihood rises without end."
        )
    },
)


class LawInputs(serializers.Serializer[Any]):
    law = choice(_("Law"), "auto", auto=_("automatic"), **LAW_NAMES)
    bounds = choice(_("Intervals"), "likelihood", likelihood=_("likelihood ratio"), fisher=_("Fisher"))
    bootstrap = choice(_("Kolmogorov's p"), "small", small=_("for small samples"), all=_("for every law (slow)"))


@dataclass(frozen=True)
class OlderMethods:
    least_squares: Annotated[WeibullGuess | None, Label(_("Least squares"), parts=SHAPE_AND_SCALE)]
    # These two need a complete sample.
    moments: Annotated[WeibullGuess | None, Label(_("Moments"), parts=SHAPE_AND_SCALE)]
    quantiles: Annotated[WeibullGuess | None, Label(_("Quantiles"), parts=SHAPE_AND_SCALE)]


BOUNDS_WORDS = {"likelihood": _("likelihood ratio"), "fisher": _("Fisher's")}
PATTERN_WORDS = {
    "early": _("early failures"),
    "random": _("random failures"),
    "wear": _("wear"),
    "mixed": _("mixed"),
    "unknown": _("not known"),
}
BEND_LABELS = {
    "age": Label(_("Life"), Unit.VALUES),
    "shape_before": Label(_("Shape before it")),
    "shape_after": Label(_("Shape after it")),
}
MOMENTS_LABELS = {
    "n": Label(_("Number of values")),
    "mean": Label(_("Mean"), Unit.VALUES),
    "sd": Label(_("Standard deviation"), Unit.VALUES),
    "cv": Label(_("Coefficient of variation")),
    "skewness": Label(_("Skewness"), decimals=2),
    "kurtosis": Label(_("Excess kurtosis"), decimals=2),
}
BAR_LABELS = {
    "start": Label(_("From"), Unit.VALUES),
    "end": Label(_("To"), Unit.VALUES),
    "failures": Label(_("Failures")),
    "density": Label(_("Density f"), Unit.PER_VALUE),
}


@dataclass(frozen=True)
class LifeFit(Noted):
    confidence: Annotated[float, Label(_("Confidence"))]
    bounds: Annotated[Bounds, Label(_("Intervals"), words=BOUNDS_WORDS)]
    gamma: Annotated[float, Label(_("Percentage γ"))]
    failures: Annotated[int, Label(_("Failures"))]
    suspensions: Annotated[int, Label(_("Suspensions"))]
    late_entries: Annotated[int, Label(_("Observed from a later age"))]
    largest_age: Annotated[float | None, Label(_("Largest observed value"), Unit.VALUES)]
    best: Annotated[LawName | None, Label(_("Best law"), words=LAW_TITLES)]
    # That of the curve and the probability plot.
    law: Annotated[LawName | None, Label(_("Law of the curves"), words=LAW_TITLES)]
    pattern: Annotated[Pattern, Label(_("Pattern of failures"), words=PATTERN_WORDS)]
    laws: Annotated[Laws, Label(_("Laws"), parts=by_law(fit_labels))]
    goodness: Annotated[dict[LawName, Goodness | None], Label(_("Goodness of fit"), parts=by_law())]
    bend: Annotated[Bend | None, Label(_("Bend of the probability plot"), parts=BEND_LABELS)]
    # With no failures: the mean life's lower bound under the exponential law.
    mean_lower: Annotated[float | None, Label(_("Lower bound of the mean life"), Unit.VALUES)]
    moments: Annotated[Moments | None, Label(_("Failures alone"), parts=MOMENTS_LABELS)]  # of the failures alone
    weibull_by: Annotated[OlderMethods, Label(_("Weibull law by other methods"))]
    curve: Annotated[list[SurvivalPoint], Label(_("Curve"))]
    probability_plot: Annotated[list[PaperPoint], Label(_("Probability plot"))]
    histogram: Annotated[list[Bar], Label(_("Histogram"), parts=BAR_LABELS)]

    @property
    def fit(self) -> LawFit | None:
        return self.laws[self.law] if self.law else None

    @property
    def is_complete(self) -> bool:
        return not (self.suspensions or self.late_entries)

    @property
    def is_small(self) -> bool:
        return self.failures < cautions.ENOUGH_FAILURES

    @property
    def is_vague(self) -> bool:
        """Whether the γ-percent life is known too loosely to be put as one figure."""
        life = self.fit and self.fit.gamma_life
        if not (life and life.lower and life.upper) or self.failures < cautions.FEW_FAILURES:
            return True
        return not 0 < life.upper / life.lower < VAGUE_RATIO or (life.value or 0) > (self.largest_age or 0)

    @property
    def ranking(self) -> list[tuple[LawName, LawFit | None, float | None, Goodness | None]]:
        """Each law with its fit, its AICc less the best one's, and its goodness. The best comes first."""
        scores = {name: fit.aicc for name, fit in self.laws.items() if fit and fit.aicc is not None}
        behind = {name: score - min(scores.values()) for name, score in scores.items()}
        order = sorted(self.laws, key=lambda name: (name != self.best, not self.laws[name], behind.get(name, np.inf)))
        return [(name, self.laws[name], behind.get(name), self.goodness[name]) for name in order]

    @property
    def round_points(self) -> list[SurvivalPoint]:
        """The curve at a few round ages, or at all that were asked for."""
        edges = whole_bins(self.largest_age, round_step(self.largest_age))[1:] if self.largest_age else ()
        return [point for point in self.curve if point.age in edges or len(self.curve) < MOST_LISTED]


def fit_lives(
    lives: Lives,
    confidence: float,
    law: LawName | Literal["auto"] = "auto",
    bounds: Bounds = "likelihood",
    gamma: float = USUAL_GAMMA,
    bootstrap: Literal["small", "all"] = "small",
    at: tuple[float, ...] | None = None,
    of_failures: bool = True,
) -> LifeFit:
    """The caller says why there are few failures or none, since it knows where the sample came from.

    Other values, such as restoration times, are not `of_failures`: their shape and its bend tell no pattern.
    """
    fits, observed, largest = fit_laws(lives), kaplan_meier(lives), float(lives.age.max(initial=0))
    best, shown = best_law(fits, lives.age.size), law_to_rely_on(fits) if law == "auto" else law
    fitted, laws = fits.get(shown) if shown else None, summaries(fits, lives, confidence, gamma, bounds)
    goodness, of_goodness = goodness_of(fits, lives, best, shown if fitted else None, bootstrap == "all")
    bent = (
        bend(lives, max(each.log_likelihood for each in fits.values())) if of_failures and "weibull" in fits else None
    )
    # Kaplan–Meier's curve starts at the earliest entry, so only the law can say how many had failed by then.
    to_entry = float(fitted.law.survival(lives.entry.min(keepdims=True))[0]) if fitted and lives.entry.min() else 1.0
    positions, failures = plotting_positions(lives, to_entry or 1.0), lives.age[lives.failed]
    sample, complete = moments(failures), lives.failed.all() and not lives.is_truncated
    flow = None if lives.failures else failure_flow(0, float((lives.age - lives.entry).sum()), confidence)
    shape = weibull.parameters["shape"] if (weibull := laws["weibull"]) and of_failures else None
    notes = _law_notes(fits, fitted, largest) + of_goodness + _bend_notes(bent) + _curve_notes(lives, observed)
    return LifeFit(
        notes=notes,
        confidence=confidence,
        bounds=bounds,
        gamma=gamma,
        failures=lives.failures,
        suspensions=lives.age.size - lives.failures,
        late_entries=int((lives.entry > 0).sum()),
        largest_age=largest or None,
        best=best,
        law=shown if fitted else None,
        pattern="mixed" if bent else pattern(shape, lives.failures),
        laws=laws,
        goodness={name: goodness.get(name) for name in LAWS},
        bend=bent,
        mean_lower=flow.inverse().lower if flow else None,
        moments=sample,
        weibull_by=OlderMethods(
            classical.by_least_squares(*positions),
            classical.by_moments(sample.mean, sample.cv) if complete and sample and sample.cv else None,
            classical.by_quantiles(failures) if complete and failures.size else None,
        ),
        curve=life_curves.curve(np.array(at) if at else age_grid(observed.ages, largest), observed, fitted, confidence),
        probability_plot=life_curves.paper(*positions, fitted, confidence),
        histogram=histogram(failures, observed, to_entry or 1.0),
    )


def summaries(fits: dict[LawName, Fitted], lives: Lives, confidence: float, gamma: float, bounds: Bounds) -> Laws:
    size = lives.age.size
    return {name: summarise(fits[name], size, confidence, gamma, bounds) if name in fits else None for name in LAWS}


def pattern(shape: Estimate | None, failures: int) -> Pattern:
    """What the interval of the Weibull shape allows one to say."""
    if failures < cautions.FEW_FAILURES or not shape or shape.lower is None:
        return "unknown"
    lower, upper = shape.lower, shape.upper or np.inf
    if lower > 1 or upper < 1:
        return "wear" if lower > 1 else "early"
    return "random" if NEARLY_CONSTANT[0] < lower and upper < NEARLY_CONSTANT[1] else "unknown"


def _law_notes(fits: dict[LawName, Fitted], shown: Fitted | None, largest: float) -> list[Note]:
    notes = []
    if 0 < len(fits) < len(LAWS):
        notes.append(Note("no_finite_maximum", case="some" if shown and "weibull" in fits else ""))
    if shown and not shown.law.mean_life() <= largest:
        notes.append(Note("extrapolated"))
    return notes + [Note("negative_ages")] * bool(shown and has_negative_ages(shown.law))


def _bend_notes(bent: Bend | None) -> list[Note]:
    if not bent:
        return []
    parts = {"before": bent.shape_before, "age": bent.age, "after": bent.shape_after}
    return [Note("mixed_modes", {name: float(f"{part:.2g}") for name, part in parts.items()})]


def _curve_notes(lives: Lives, observed: KaplanMeier) -> list[Note]:
    ends = (observed.survival == 0) & (observed.ages < observed.largest_age)
    ends_early = (np.append(1, observed.survival)[:-1][ends] > cautions.NOTABLE_SHARE).any()
    return cautions.coverage_notes(lives.entry, lives.age) + [Note("survival_ends_early")] * bool(ends_early)
