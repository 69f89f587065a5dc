"""Does each model meet its required indicators, and if that cannot be told yet, how much more must be observed?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _
from scipy import special

from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.laws.fitting import fit_if_possible
from analysis.stats.laws.summary import USUAL_GAMMA, summarise
from analysis.stats.lives.turnbull import observed_curve
from analysis.stats.samples import Lives, unwatched
from analysis.stats.verdicts.requirement import Verdict, flow_growth, interval_growth, judged
from analysis.studies import cautions, notes
from analysis.studies.asking import for_each_model
from analysis.studies.inputs import Inputs
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.reliability.indicators import Indicators, indicators
from analysis.studies.reliability.life import checked_lives
from analysis.studies.result import Result, common
from fleet import clock, kinds

Indicator = Literal["flow_per_km", "mtbf_km", "k_g", "k_tv", "gamma_life_km"]

notes.declare(
    warnings={
        "no_requirements": Message(
            _("No indicator is required yet. Enter the required ones on the wagon model's page."),
            asks_for=[kinds.MODELS],
        ),
        "other_cards": _(
            "Requirements are set for the ordinary failures of the whole wagon, and this selection counts other cards. "
            "Do not quote these verdicts."
        ),
        "odd_gamma": _(
            "The γ-percent life of %(model)s is left undecided: its γ must be a percentage above 1 and below 100, such "
            "as 90. Correct it on the wagon model's page."
        ),
        "law_unconfirmed": _(
            "The γ-percent life of %(model)s is left undecided: the Weibull law gives a verdict that the share of "
            "wagons seen to reach the required run does not bear out."
        ),
    },
)


INDICATOR_WORDS = {
    "flow_per_km": _("failure flow, per km"),
    "mtbf_km": _("MTBF, km"),
    "k_g": _("Availability K_G"),
    "k_tv": _("Technical utilisation K_TV"),
    "gamma_life_km": _("γ-percent life, km"),
}
VERDICT_WORDS = {"met": _("met"), "not_met": _("not met"), "undecided": _("undecided")}


@dataclass(frozen=True)
class Requirement:
    model: Annotated[str, Label(_("Model"))]
    indicator: Annotated[Indicator, Label(_("Indicator"), words=INDICATOR_WORDS)]
    gamma: Annotated[float | None, Label(_("Percentage γ"))]
    required: Annotated[float, Label(_("Required"))]
    actual: Annotated[Estimate | None, Label(_("Actual"))]
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]
    # If undecided: the further observation that would decide it, should the figure stay as it is.
    more_km: Annotated[float | None, Label(_("Run still needed to decide"), Unit.KM)]
    # Of the wagons now in service.
    more_years: Annotated[float | None, Label(_("Time still needed to decide"), Unit.YEARS)]


@dataclass(frozen=True)
class ModelRequirements:
    requirements: list[Requirement]
    notes: list[Note]

    @property
    def not_met(self) -> list[Requirement]:
        return [each for each in self.requirements if each.verdict == "not_met"]

    @property
    def undecided(self) -> list[Requirement]:
        return [each for each in self.requirements if each.verdict == "undecided"]


@dataclass(frozen=True)
class Requirements(Result):
    met: Annotated[int, Label(_("Requirements met"))]
    not_met: Annotated[int, Label(_("Requirements not met"))]
    undecided: Annotated[int, Label(_("Requirements undecided"))]
    requirements: Annotated[list[Requirement], Label(_("Requirements"))]  # those not met first


def requirements(observation: Observation) -> Requirements:
    models, selection = for_each_model(model_requirements, observation), observation.selection
    order = ["not_met", "undecided", "met"]
    rows = sorted((row for each in models for row in each.requirements), key=lambda row: order.index(row.verdict))
    said = cautions.run_notes(observation) if rows else [Note("no_requirements")]
    said += {note.code + str(note.parts): note for each in models for note in each.notes}.values()
    if rows and (selection.component or selection.fault_code or selection.purpose != Inputs.usual_purpose):
        said.append(Note("other_cards"))
    not_met, undecided, met = (sum(row.verdict == verdict for row in rows) for verdict in order)
    return Requirements(**common(observation, said), met=met, not_met=not_met, undecided=undecided, requirements=rows)


def model_requirements(observation: Observation, figures: Indicators | None = None) -> ModelRequirements:
    """Check one model's requirements. `figures` are its indicators, if they are already calculated."""
    model = observation.models[0]
    required = (model.required_flow_per_km, model.required_mtbf_km, model.required_k_g, model.required_k_tv)
    rows: list[Requirement] = []
    said: list[Note] = []
    if any(each is not None for each in required):
        figures = figures or indicators(observation)
        rows += [*_of_flow(observation, figures), *_of_coefficients(observation, figures)]
        said += [note for note in figures.notes if note.code == "no_restoration_times" and any(required[2:])]
    if model.required_gamma_life_km is not None:
        rows.append(_of_life(observation, model.required_gamma_life_km, said))
    return ModelRequirements(rows, said)


