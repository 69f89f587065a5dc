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
from analysis.stats.laws.bend import Bend
from analysis.stats.laws.classical import WeibullGuess
from analysis.stats.laws.families import LawName, law_named
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.summary import USUAL_GAMMA, Bounds, LawFit
from analysis.stats.lives.histogram import Bar, histogram
from analysis.stats.lives.kaplan_meier import KaplanMeier
from analysis.stats.lives.moments import Moments, moments
from analysis.stats.lives.plotting_positions import inspected_positions, plotting_positions
from analysis.stats.lives.turnbull import Turnbull, observed_curve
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
from analysis.studies.reliability.life_laws import FittedLaws, Laws
from analysis.studies.reliability.life_shapes import Explanation
from analysis.studies.reliability.rate_course import RateCourse, rate_course
from analysis.studies.result import Noted
from analysis.studies.switch import Switch

Pattern = Literal["early", "random", "wear", "mixed", "unknown"]
VAGUE_RATIO, MOST_LISTED = 3, 40
NEARLY_CONSTANT = (0.75, 1.33)  # a Weibull shape known to lie within these

declare(
    warnings={
        "survival_ends_early": _(
            "At some age all of the few units then observed failed, so the Kaplan–Meier curve falls to 0 and says "
            "nothing of later ages. The fitted law uses the later ages too, but cannot be checked against the curve."
        ),
    },
)


def shape_options() -> dict[str, Any]:
    """Return the declaration of the input `shape`, which the study and the calculator share."""
    hint = _("Only if it is known from elsewhere, as for a new part with few failures or none.")
    return {"least": 0.1, "most": 100, "default": None, "label": _("Known Weibull shape"), "help_text": hint}


class LawInputs(serializers.Serializer[Any]):
    law = choice(_("Law"), "auto", auto=_("automatic"), **LAW_NAMES)
    more_laws = Switch(label=_("Try a threshold and a mixture"))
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
    shape: Annotated[float | None, Label(_("Known Weibull shape"))]
    failures: Annotated[int, Label(_("Failures"))]
    inspected: Annotated[int, Label(_("Failures known only to lie between two inspections"))]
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
    explanation: Annotated[Explanation | None, Label(_("Threshold or mixture"))]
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
    def formula(self) -> tuple[str, dict[str, Estimate | None]] | None:
        """The shown law's P(t) in HTML, and the parameters that fill it."""
        return (law_named(self.law).survival_formula, self.fit.parameters) if self.law and self.fit else None

    @property
    def other_course(self) -> RateCourse | None:
        """The course of the shown law's rate, if it differs from the Weibull law's `pattern`."""
        if not self.law or self.law == "weibull" or self.pattern == "mixed" or not self.largest_age:
            return None
        if self.pattern == "unknown" and (self.is_small or self.law == "exponential"):
            return None
        law = self.fit and self.fit.as_law(self.law)
        course = rate_course(law, self.largest_age) if law else None
        return None if course and course.shows(self.pattern) else course

    @property
    def is_complete(self) -> bool:
        return not (self.suspensions or self.late_entries or self.inspected)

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
        """Each law with its fit, its AICc less the best one's (negative if its gain is unproven), and its goodness."""
        scores = {name: fit.aicc for name, fit in self.laws.items() if fit and fit.aicc is not None}
        least = scores[self.best] if self.best else 0
        behind = {name: score - least for name, score in scores.items()}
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
    more_laws: bool = False,
    shape: float | None = None,
) -> LifeFit:
    """The caller says why there are few failures or none, since it knows where the sample came from.

    Other values, such as restoration times, are not `of_failures`: their shape and its bend tell no pattern.
    """
    found, observed = FittedLaws.of(lives, law, more_laws, shape, of_failures), observed_curve(lives)
    fitted, largest, failures = found.fitted, float(lives.age.max(initial=0)), lives.failure_ages
    if "weibull" in found.fits and not found.fits["weibull"].profile:
        bounds = "fisher"
    goodness, of_goodness = goodness_of(found.fits, lives, observed, found.best, found.shown, bootstrap == "all", shape)
    # The observed curve starts at the earliest entry, so only the law can say how many had failed by then.
    to_entry = float(fitted.law.survival(lives.entry.min(keepdims=True))[0]) if fitted and lives.entry.min() else 1.0
    if isinstance(observed, Turnbull):
        positions, sample = inspected_positions(observed, to_entry or 1.0), None
    else:
        positions, sample = plotting_positions(lives, to_entry or 1.0), moments(failures)
    complete = sample and lives.failed.all() and not lives.is_truncated
    flow = None if lives.failures else failure_flow(0, float((lives.age - lives.entry).sum()), confidence)
    ages = np.array(at) if at else age_grid(np.union1d(observed.falls_from, observed.ages), largest)
    return LifeFit(
        notes=found.notes + of_goodness + _curve_notes(lives, observed),
        confidence=confidence,
        bounds=bounds,
        gamma=gamma,
        shape=shape,
        failures=lives.failures,
        inspected=int(lives.inspected.sum()),
        suspensions=lives.age.size - lives.failures,
        late_entries=int((lives.entry > 0).sum()),
        largest_age=largest or None,
        best=found.best,
        law=found.shown,
        pattern=_pattern_of(found, confidence, bounds) if of_failures else "unknown",
        laws=found.summaries(confidence, gamma, bounds),
        goodness={name: goodness.get(name) for name in found.names},
        bend=found.bend,
        explanation=found.explanation,
        mean_lower=flow.inverse().lower if flow else None,
        moments=sample,
        weibull_by=OlderMethods(
            classical.by_least_squares(*positions),
            classical.by_moments(sample.mean, sample.cv) if complete and sample and sample.cv else None,
            classical.by_quantiles(failures) if complete else None,
        ),
        curve=life_curves.curve(ages, observed, fitted, confidence),
        probability_plot=life_curves.paper(*positions, fitted, confidence),
        histogram=histogram(failures, observed, to_entry or 1.0),
    )


def weibull_shape(fitted: Fitted | None, confidence: float, bounds: Bounds = "likelihood") -> Estimate | None:
    if fitted and fitted.profile and bounds == "likelihood":
        return fitted.profile.likelihood_shape(confidence)
    return fitted.parameters(confidence)["shape"] if fitted else None


def _pattern_of(found: FittedLaws, confidence: float, bounds: Bounds) -> Pattern:
    """A given shape is no evidence, so the pattern rests on the estimated one. Past a threshold the rate has risen."""
    if found.explanation:
        return "wear" if found.explanation.cause == "threshold" else "mixed"
    return (
        "mixed" if found.bend else pattern(weibull_shape(found.free_weibull, confidence, bounds), found.lives.failures)
    )


def pattern(shape: Estimate | None, failures: int) -> Pattern:
    """What the interval of the Weibull shape allows one to say."""
    if failures < cautions.FEW_FAILURES or not shape or shape.lower is None:
        return "unknown"
    lower, upper = shape.lower, shape.upper or np.inf
    if lower > 1 or upper < 1:
        return "wear" if lower > 1 else "early"
    return "random" if NEARLY_CONSTANT[0] < lower and upper < NEARLY_CONSTANT[1] else "unknown"


def _curve_notes(lives: Lives, observed: KaplanMeier) -> list[Note]:
    ends = (observed.survival == 0) & (observed.ages < observed.largest_age)
    ends_early = (np.append(1, observed.survival)[:-1][ends] > cautions.NOTABLE_SHARE).any()
    return cautions.coverage_notes(lives.entry, lives.age) + ([Note("survival_ends_early")] if ends_early else [])
