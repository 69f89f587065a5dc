"""Which wagons are the most likely to fail next?"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import finite
from analysis.stats.forecasts.capture import in_top
from analysis.studies import notes
from analysis.studies.cautions import sample_notes
from analysis.studies.inputs import choice
from analysis.studies.notes import Note
from analysis.studies.plans import planning
from analysis.studies.plans.backtest import TOP, Backtest, backtest, trials
from analysis.studies.plans.chances import Chances, chances
from analysis.studies.plans.planning import joined
from analysis.studies.result import common

Reason = Literal["history", "age", "daily_run", "model", "none"]
REASONS: tuple[Reason, ...] = ("history", "age", "daily_run", "model", "none")
NOTABLE_FACTOR = 1.1

notes.declare(
    warnings={
        "no_better_than_age": _(
            "On these records the list has not done better than taking the oldest wagons, or than drawing lots, by "
            "more than chance explains. Do not prefer it to the simpler rule."
        ),
        "not_backtested": _(
            "The list could not be tried: the later half of the period has too few failures. Do not rely on its order "
            "until more cards are entered."
        ),
        "miscalibrated": _(
            "In the backtest the chances added up to %(expected)s failing wagons, and %(failed)s failed. A law that "
            "fits poorly, a new fault or cards not yet entered would do this. Trust the order more than the chances."
        ),
    }
)


class WatchListInputs(planning.ForecastInputs):
    horizon = choice(_("Days ahead"), "90", **{"30": "30", "90": "90"})
    limit = planning.limit_field()


@dataclass(frozen=True)
class WatchedWagon:
    """The four factors multiply to the wagon's expected failures, over those of the selection's mean wagon."""

    rank: int
    wagon: int
    number: str
    model: str
    chance: float
    reason: Reason
    age: float | None
    daily_km: float | None
    failures: int
    expected_failures: float
    history_factor: float
    age_factor: float
    daily_run_factor: float
    model_factor: float


@dataclass(frozen=True)
class ModelLaw:
    model: str
    wagons: int
    failures: int
    b: float
    frailty_variance: float
    season_factor: float
    recent_factor: float
    knee_age: float | None = None  # from which `b` holds, if the flow bends


@dataclass(frozen=True)
class WatchList(planning.Plan):
    horizon_days: int
    until: date
    limit: int
    ranked: int
    expected_wagons: float | None  # to fail
    mean_chance: float | None
    top_chance: float | None  # the mean of the top tenth
    wagons: list[WatchedWagon]
    laws: list[ModelLaw]
    backtest: Backtest | None


def watch_list(observation: Observation, horizon: str = "90", limit: int = planning.LISTED) -> WatchList:
    days = int(horizon)
    # First, so that the trials' copies of the records are gone before the present's is made.
    tried, fleet = backtest(trials(observation, days), observation.selection.confidence), planning.presents(observation)
    known = [told for each in fleet if (told := chances(each, days))]
    chance = joined([each.chance for each in known])
    found = planning.present_notes(observation, fleet) + sample_notes(int(observation.counted.sum()), observation)
    found += planning.forecast_notes(fleet, [each.present for each in known], days)
    found += [Note("flow_changed")] * any(each.recent_factor != 1 for each in known)
    if constant := [each.present.model.name for each in known if not each.law.by_age]:
        found.append(Note("constant_flow", {"names": ", ".join(constant)}))
    found += notes.about_models({"flow_bends": [each.present.model.name for each in known if each.law.knee]})
    found += notes.about_models({"flow_steep": [each.present.model.name for each in known if each.is_held_back]})
    return WatchList(
        **common(observation, (_backtest_notes(tried) if known else []) + found),
        horizon_days=days,
        until=observation.selection.to + timedelta(days=days),
        limit=limit,
        ranked=chance.size,
        expected_wagons=float(chance.sum()) if known else None,
        mean_chance=float(chance.mean()) if known else None,
        top_chance=float(np.average(chance, weights=in_top(chance, TOP))) if known else None,
        wagons=_listed(observation, known, limit) if known else [],
        laws=[_law(each) for each in known],
        backtest=tried,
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


def _listed(observation: Observation, known: list[Chances], limit: int) -> list[WatchedWagon]:
    ids, chance = joined([each.present.ids for each in known]), joined([each.chance for each in known])
    top = np.lexsort((ids, -chance))[:limit]
    model = np.repeat(np.arange(len(known)), [each.chance.size for each in known])
    flow, distance = joined([each.flow for each in known]), joined([each.distance for each in known])
    model_flow = np.array([each.flow.mean() for each in known])[model]
    at_present = model_flow * np.array([each.season_factor * each.recent_factor for each in known])[model]
    own = joined([each.own_factor for each in known])
    of_all = [own, flow / model_flow, distance / (distance.mean() or 1), at_present / at_present.mean()]
    factors = np.array(of_all)[:, top]
    reasons = np.vstack([factors, np.full(top.size, NOTABLE_FACTOR)]).argmax(axis=0)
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
        )
    )
