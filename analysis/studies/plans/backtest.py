"""Trying the watch list on the office's own past: rank as of a day, then look at what failed after it."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.cuts import columns_by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.split_stops import stops
from analysis.stats.estimate import Estimate, Floats, Indexes, normal_quantile
from analysis.stats.forecasts.capture import caught, in_top, share_of_failures
from analysis.studies.labels import Label, Unit
from analysis.studies.plans.chances import chances
from analysis.studies.plans.planning import joined, places
from fleet import clock

Verdict = Literal["better", "no_better", "worse", "too_few"]
TOP = 0.1
WANTED_FAILURES, FEWEST_FAILURES, MOST_TRIALS = 400, 20, 12
SHARES = np.linspace(0, 1, 51)
GROUP_EDGES = (0.25, 0.5, 0.75, 0.9)  # of the rank, from the least likely to fail
NOTABLE_MISS = 0.2


@dataclass(frozen=True)
class Trial:
    """One day's ranking, and the failures of each of its wagons in the days that followed."""

    day: date
    wagon: Indexes
    chance: Floats
    age: Floats  # −1 if not known
    failures: Floats


@dataclass(frozen=True)
class TrialSummary:
    day: Annotated[date, Label(_("Day"))]
    wagons: Annotated[int, Label(_("Wagons"))]
    failures: Annotated[int, Label(_("Failures"))]
    caught: Annotated[float, Label(_("Failures caught"), decimals=0)]
    caught_by_age: Annotated[float, Label(_("Caught by age alone"), decimals=0)]


@dataclass(frozen=True)
class CapturePoint:
    share_of_wagons: Annotated[float, Label(_("Share of wagons"))]
    caught_share: Annotated[float, Label(_("Share of failures caught"))]
    caught_by_age_share: Annotated[float, Label(_("Share caught by age alone"))]


@dataclass(frozen=True)
class ChanceGroup:
    wagons: Annotated[int, Label(_("Wagons"))]
    mean_chance: Annotated[float, Label(_("Mean chance of failure"), Unit.CHANCE)]
    failed_share: Annotated[float, Label(_("Share that failed"), Unit.CHANCE)]


VERDICT_WORDS = {
    "better": _("better"),
    "no_better": _("no better"),
    "worse": _("worse"),
    "too_few": _("too little data"),
}


@dataclass(frozen=True)
class Backtest:
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]
    failures: Annotated[int, Label(_("Failures"))]
    caught_share: Annotated[float, Label(_("Share of failures caught"))]  # by the top tenth
    caught_by_age_share: Annotated[float, Label(_("Share caught by age alone"))]
    gain: Annotated[Estimate, Label(_("Gain over age alone"))]  # the first less the second
    expected_wagons: Annotated[float, Label(_("Wagons expected to fail"))]  # to fail, summed over the trials
    failed_wagons: Annotated[int, Label(_("Wagons that failed"))]
    calibrated: Annotated[bool, Label(_("Chances agree with what happened"))]
    trials: Annotated[list[TrialSummary], Label(_("Trials"))]
    curve: Annotated[list[CapturePoint], Label(_("Curve"))]
    calibration: Annotated[list[ChanceGroup], Label(_("Calibration"))]


def day_back(observation: Observation, days: int) -> date:
    """Return the day so many days before the period's end, or a month's last day if most cards have only a month."""
    last, months = observation.selection.to, observation.cards.month[observation.counted]
    if np.isnan(months).sum() >= months.size / 2:
        return last - timedelta(days=days)
    month = np.datetime64(last + timedelta(days=1), "M") - round(days / 30)
    return clock.numbered_day(float(month.astype("datetime64[D]").astype(int)) - 1)


def trials(observation: Observation, days: int) -> list[Trial]:
    """Back from the period's end, until they hold enough failures. The period's first half is kept for fitting."""
    selection, cards = observation.selection, observation.cards
    counted = np.flatnonzero(observation.counted)
    first = counted[stops(cards, counted)[0]]
    failed_wagon, failed_day = cards.wagon[first], clock.days(cards.detected[first])
    size = observation.service.columns.wagons.id.size
    made: list[Trial] = []
    for back in range(1, min((selection.to - selection.from_).days // (2 * days), MOST_TRIALS) + 1):
        day, until = (day_back(observation, each * days) for each in (back, back - 1))
        # One model at a time, and only these three arrays of each: on a large fleet its records are long.
        fleet = (chances(Present.on(day, observation, *each), days) for each in columns_by_model(observation))
        if known := [(each.present.ids, each.present.age, each.chance) for each in fleet if each]:
            ids, age, chance = map(joined, zip(*known, strict=True))
            wagon = places(observation, ids)
            ahead = (clock.day_number(day) < failed_day) & (failed_day <= clock.day_number(until))
            failures = np.bincount(failed_wagon[ahead], minlength=size)[wagon]
            made.append(Trial(day, wagon, chance, np.nan_to_num(age, nan=-1), failures.astype(float)))
        if sum(each.failures.sum() for each in made) >= WANTED_FAILURES:
            break
    return made[::-1]


def backtest(made: list[Trial], confidence: float) -> Backtest | None:
    wagon, chance, failures = (
        joined([getattr(each, name) for each in made]) for name in ("wagon", "chance", "failures")
    )
    total = int(failures.sum())
    if not total:
        return None
    listed = joined([in_top(each.chance, TOP) for each in made])
    oldest = joined([in_top(each.age, TOP) for each in made])
    gain = share_of_failures(listed - oldest, failures, wagon, confidence)
    over_lot = share_of_failures(listed - TOP, failures, wagon, confidence)
    by_list = sum(caught(each.chance, each.failures, SHARES) for each in made) / np.array(total)
    by_age = sum(caught(each.age, each.failures, SHARES) for each in made) / np.array(total)
    expected, failed = float(chance.sum()), int((failures > 0).sum())
    chance_miss = normal_quantile(0.99) * math.sqrt(chance @ (1 - chance))
    return Backtest(
        verdict=_verdict(total, gain, over_lot),
        failures=total,
        caught_share=float(listed @ failures) / total,
        caught_by_age_share=float(oldest @ failures) / total,
        gain=gain,
        expected_wagons=expected,
        failed_wagons=failed,
        calibrated=abs(failed - expected) <= max(chance_miss, NOTABLE_MISS * expected),
        trials=[_summary(each) for each in made],
        curve=list(map(CapturePoint, SHARES.tolist(), by_list.tolist(), by_age.tolist())),
        calibration=_calibration(chance, failures > 0),
    )


def _verdict(failures: int, gain: Estimate, over_lot: Estimate) -> Verdict:
    if failures < FEWEST_FAILURES:
        return "too_few"
    # Where the young fail more, the oldest are a poor choice, and even drawing lots would beat it.
    if (gain.lower or 0) > 0 and (over_lot.lower or 0) > 0:
        return "better"
    return "worse" if (gain.upper or 0) < 0 else "no_better"


def _summary(trial: Trial) -> TrialSummary:
    by_list, by_age = (float(in_top(scores, TOP) @ trial.failures) for scores in (trial.chance, trial.age))
    return TrialSummary(trial.day, trial.wagon.size, int(trial.failures.sum()), by_list, by_age)


def _calibration(chance: Floats, failed: np.ndarray) -> list[ChanceGroup]:
    group = np.searchsorted(np.quantile(chance, GROUP_EDGES), chance)
    sums = (np.bincount(group, weights).tolist() for weights in (None, chance, failed))
    return [ChanceGroup(size, due / size, came / size) for size, due, came in zip(*sums, strict=True) if size][::-1]
