"""The MTBF that a life test shows, under the exponential law.

In a plan's name N is the number of units; U says that failed ones are not replaced and R that they are; the test ends
when all N have failed, at the time T, or at the r-th failure. `failures` are times from the start of the test.
"""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf, Whole
from analysis.calculators.mechanism.form import text_of
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.pasting import MOST_ROWS
from analysis.calculators.mechanism.presentation import DRAWN_POINTS, Asked, Presentation, Row, Step, said, titled
from analysis.charts.curves import PROBABILITY, drawn
from analysis.charts.figure import BLUE, ORANGE, Figure, axis, band, dots, figure, interval_name, line
from analysis.rounding import estimate_texts, in_full, percent
from analysis.stats.estimate import Estimate
from analysis.stats.thinning import thinned
from analysis.stats.trials.time_on_test import LifeTest
from analysis.studies import notes
from analysis.studies.inputs import Number, choice, confidence_field
from analysis.studies.notes import Note
from analysis.studies.result import Noted

MOST_LINKED = 150  # failures, which fit in an address

notes.declare(
    remarks={
        "test_without_failures": _(
            "No unit failed, so the test gives only a lower bound. It is that of the two-sided interval, so alone it "
            "holds with more confidence than was asked for."
        )
    }
)


class LifeTestInputs(CalculatorInputs):
    plan = choice(
        _("Plan"),
        None,
        NUN=_("NUN: until all have failed"),
        NUT=_("NUT: not replaced, until time T"),
        NUr=_("NUr: not replaced, until failure r"),
        NUrT=_("NU(r,T): not replaced, until r or T"),
        NRT=_("NRT: replaced, until time T"),
        NRr=_("NRr: replaced, until failure r"),
    )
    n = Whole(label=_("Units on test, N"))
    time = Number(label=_("Length of the test, T"), default=None)
    r = Whole(1, MOST_ROWS, label=_("Failures that end it, r"), default=None)
    confidence = confidence_field()
    failures = ListOf(
        Number(),
        0,
        MOST_ROWS,
        label=_("Times of the failures, from the start"),
        default=list,
        help_text=_("Separate them with semicolons."),
    )

    switch = "plan"
    cases = {"NUN": (), "NUT": ("time",), "NUr": ("r",), "NUrT": ("r", "time"), "NRT": ("time",), "NRr": ("r",)}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        plan, n, r, time, failures = (attrs[name] for name in ("plan", "n", "r", "time", "failures"))
        if plan[1] == "U" and max(len(failures), r or 0) > n:
            refuse("failures" if len(failures) > n else "r", gettext("There cannot be more failures than units."))
        last = n if plan == "NUN" else r
        if last and (len(failures) > last or (len(failures) < last and not time)):
            counts = {"last": last, "count": len(failures)}
            refuse(
                "failures",
                gettext("The test ends at failure no. %(last)s, and the times given are: %(count)s.") % counts,
            )
        if time and max(failures, default=0) > time:
            refuse(
                "failures",
                gettext("A failure at %(time)s is after the end of the test.") % {"time": in_full(max(failures))},
            )
        return attrs


@dataclass(frozen=True)
class LifeTestResult(Noted):
    failures: int
    ended_on_failure: bool
    total_time: float
    mtbf: Estimate
    rate: Estimate


def life_test(
    plan: str, n: int, time: float, r: int | None, confidence: float, failures: list[float]
) -> LifeTestResult:
    test = _test(plan, n, time, r, failures)
    mtbf, found = test.mtbf(confidence), [] if failures else [Note("test_without_failures")]
    return LifeTestResult(found, len(failures), test.ended_on_failure, test.total_time, mtbf, mtbf.inverse())


def _test(plan: str, n: int, time: float, r: int | None, failures: list[float]) -> LifeTest:
    replaced = plan[1] == "R"
    on_failure = len(failures) == r or (len(failures) == n and not replaced)
    return LifeTest(n, failures, max(failures) if on_failure else time, replaced, on_failure)


