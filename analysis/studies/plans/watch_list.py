"""Which wagons are the most likely to fail next?"""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.wheels import FLANGE, RIM
from analysis.stats.estimate import finite
from analysis.stats.forecasts.capture import in_top
from analysis.stats.wheels.risk import ThinWheelRisk
from analysis.studies import notes
from analysis.studies.cautions import sample_notes
from analysis.studies.inputs import choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.plans.backtest import TOP, Backtest, backtest, trials
from analysis.studies.plans.chances import Chances, chances
from analysis.studies.plans.planning import joined
from analysis.studies.plans.rankings import Ranking, Rankings, Risks
from fleet import kinds

Reason = Literal["history", "age", "daily_run", "model", "wheels", "none"]
REASONS: tuple[Reason, ...] = ("history", "age", "daily_run", "model", "wheels", "none")
NOTABLE_FACTOR = 1.1

notes.declare(
    warnings={
        "no_better_than_age": _(
            "On these records the list has not done better than taking the oldest wagons, or than drawing lots, by "
            "more than chance explains. Do not prefer it to the simpler rule."
        ),
        "not_backtested": Message(
            _(
                "The list could not be tried: the later half of the period has too few failures. Do not rely on its "
                "order until more cards are entered."
            ),
            asks_for=[kinds.CARDS],
        ),
        "miscalibrated": _(
            "In the backtest the chances added up to %(expected)s failing wagons, and %(failed)s failed. A law that "
            "fits poorly, a new fault or cards not yet entered would do this. Trust the order more than the chances."
        ),
    },
    remarks={
        "wheels_not_used": _(
            "The wheel measurements do not change this list: in the earlier months, wagons with thin wheels did not "
            "clearly fail more, or too few measured wagons failed to tell."
        )
    },
)


class WatchListInputs(planning.ForecastInputs):
    horizon = choice(_("Days ahead"), "90", **{"30": "30", "90": "90"})
    limit = planning.limit_field()


REASON_WORDS = {
    "history": _("its own history"),
    "age": _("age"),
    "daily_run": _("daily run"),
    "model": _("model"),
    "wheels": _("its wheels"),
    "none": _("none"),
}


@dataclass(frozen=True)
class WatchedWagon:
    """The six factors multiply to the wagon's expected failures, over those of the selection's mean wagon."""

    rank: Annotated[int, Label(_("Rank"))]
    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    model: Annotated[str, Label(_("Model"))]
    chance: Annotated[float, Label(_("Chance of failure"), Unit.CHANCE)]
    reason: Annotated[Reason, Label(_("Main reason"), words=REASON_WORDS)]
    age: Annotated[float | None, Label(_("Age"), Unit.AGE)]
    daily_km: Annotated[float | None, Label(_("Daily run"), Unit.KM)]
    failures: Annotated[int, Label(_("Failures"))]
    expected_failures: Annotated[float, Label(_("Failures that the law expected so far"))]
    history_factor: Annotated[float, Label(_("Factor of its own history"))]
    age_factor: Annotated[float, Label(_("Factor of age"))]
    daily_run_factor: Annotated[float, Label(_("Factor of daily run"))]
    model_factor: Annotated[float, Label(_("Factor of the model"))]
    flange_factor: Annotated[float, Label(_("Factor of the thinnest flange"))]
    rim_factor: Annotated[float, Label(_("Factor of the thinnest rim"))]
    # As forecast for 15 days ahead.
    flange_mm: Annotated[float | None, Label(_("Thinnest flange"), _("mm"), decimals=1)]
    rim_mm: Annotated[float | None, Label(_("Thinnest rim"), _("mm"), decimals=1)]


@dataclass(frozen=True)
class WheelRisk:
    knee_mm: Annotated[float, Label(_("Thickness under which failures grow"), _("mm"), decimals=1)]
    factor_per_mm: Annotated[float, Label(_("Factor for each mm under it"), decimals=2)]
    factor_above: Annotated[float, Label(_("Factor above it"), decimals=2)]


@dataclass(frozen=True)
class ModelLaw:
    model: Annotated[str, Label(_("Model"))]
    wagons: Annotated[int, Label(_("Wagons"))]
    failures: Annotated[int, Label(_("Failures"))]
    b: Annotated[float, Label(_("Exponent B"), decimals=2)]
    frailty_variance: Annotated[float, Label(_("Variance between wagons"), symbol="v", decimals=2)]
    season_factor: Annotated[float, Label(_("Season factor"), decimals=2)]
    recent_factor: Annotated[float, Label(_("Last year's factor"), decimals=2)]
    # From which `b` holds, if the flow bends.
    knee_age: Annotated[float | None, Label(_("Age at which the flow bends"), Unit.AGE)] = None


@dataclass(frozen=True)
class WatchList(planning.Plan):
    horizon_days: Annotated[int, Label(_("Horizon"), Unit.DAYS)]
    until: Annotated[date, Label(_("Until"))]
    limit: Annotated[int, Label(_("Most rows listed"))]
    ranked: Annotated[int, Label(_("Wagons ranked"))]
    expected_wagons: Annotated[float | None, Label(_("Wagons expected to fail"))]  # to fail
    mean_chance: Annotated[float | None, Label(_("Mean chance of failure"))]
    top_chance: Annotated[float | None, Label(_("Mean chance in the top tenth"))]  # the mean of the top tenth
    wagons: Annotated[list[WatchedWagon], Label(_("Wagons"))]
    laws: Annotated[list[ModelLaw], Label(_("Laws"))]
    backtest: Annotated[Backtest | None, Label(_("Test on the past"))]
    measured_wagons: Annotated[int, Label(_("Wagons whose wheels are known"))]
    flange_risk: Annotated[WheelRisk | None, Label(_("Flange"))]
    rim_risk: Annotated[WheelRisk | None, Label(_("Rim"))]


