"""How large a test must be: to prove a reliability with no failures, to find a mean, or to accept or reject a batch."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Presentation,
    Row,
    Step,
    counts_around,
    said,
    titled,
)
from analysis.charts.curves import FROM_ZERO, PROBABILITY, count_axis, curves, marked
from analysis.charts.figure import axis
from analysis.rounding import in_full, percent, place_of
from analysis.stats.estimate import student_quantile
from analysis.stats.lives.student import mean_margin
from analysis.stats.trials.sample_size import ControlTest, control_test, units_for_mean, units_without_failure
from analysis.stats.trials.zero_failure import least_survival
from analysis.studies.inputs import Number, choice, confidence_field
from analysis.studies.result import Noted

LEAST_RATIO = 1.01


class PlanInputs(CalculatorInputs):
    goal = choice(
        _("Goal"),
        None,
        no_failures=_("prove a reliability with no failures"),
        mean=_("find the mean life"),
        control=_("tell a good MTBF from a bad one"),
    )
    reliability = Number(1e-6, 0.999999, label=_("Reliability to prove"), default=None)
    cv = Number(most=10, label=_("Coefficient of variation"), default=None)
    error = Number(0.001, 10, label=_("Relative error"), default=None, help_text=_("A share: 0.02 is two percent."))
    good_mtbf = Number(label=_("MTBF to accept"), default=None)
    bad_mtbf = Number(label=_("MTBF to reject"), default=None)
    maker_risk = Number(1e-6, 0.5, label=_("Maker's risk α"), default=None, help_text=_("Of rejecting the good."))
    customer_risk = Number(1e-6, 0.5, label=_("Customer's risk β"), default=None, help_text=_("Of accepting the bad."))
    confidence = confidence_field()

    switch = "goal"
    cases = {
        "no_failures": ("reliability", "confidence"),
        "mean": ("cv", "error", "confidence"),
        "control": ("good_mtbf", "bad_mtbf", "maker_risk", "customer_risk"),
    }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["goal"] == "control" and attrs["good_mtbf"] < LEAST_RATIO * attrs["bad_mtbf"]:
            refuse("good_mtbf", gettext("This must be at least 1 percent above the MTBF to reject."))
        return attrs


@dataclass(frozen=True)
class Plan(Noted):
    n: int | None = None
    accept_failures: int | None = None
    total_time: float | None = None
    maker_risk: float | None = None  # those that the plan has, which are within those asked for
    customer_risk: float | None = None


def plan(goal: str, confidence: float, **given: float) -> Plan:
    if goal == "no_failures":
        return Plan([], units_without_failure(given["reliability"], confidence))
    if goal == "mean":
        return Plan([], units_for_mean(given["cv"], given["error"], confidence))
    test = control_test(*(given[name] for name in PlanInputs.cases["control"]))
    good, bad = test.acceptance(np.array([given["good_mtbf"], given["bad_mtbf"]])).tolist()
    return Plan([], None, test.accept_failures, test.total_time, 1 - good, bad)


def present(result: Plan, asked: Asked) -> Presentation:
    if result.n is None:
        return _present_control(result, ControlTest(result.accept_failures or 0, result.total_time or 0), asked)
    return (_present_mean if asked["goal"] == "mean" else _present_no_failures)(result.n, asked)


def _present_no_failures(n: int, asked: Asked) -> Presentation:
    confidence, reliability, sizes = asked["confidence"], asked["reliability"], counts_around(n, least=1)
    answer = gettext(
        "Units to test: <b>%(n)s</b>. If none fails over the run, its reliability is at least %(reliability)s, with "
        "%(confidence)s confidence."
    )
    name, proven = gettext("Proven reliability"), [least_survival(size, confidence) for size in sizes]
    x, y = count_axis(gettext("Units tested"), sizes[-1]), axis(name, hoverformat=".9~f")
    formula = "n = ⌈ln(1 − %(confidence)s) / ln %(reliability)s⌉ = %(n)s"
    return Presentation(
        answer=said(answer, n=n, reliability=reliability, confidence=percent(confidence)),
        charts={
            gettext("What a smaller or a larger test would give"): curves(
                sizes, {name: proven}, x, y, marked([n], [least_survival(n, confidence)])
            )
        },
        steps=[
            Step(
                gettext("Each unit runs the whole run. One failure fails the test."),
                said(formula, confidence=confidence, reliability=reliability, n=n),
            )
        ],
    )


def _present_mean(n: int, asked: Asked) -> Presentation:
    confidence, cv, sizes = asked["confidence"], asked["cv"], counts_around(n, least=2)
    answer = gettext(
        "Units to run to failure: <b>%(n)s</b>. Their mean life is then within %(error)s of the true one, with "
        "%(confidence)s confidence."
    )
    name, errors, reached = (
        gettext("Relative error"),
        [mean_margin(cv, size, confidence) for size in sizes],
        mean_margin(cv, n, confidence),
    )
    x, y = count_axis(gettext("Units tested"), sizes[-1]), axis(name, **FROM_ZERO)
    formula = said(
        "t · v / √n = %(t)s · %(cv)s / √%(n)s = %(reached)s ≤ %(error)s",
        t=student_quantile(confidence, n - 1),
        cv=cv,
        n=n,
        reached=reached,
        error=asked["error"],
    )
    return Presentation(
        answer=said(answer, n=n, error=percent(asked["error"]), confidence=percent(confidence)),
        charts={
            gettext("What a smaller or a larger test would give"): curves(
                sizes, {name: errors}, x, y, marked([n], [reached])
            )
        },
        steps=[Step(gettext("It is the least number at which Student's interval is this narrow."), formula)],
    )


def _present_control(result: Plan, test: ControlTest, asked: Asked) -> Presentation:
    bad, good = asked["bad_mtbf"], asked["good_mtbf"]
    answer = gettext(
        "Test for <b>%(time)s %(unit)s</b>, summed over all units, and accept if the failures number <b>at most "
        "%(count)s</b>."
    )
    step = 10.0 ** place_of(test.total_time, 5)
    rounded_up = in_full(math.ceil(test.total_time / step) * step)  # a shorter test would pass the customer's risk
    means, ends = np.linspace(max(2 * bad - good, bad / 4), 1.5 * good - bad / 2, DRAWN_POINTS), np.array([bad, good])
    name, x = gettext("Chance of acceptance"), axis(titled(gettext("True MTBF"), asked.unit))
    chart = curves(
        means, {name: test.acceptance(means)}, x, axis(name, **PROBABILITY), marked(ends, test.acceptance(ends))
    )
    formula = said(
        "S = T_1 · χ²(1 − β; 2c + 2) / 2 = %(bad)s · χ²(1 − %(risk)s; %(degrees)s) / 2 = %(time)s",
        bad=bad,
        risk=asked["customer_risk"],
        degrees=2 * test.accept_failures + 2,
        time=test.total_time,
    )
    return Presentation(
        answer=said(answer, time=rounded_up, unit=asked.unit, count=test.accept_failures),
        charts={gettext("Operating characteristic of the test"): chart},
        figures=[
            Row(gettext("Maker's risk α"), result.maker_risk),
            Row(gettext("Customer's risk β"), result.customer_risk),
        ],
        steps=[
            Step(
                gettext(
                    "The flow of failures is taken to be constant. The accepted count c is the least with which both "
                    "risks are met."
                ),
                formula,
            )
        ],
    )


CALCULATOR = Calculator(
    "test-plan",
    _("Test plan"),
    _("How many units, or how long, to test."),
    PlanInputs,
    plan,
    present,
    example={
        "goal": "no_failures",
        "reliability": 0.9,
        "cv": 0.3,
        "error": 0.1,
        "good_mtbf": 2000,
        "bad_mtbf": 1000,
        "maker_risk": 0.1,
        "customer_risk": 0.1,
        "unit": "h",
    },
)