def present(result: LifeTestResult, asked: Asked) -> Presentation:
    test = _test(asked["plan"], asked["n"], asked["time"], asked["r"], asked["failures"])
    value, lower, upper = estimate_texts(result.mtbf)
    tail, count, total = (1 - asked["confidence"]) / 2, result.failures, result.total_time
    bounds = "2S / χ²(%(high)s; %(degrees)s) = %(lower)s"
    if count:
        answer = gettext(
            "The MTBF is <b>%(value)s %(unit)s</b>; with %(confidence)s confidence, from %(lower)s to %(upper)s."
        )
        bounds = f"T = S / r = %(total)s / %(r)s = %(value)s; {bounds}; 2S / χ²(%(low)s; %(twice)s) = %(upper)s"
    else:
        answer = gettext("With %(confidence)s confidence the MTBF is <b>at least %(lower)s %(unit)s</b>.")
    confidence = percent(asked["confidence"] if count else 1 - tail)
    summed = (
        "S = N · t = %(n)s · %(end)s"
        if test.replaced
        else "S = Σt<sub>i</sub> + (N − r) · t = %(sum)s + (%(n)s − %(r)s) · %(end)s"
    )
    ending = (
        gettext("The test ended on a failure.")
        if test.ended_on_failure
        else gettext("The test ended on time, so the lower bound allows for one more failure.")
    )
    parts = {
        "value": result.mtbf.value,
        "lower": result.mtbf.lower,
        "upper": result.mtbf.upper,
        "total": total,
        "r": count,
    }
    return Presentation(
        answer=said(answer, value=value, lower=lower, upper=upper, unit=asked.unit, confidence=confidence),
        charts={gettext("Probability of no failure"): _chart(result.mtbf, test, asked)},
        figures=[
            Row(gettext("Mean time between failures"), result.mtbf, asked.unit),
            Row(gettext("Failure rate λ"), result.rate, f"1/{asked.unit}"),
            Row(gettext("Total time on test, S"), total, asked.unit),
        ],
        steps=[
            Step(
                gettext(
                    "The exponential law holds only for units that do not age. For units that wear, fit a law to "
                    "their lives."
                ),
                said(f"{summed} = %(total)s", n=test.units, end=test.end, sum=float(sum(test.failures)), **parts),
            ),
            Step(ending, said(bounds, high=1 - tail, low=tail, degrees=test.degrees, twice=2 * count, **parts)),
            *_other_laws(test, asked),
        ],
    )


def _other_laws(test: LifeTest, asked: Asked) -> list[Step]:
    """Where units were replaced, the times of failures do not tell the ages of the units that failed."""
    if test.replaced or not 0 < len(test.failures) <= MOST_LINKED:
        return []
    left = test.units - len(test.failures)
    rows = [(time, 1, 0, 1) for time in test.failures]
    if left:
        rows.append((test.end, 0, 0, left))
    query = urlencode({"table": text_of(rows), "confidence": text_of(asked["confidence"]), "unit": asked.unit_name})
    return [
        Step(format_html('<a href="{}?{}">{}</a>', reverse("calc-life"), query, gettext("Fit other laws to this test")))
    ]


def _chart(mtbf: Estimate, test: LifeTest, asked: Asked) -> Figure:
    times = np.linspace(0, 1.2 * test.end, DRAWN_POINTS)
    value, lower, upper = (drawn(np.exp(-times / (each or np.inf))) for each in (mtbf.value, mtbf.lower, mtbf.upper))
    traces = band(times.tolist(), lower, upper, BLUE, interval_name(asked["confidence"]))
    if test.failures:
        traces.append(line(gettext("Exponential law"), times.tolist(), value, BLUE))
    if test.failures and not test.replaced:
        kept = thinned(len(test.failures))
        traces.append(
            dots(
                gettext("Still working"),
                np.sort(test.failures)[kept].tolist(),
                drawn(1 - (kept + 1) / test.units),
                ORANGE,
            )
        )
    return figure(traces, axis(titled(gettext("Time"), asked.unit)), axis("P(t)", **PROBABILITY))


CALCULATOR = Calculator(
    "test-result",
    _("Test result"),
    _("The MTBF and its bounds from a life test, under any of six plans."),
    LifeTestInputs,
    life_test,
    present,
    example={"plan": "NUT", "n": 10, "time": 1000, "r": 4, "failures": [120, 340, 500, 810], "unit": "h"},
)
