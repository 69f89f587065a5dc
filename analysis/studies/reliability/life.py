"""How long does a wagon run before it fails, and by what law?"""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.inspections import inspected_sample
from analysis.observation.lives import Life
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate, finite
from analysis.stats.flows.pace import age_margin
from analysis.stats.laws.families import LAWS
from analysis.stats.laws.fitting import fit_if_possible
from analysis.stats.laws.summary import LawFit
from analysis.stats.lives import chebyshev
from analysis.stats.samples import Lives
from analysis.studies import cautions
from analysis.studies.components import OfComponent
from analysis.studies.inputs import LIFE_WORDS, AgeInputs, Number, choice, gamma_field, life_choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note, declare
from analysis.studies.reliability.law_labels import by_law, fit_labels
from analysis.studies.reliability.life_fit import (
    PATTERN_WORDS,
    LawInputs,
    LifeFit,
    Pattern,
    fit_lives,
    pattern,
    shape_options,
    weibull_shape,
)
from analysis.studies.reliability.life_laws import FittedLaws, Laws
from analysis.studies.reliability.screened_sample import USUAL_K, k_field
from analysis.studies.result import Result, common
from fleet import kinds

Values = Literal["life", "restoration"]
Screen = Literal["none", "chebyshev"]
MOST_COMPONENTS = 12

declare(
    warnings={
        "checks_missing": Message(
            _(
                "Cards marked as revealed by an inspection or a planned repair that is not on record: %(count)s. Their "
                "ages are taken as exact, which overstates the life. Enter those inspections as maintenance, and the "
                "repairs, for all wagons."
            ),
            asks_for=[kinds.REPAIRS],
        )
    },
    remarks={
        "trimmed_to_checks": _(
            "Many of these failures stay hidden until a check, so a wagon counts only up to its last inspection or "
            "planned repair. One that was already old when its records began counts from its first."
        )
    },
)


class _SampleInputs(AgeInputs):
    values = choice(_("Values"), "life", life=_("lives"), restoration=_("restoration times"))
    life = life_choice()
    screen = choice(_("Outliers"), "none", none=_("keep"), chebyshev=_("leave out"))
    k = k_field()


class LifeInputs(_SampleInputs, LawInputs):
    rare = ("values", "screen", "k", "more_laws", "bounds", "bootstrap", "shape")

    shape = Number(**shape_options())
    gamma = gamma_field()


@dataclass(frozen=True)
class ComponentLife(OfComponent):
    """The Weibull law of one component, whose lives the failures of the others do not end."""

    name: Annotated[str, Label(_("Name"))]
    failures: Annotated[int, Label(_("Failures"))]
    shape: Annotated[Estimate | None, Label(_("Shape"))]
    # None past the largest observed age.
    gamma_life: Annotated[float | None, Label(_("γ-percent life"), Unit.VALUES, digits=2)]
    pattern: Annotated[Pattern, Label(_("Pattern of failures"), words=PATTERN_WORDS)]


VALUE_WORDS = {"life": _("lives"), "restoration": _("restoration times")}
SCREEN_WORDS = {"none": _("none"), "chebyshev": _("by Chebyshev's inequality")}


@dataclass(frozen=True)
class LifeLaw(LifeFit, Result):
    values: Annotated[Values, Label(_("Values"), words=VALUE_WORDS)]
    life: Annotated[Life, Label(_("Life"), words=LIFE_WORDS)]
    screen: Annotated[Screen, Label(_("Screening"), words=SCREEN_WORDS)]
    k: Annotated[float, Label(_("Standard deviations, k"))]
    # With the flagged failures in, if screening left any out.
    unscreened: Annotated[Laws | None, Label(_("With the outliers"), parts=by_law(fit_labels))]
    components: Annotated[list[ComponentLife], Label(_("Components"))]

    @property
    def unscreened_fit(self) -> LawFit | None:
        return self.unscreened[self.law] if self.unscreened and self.law else None