def _row(
    observation: Observation,
    indicator: Indicator,
    required: float,
    actual: Estimate | None,
    verdict: Verdict,
    growth: float | None,
    gamma: float | None = None,
) -> Requirement:
    service, more_km, more_years = observation.service, None, None
    if growth and verdict == "undecided":
        more_km = (growth - 1) * float(service.run_km.sum()) or None
        period_end = clock.last_moment_of(observation.selection.to).timestamp()
        serving = int((service.windows.present & (service.windows.end > period_end)).sum())
        days = service.windows.days if indicator in ("k_g", "k_tv") else service.days_with_run
        more_years = (growth - 1) * float(days.sum()) / serving / clock.YEAR_DAYS if serving else None
    return Requirement(observation.models[0].name, indicator, gamma, required, actual, verdict, more_km, more_years)


def _of_flow(observation: Observation, figures: Indicators) -> Iterator[Requirement]:
    """Check the flow and the MTBF by the robust interval, since the exact one would make the verdict too sure."""
    model, flow = observation.models[0], figures.flow_per_km_robust or figures.flow_per_km

    def growth(most: float) -> float | None:
        if flow and flow != figures.flow_per_km:
            return interval_growth(flow, most, math.log)
        return flow_growth(figures.failures_on_run, most * figures.run_km, observation.selection.confidence)

    if (most := model.required_flow_per_km) is not None:
        yield _row(observation, "flow_per_km", most, flow, judged(flow, most, at_least=False), growth(most))
    if (least := model.required_mtbf_km) is not None:
        mtbf, needed = flow and flow.inverse(), growth(1 / least) if least else None
        yield _row(observation, "mtbf_km", least, mtbf, judged(mtbf, least, at_least=True), needed)


def _of_coefficients(observation: Observation, figures: Indicators) -> Iterator[Requirement]:
    model = observation.models[0]
    asked: dict[Indicator, float | None] = {"k_g": model.required_k_g, "k_tv": model.required_k_tv}
    for (indicator, least), actual in zip(asked.items(), (figures.k_g, figures.k_tv), strict=True):
        if least is not None:
            growth = interval_growth(actual, least, special.logit) if actual and least < 1 else None
            yield _row(observation, indicator, least, actual, judged(actual, least, at_least=True), growth)


def _of_life(observation: Observation, least: float, said: list[Note]) -> Requirement:
    """The run to the first failure since the build or an overhaul, by the Weibull law."""
    model, confidence = observation.models[0], observation.selection.confidence
    gamma = USUAL_GAMMA if model.required_gamma is None else model.required_gamma
    lives, of_checks = checked_lives(observation, "first")
    if not 1 < gamma < 100:  # 0.9 is a slip for 90, and any wagon would meet it
        said.append(Note("odd_gamma", {"model": model.name}))
        return _row(observation, "gamma_life_km", least, None, "undecided", None, gamma)
    said += cautions.first_cycle_notes(observation) + of_checks
    fitted = fit_if_possible("weibull", lives)
    actual = summarise(fitted, lives.age.size, confidence, gamma).gamma_life if fitted else None
    actual = actual or _life_without_law(lives, gamma, confidence)
    verdict = judged(actual, least, at_least=True)
    growth = interval_growth(actual, least, math.log) if actual else None
    if verdict != "undecided" and not _borne_out(lives, least, gamma, verdict):
        verdict = "undecided"
        said.append(Note("law_unconfirmed", {"model": model.name}))
    return _row(observation, "gamma_life_km", least, actual, verdict, growth, gamma)


def _life_without_law(lives: Lives, gamma: float, confidence: float) -> Estimate | None:
    """If enough lives, watched from 0, all passed an age before any failure, the γ-percent life is at least that."""
    enough = math.ceil(math.log((1 - confidence) / 2) / math.log(gamma / 100))
    passed = np.sort(np.minimum(lives.age[lives.entry == 0], lives.sound_until[lives.failed].min(initial=np.inf)))
    return Estimate(None, float(passed[-enough])) if passed.size >= enough else None


def _borne_out(lives: Lives, least: float, gamma: float, verdict: Verdict) -> bool:
    """Tell whether the Kaplan–Meier share that reaches the required age lies on the verdict's side of γ.

    Ages at which no wagon was watched can only hide failures, so they stand in the way of "met" alone.
    """
    curve = observed_curve(lives)
    # A step between two inspections may fall anywhere in between, so it counts against either verdict.
    fallen = (curve.ages if verdict == "not_met" else curve.falls_from) < least
    reached = 100 * float(curve.survival[fallen].min(initial=1))
    if verdict == "not_met":
        return reached < gamma
    unseen = unwatched(np.minimum(lives.entry, least), np.minimum(lives.age, least))
    return reached >= gamma and curve.largest_age >= least and unseen <= cautions.NOTABLE_SHARE * least
