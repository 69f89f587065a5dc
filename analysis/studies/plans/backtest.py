"""Trying the watch list on the office's own past: rank as of a day, then look at what failed after it."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal, get_args

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate, Flags, Floats, Indexes, normal_quantile
from analysis.stats.forecasts.capture import caught, in_top, share_of_failures
from analysis.studies.labels import Label, Unit
from analysis.studies.plans.planning import joined
from analysis.studies.plans.rankings import Rankings

Verdict = Literal["better", "no_better", "worse", "too_few"]
Among = Literal["fleet", "measured"]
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
    without_wheels: Floats  # the chance
    is_measured: Flags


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


@dataclass(frozen=True)
class WheelGain:
    """The top tenth of some wagons, ranked with their wheels and without."""

    among: Annotated[Among, Label(_("Wagons"), words={"fleet": _("all wagons"), "measured": _("measured wagons")})]
    failures: Annotated[int, Label(_("Failures"))]
    caught_share: Annotated[float, Label(_("Caught with the wheels"), Unit.CHANCE)]
    caught_without_share: Annotated[float, Label(_("Caught without them"), Unit.CHANCE)]
    gain: Annotated[Estimate, Label(_("Gain from the wheels"), Unit.SHARE)]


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
    wheel_gains: Annotated[list[WheelGain], Label(_("What the wheels add"))]  # empty unless a trial used them


def trials(observation: Observation, days: int, past: Rankings | None = None) -> list[Trial]:
    """Back from the period's end, until they hold enough failures. The period's first half is kept for fitting."""
    selection, past = observation.selection, past or Rankings(observation)
    made: list[Trial] = []
    for step in range(1, min((selection.to - selection.from_).days // (2 * days), MOST_TRIALS) + 1):
        if ranked := past.on(back := step * days, days):
            chance, failures = ranked.with_wheels(past.risks(back)), past.failures(back, days)[ranked.wagon]
            age = np.nan_to_num(ranked.age, nan=-1)
            made.append(Trial(past.day(back), ranked.wagon, chance, age, failures, ranked.chance, ranked.is_measured))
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
        wheel_gains=[found for among in get_args(Among) if (found := _wheel_gain(made, among, confidence))],
    )


def _wheel_gain(made: list[Trial], among: Among, confidence: float) -> WheelGain | None:
    pairs = [(each, each.is_measured | (among == "fleet")) for each in made]
    wagon, failures = (joined([getattr(each, name)[own] for each, own in pairs]) for name in ("wagon", "failures"))
    if not (total := int(failures.sum())) or all(each.chance is each.without_wheels for each in made):
        return None
    listed, plain = (
        joined([in_top(getattr(each, name)[own], TOP) for each, own in pairs]) for name in ("chance", "without_wheels")
    )
    gain = share_of_failures(listed - plain, failures, wagon, confidence)
    return WheelGain(among, total, float(listed @ failures) / total, float(plain @ failures) / total, gain)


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