def watch_list(observation: Observation, horizon: str = "90", limit: int = planning.LISTED) -> WatchList:
    days = int(horizon)
    # First, so that the trials' copies of the records are gone before the present's is made.
    past = Rankings(observation)
    tried, risks = backtest(trials(observation, days, past), observation.selection.confidence), past.risks(0)
    fleet = planning.presents(observation)
    known = [told for each in fleet if (told := chances(each, days))]
    ids, age = (joined([getattr(each.present, name) for each in known]) for name in ("ids", "age"))
    ranked = past.ranking(
        [past.placed(each) for each in fleet], days, ids, joined([each.chance for each in known]), age
    )
    chance = ranked.with_wheels(risks)
    found = sample_notes(int(observation.counted.sum()), observation)
    found += planning.forecast_notes(fleet, [each.present for each in known], days)
    if any(each.recent_factor != 1 for each in known):
        found.append(Note("flow_changed"))
    if constant := [each.present.model.name for each in known if not each.law.by_age]:
        found.append(Note("constant_flow", {"names": ", ".join(constant)}))
    found += notes.about_models({"flow_bends": [each.present.model.name for each in known if each.law.knee]})
    found += notes.about_models({"flow_steep": [each.present.model.name for each in known if each.is_held_back]})
    if past.has_wheels and known and not any(risks):
        found.append(Note("wheels_not_used"))
    return WatchList(
        **planning.forecast_common(observation, fleet, (_backtest_notes(tried) if known else []) + found),
        horizon_days=days,
        until=observation.selection.to + timedelta(days=days),
        limit=limit,
        ranked=chance.size,
        expected_wagons=float(chance.sum()) if known else None,
        mean_chance=float(chance.mean()) if known else None,
        top_chance=float(np.average(chance, weights=in_top(chance, TOP))) if known else None,
        wagons=_listed(observation, known, ranked, risks, limit) if known else [],
        laws=[_law(each) for each in known],
        backtest=tried,
        measured_wagons=int(ranked.is_measured.sum()),
        flange_risk=_risk(risks[FLANGE]),
        rim_risk=_risk(risks[RIM]),
    )


def _backtest_notes(tried: Backtest | None) -> list[Note]:
    if not tried or tried.verdict == "too_few":
        return [Note("not_backtested")]
    counts = {"expected": round(tried.expected_wagons), "failed": tried.failed_wagons}
    found = [] if tried.verdict == "better" else [Note("no_better_than_age")]
    return found + ([] if tried.calibrated else [Note("miscalibrated", counts)])


def _law(found: Chances) -> ModelLaw:
    law, name = found.law, found.present.model.name
    factors = found.season_factor, found.recent_factor
    return ModelLaw(name, found.chance.size, int(law.observed.sum()), law.shape, law.variance, *factors, law.knee)


def _risk(risk: ThinWheelRisk | None) -> WheelRisk | None:
    return WheelRisk(risk.knee, math.exp(risk.log_per_mm), math.exp(risk.log_level)) if risk else None


def _listed(
    observation: Observation, known: list[Chances], ranked: Ranking, risks: Risks, limit: int
) -> list[WatchedWagon]:
    ids, chance = joined([each.present.ids for each in known]), ranked.with_wheels(risks)
    top = np.lexsort((ids, -chance))[:limit]
    model = np.repeat(np.arange(len(known)), [each.chance.size for each in known])
    flow, distance = joined([each.flow for each in known]), joined([each.distance for each in known])
    model_flow = np.array([each.flow.mean() for each in known])[model]
    at_present = model_flow * np.array([each.season_factor * each.recent_factor for each in known])[model]
    own = joined([each.own_factor for each in known])
    of_all = [own, flow / model_flow, distance / (distance.mean() or 1), at_present / at_present.mean()]
    factors, of_wheels = np.array(of_all)[:, top], ranked.factors(risks)[:, top]
    # Measured wagons may fail more whatever their wheels, and that is no reason to name the wheels.
    is_thin = np.any([ranked.thinnest[at, -1, top] < risk.knee for at, risk in enumerate(risks) if risk], axis=0)
    reasons = np.vstack([factors, of_wheels.prod(axis=0) * is_thin, np.full(top.size, NOTABLE_FACTOR)]).argmax(axis=0)
    return list(
        map(
            WatchedWagon,
            range(1, top.size + 1),
            ids[top].astype(int).tolist(),
            observation.numbers(planning.places(observation, ids[top])),
            [known[place].present.model.name for place in model[top]],
            chance[top].tolist(),
            [REASONS[place] for place in reasons],
            map(finite, joined([each.present.age for each in known])[top]),
            map(finite, joined([each.present.daily_km for each in known])[top]),
            joined([each.law.observed[each.present.wagons] for each in known])[top].astype(int).tolist(),
            joined([each.law.expected[each.present.wagons] for each in known])[top].tolist(),
            *factors.tolist(),
            *of_wheels.tolist(),
            *(map(finite, each) for each in ranked.thinnest[:, 0, top].tolist()),
        )
    )