def life_law(
    observation: Observation,
    values: Values = "life",
    life: Life = "first",
    screen: Screen = "none",
    k: float = USUAL_K,
    **options: Any,
) -> LifeLaw:
    """`options` are those of `fit_lives`."""
    confidence = observation.selection.confidence
    whole, notes = _sample(observation, values, life)
    flagged = np.zeros(whole.age.size, bool)
    if screen == "chebyshev":
        flagged[whole.failed] = chebyshev.screen(whole.age[whole.failed], k).outside
        notes.append(Note("screened", {"count": int(flagged.sum())}))
    fit = fit_lives(whole.where(~flagged), confidence, **options, of_failures=values == "life")
    if values == "life" and observation.run_error:
        margin = age_margin(observation.run_error, confidence)
        fit = replace(fit, laws={name: law and _widened(law, margin) for name, law in fit.laws.items()})
    has_bounds_alone = not fit.failures and fit.laws["weibull"] and not observation.counted.any()
    notes += ([] if has_bounds_alone else cautions.sample_notes(fit.failures, observation)) + fit.notes
    return LifeLaw(
        **vars(fit) | common(observation, notes),
        values=values,
        life=life,
        screen=screen,
        k=k,
        unscreened=_unscreened(whole, fit) if flagged.any() else None,
        components=_by_component(observation, life, fit.gamma) if values == "life" else [],
    )


def _unscreened(whole: Lives, fit: LifeFit) -> Laws:
    """Fit the same laws as `fit` has to the whole sample."""
    found = FittedLaws.of(whole, "auto", fit.laws.keys() > LAWS.keys(), fit.shape, of_failures=False)
    return found.summaries(fit.confidence, fit.gamma, fit.bounds)


def _widened(fit: LawFit, log_margin: float) -> LawFit:
    """Add the error of an estimated run to the intervals of a law's lives, shape and scale."""
    parameters = {
        name: each.widened(log_margin) if each and name not in ("mu", "sigma", "share") else each
        for name, each in fit.parameters.items()
    }
    mean, life = (each and each.widened(log_margin) for each in (fit.mean, fit.gamma_life))
    return replace(fit, parameters=parameters, mean=mean, gamma_life=life)


def checked_lives(observation: Observation, life: Life) -> tuple[Lives, list[Note]]:
    """Return the lives, as inspection data where cards are marked so, and what must be said of that."""
    found = inspected_sample(observation.service, observation.ages, observation.selection.scale, life)
    notes = [Note("checks_missing", {"count": found.unmatched})] if found.unmatched else []
    return found.lives, notes + ([Note("trimmed_to_checks")] if found.is_trimmed else [])


def _sample(observation: Observation, values: Values, life: Life) -> tuple[Lives, list[Note]]:
    if values == "life":
        lives, notes = checked_lives(observation, life)
        return lives, cautions.age_notes(observation) + notes
    hours = observation.cards.restoration_hours[observation.known(observation.cards.restoration_hours)]
    notes = [Note("no_values")] if observation.counted.any() and not hours.size else []
    if zeros := int((hours == 0).sum()):
        notes.append(Note("zero_age", {"count": zeros}))
    return Lives.complete(hours[hours > 0]), notes


def _by_component(observation: Observation, life: Life, gamma: float) -> list[ComponentLife]:
    ages, found = observation.ages, []
    component = observation.cards.component[ages.cards]
    ids, counts = np.unique(component[~np.isnan(component)], return_counts=True)
    for each in ids[np.argsort(-counts, kind="stable")][: MOST_COMPONENTS if ids.size > 1 else 0]:
        own, named = component == each, observation.components[int(each)]
        own_ages = replace(ages, segments=ages.segments.with_failures(own), cards=ages.cards[own])
        lives = inspected_sample(observation.service, own_ages, observation.selection.scale, life).lives
        shape = gamma_life = None
        if fitted := fit_if_possible("weibull", lives):
            shape, age = weibull_shape(fitted, observation.selection.confidence), fitted.law.gamma_life(gamma)
            gamma_life = finite(age) if age <= lives.age.max() else None
        meaning = pattern(shape, lives.failures)
        found.append(ComponentLife(named.name, named.name_uk or None, lives.failures, shape, gamma_life, meaning))
    return found
