"""Which laws are fitted to a sample, and which of them is shown."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext_lazy as _

from analysis.stats.laws.bend import LEAST_FAILURES, Bend, bend
from analysis.stats.laws.families import LAWS, MORE_LAWS, LawName
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import best_law, fit_laws, has_negative_ages, law_to_rely_on
from analysis.stats.laws.known_shape import fit_known_shape, known_shape_bounds, shape_p_value
from analysis.stats.laws.more_laws import contenders, fit_more_laws
from analysis.stats.laws.summary import Bounds, LawFit, summarise
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives
from analysis.studies import cautions
from analysis.studies.notes import Note, declare
from analysis.studies.reliability.life_shapes import Explanation, explain, shape_notes

Laws = dict[LawName, LawFit | None]
CONTRADICTED_P = 0.05

declare(
    warnings={
        "extrapolated": _("The mean life lies past the largest observed age, so it rests on the law alone."),
        "negative_ages": _("The normal law gives a part of these lives a negative length. Choose another law."),
        "shape_contradicted": _(
            "The failures contradict the given shape: by themselves they give about %(shape)s. Leave the shape blank "
            "to estimate it."
        ),
        "no_finite_maximum.inspected": _(
            "These inspections do not determine a law: its likelihood has no maximum. Failures must have been found "
            "at two or more ages, with some units known to be sound between them."
        ),
    },
    remarks={
        "no_finite_maximum.some": _(
            "The laws marked “no maximum” have no best parameters for this sample: their likelihood rises without end."
        ),
        "no_finite_maximum.weibull_3": _(
            "The three-parameter Weibull law has no fit: its likelihood has no peak with a threshold above 0 and a "
            "shape above 1."
        ),
        "no_finite_maximum.weibull_mixture": _(
            "The mixture has no fit: its likelihood has no peak at which each part rests on five failures or more."
        ),
        "shape_given": _("The Weibull shape was given. The intervals take it as exact, and are right only if it is."),
    },
)


@dataclass(frozen=True)
class FittedLaws:
    lives: Lives
    names: tuple[LawName, ...]  # the laws that were asked for
    fits: dict[LawName, Fitted]  # those of them that have a maximum
    free_weibull: Fitted | None  # with its shape estimated, even if one is given
    shape: float | None
    best: LawName | None
    shown: LawName | None  # None if the law that was asked for has no fit
    bend: Bend | None
    explanation: Explanation | None
    doubts_threshold: bool  # whether the threshold law is best or shown, with no proof of a failure-free period

    @classmethod
    def of(
        cls, lives: Lives, law: LawName | Literal["auto"], more_laws: bool, shape: float | None, of_failures: bool
    ) -> "FittedLaws":
        """The threshold law and the mixture are also tried unasked, to explain a bend, but are then not listed.

        The test for a bend needs exact ages, so inspection data with enough failures are always tried.
        """
        usual, bent = fit_laws(lives), None
        names = (*LAWS, *MORE_LAWS) if more_laws or law in MORE_LAWS else tuple(LAWS)
        may_bend = of_failures and "weibull" in usual and lives.failures >= LEAST_FAILURES
        if may_bend and not lives.is_inspected:
            bent = bend(lives, max(each.log_likelihood for each in usual.values()))
        tries_more = len(names) > len(LAWS) or bent or (may_bend and lives.is_inspected)
        tried = usual | fit_more_laws(lives) if tries_more else usual
        explanation = explain(lives, tried, bent) if tries_more and of_failures else None
        fits = {name: tried[name] for name in names if name in tried}
        ranked, shown = contenders(fits), law_to_rely_on(usual)
        if explanation and explanation.law in fits:
            shown = explanation.law
        if shape and lives.failures:
            fits, ranked = (_with_known_shape(each, lives, shape) for each in (fits, ranked))
            shown = "weibull"
        shown = shown if law == "auto" else law
        best = best_law(ranked, lives.age.size)
        shown = shown if shown in fits else None
        doubted = (
            of_failures and "weibull_3" in (best, shown) and not (explanation and explanation.cause == "threshold")
        )
        return cls(lives, names, fits, usual.get("weibull"), shape, best, shown, bent, explanation, doubted)

    @property
    def fitted(self) -> Fitted | None:
        return self.fits[self.shown] if self.shown else None

    def summaries(self, confidence: float, gamma: float, bounds: Bounds) -> Laws:
        size = self.lives.age.size
        laws: Laws = dict.fromkeys(self.names)
        laws |= {name: summarise(fitted, size, confidence, gamma, bounds) for name, fitted in self.fits.items()}
        if self.shape and size and not self.lives.failures:
            laws["weibull"] = known_shape_bounds(self.lives, self.shape, confidence, gamma)
        return laws

    @property
    def notes(self) -> list[Note]:
        notes = self._missing_notes()
        if self.fitted and not self.fitted.law.mean_life() <= self.lives.age.max():
            notes.append(Note("extrapolated"))
        if self.fitted and has_negative_ages(self.fitted.law):
            notes.append(Note("negative_ages"))
        if self.doubts_threshold:
            notes.append(Note("threshold_unproven"))
        if self.shape:
            notes += [Note("shape_given"), *self._contradiction_notes()]
        return notes + shape_notes(self.bend, self.explanation, self.shown)

    def _missing_notes(self) -> list[Note]:
        missing = [name for name in self.names if name not in self.fits and self.lives.failures]
        cases: list[str] = [name for name in missing if name in MORE_LAWS]
        if len(missing) > len(cases):
            serious = "inspected" if self.lives.is_inspected else ""
            cases.insert(0, "some" if self.shown and "weibull" in self.fits else serious)
        return [Note("no_finite_maximum", case=case) for case in cases]

    def _contradiction_notes(self) -> list[Note]:
        known, free = self.fits.get("weibull"), self.free_weibull
        if not (known and free) or self.lives.failures < cautions.FEW_FAILURES:
            return []
        if shape_p_value(known, free) >= CONTRADICTED_P:
            return []
        return [Note("shape_contradicted", {"shape": float(f"{vars(free.law)['shape']:.2g}")})]


def _with_known_shape(fits: dict[LawName, Fitted], lives: Lives, shape: float) -> dict[LawName, Fitted]:
    others: dict[LawName, Fitted] = {name: fitted for name, fitted in fits.items() if name != "weibull"}
    with suppress(NoMaximumError):
        return {"weibull": fit_known_shape(lives, shape), **others}
    return others
