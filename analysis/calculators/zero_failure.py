"""The least mean life that a test with no failures proves, under a normal law. The bounds are one-sided."""

from dataclasses import dataclass

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import Whole
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.negative_lives import negative_life_notes
from analysis.calculators.mechanism.presentation import (
    Asked,
    Presentation,
    Row,
    Step,
    counts_around,
    said,
    shown,
    titled,
)
from analysis.charts.curves import FROM_ZERO, count_axis, curves, marked
from analysis.charts.figure import axis
from analysis.rounding import percent
from analysis.stats.laws.families import Normal
from analysis.stats.trials.zero_failure import (
    least_exponential_mean,
    least_normal_mean,
    least_survival,
    survival_quantile,
)
from analysis.studies import notes
from analysis.studies.inputs import Number, confidence_field
from analysis.studies.notes import Note
from analysis.studies.result import Noted

SHAKY_RATIO = 5  # of the bound to the test's time, at which 1 % more scatter adds 4 % to the bound

notes.declare(
    warnings={
        "scatter_too_wide": _(
            "Under a normal law with this scatter some units would have failed at once, whatever the mean life. "
            "The test contradicts the law, and no bound follows from it. Check the coefficient of variation."
        ),
        "bound_rests_on_cv": _(
            "The bound is over five times the length of the test, so it rests on the coefficient of variation: "
            "a slightly smaller one gives a far lower bound. A longer test is safer than more units."
        ),
    }
)


class ZeroFailureInputs(CalculatorInputs):
    n = Whole(label=_("Units tested"))
    time = Number(label=_("Length of the test"))
    cv = Number(0, 10, label=_("Coefficient of variation"), help_text=_("Of the lives of like units."))
    confidence = confidence_field()


@dataclass(frozen=True)
class ZeroFailure(Noted):
    gamma: float
    mean_lower: float | None
    exponential_mean_lower: float


def zero_failure(n: int, time: float, cv: float, confidence: float) -> ZeroFailure:
    lower = least_normal_mean(n, time, cv, confidence)
    if lower is None:
        found = [Note("scatter_too_wide")]
    else:
        found = negative_life_notes(Normal(1, cv)) if cv else []
        if lower > SHAKY_RATIO * time:
            found.append(Note("bound_rests_on_cv"))
    return ZeroFailure(found, least_survival(n, confidence), lower, least_exponential_mean(n, time, confidence))


def present(result: ZeroFailure, asked: Asked) -> Presentation:
    n, time, cv, confidence = asked["n"], asked["time"], asked["cv"], asked["confidence"]
    answer = gettext(
        "With %(confidence)s confidence a unit lasts the test with a chance of at least %(gamma)s. If lives are "
        "normal with this scatter, the mean life is <b>at least %(mean)s %(unit)s</b>."
    )
    if result.mean_lower is None:
        answer = gettext(
            "With %(confidence)s confidence a unit lasts the test with a chance of <b>at least %(gamma)s</b>."
        )
    words = {"confidence": percent(confidence), "gamma": shown(result.gamma), "mean": shown(result.mean_lower)}
    sizes = counts_around(n, least=1)
    chart = curves(
        sizes,
        {gettext("Lower bound"): [least_normal_mean(size, time, cv, confidence) for size in sizes]},
        count_axis(gettext("Units tested"), sizes[-1]),
        axis(titled(gettext("Mean life"), asked.unit), **FROM_ZERO),
        marked([n], [result.mean_lower]),
    )
    return Presentation(
        answer=said(answer, **words, unit=asked.unit),
        charts={gettext("The proven mean life against the number of units"): chart} if result.mean_lower else {},
        figures=[
            Row(gettext("Least chance of lasting the test, γ"), result.gamma, meaning=gettext("Whatever the law.")),
            Row(
                gettext("Least mean life, normal law"),
                result.mean_lower,
                asked.unit,
                gettext("For units that wear out."),
            ),
            Row(
                gettext("Least mean life, exponential law"),
                result.exponential_mean_lower,
                asked.unit,
                gettext("Only for units that do not age."),
            ),
        ],
        steps=[
            Step(
                gettext(
                    "With any lower chance, it would be too unlikely that no unit failed. The bounds are one-sided."
                ),
                said(
                    "γ = (1 − %(confidence)s)<sup>1/%(n)s</sup> = %(gamma)s",
                    confidence=confidence,
                    n=n,
                    gamma=result.gamma,
                ),
            ),
            Step(
                gettext("The length of the test is then taken as the γ-percent life of a normal law."),
                said(
                    "T ≥ t / (1 − Φ<sup>−1</sup>(γ) · v) = %(time)s / (1 − %(z)s · %(cv)s) = %(mean)s",
                    time=time,
                    z=survival_quantile(n, confidence),
                    cv=cv,
                    mean=result.mean_lower,
                ),
            ),
        ],
    )


CALCULATOR = Calculator(
    "zero-failure",
    _("Test with no failures"),
    _("What it proves that no unit failed."),
    ZeroFailureInputs,
    zero_failure,
    present,
    example={"n": 100, "time": 1000, "cv": 0.25, "unit": "h"},
)
