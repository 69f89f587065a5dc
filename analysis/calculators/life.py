"""The life laws, fitted to a sample of ages. With `counts`, each row stands for so many lives.

A failure that was found at an inspection lies between `after` and its age. `more_laws` also fits a threshold and a
mixture, and `shape` fixes the shape of the Weibull law.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf, Whole, times_field
from analysis.calculators.mechanism.headings import AGE, ENTRY, Column
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse, require_same_length
from analysis.calculators.mechanism.pasting import MOST_ROWS, PastedTable
from analysis.calculators.mechanism.presentation import Asked, Presentation
from analysis.calculators.mechanism.study_presentation import study_presentation
from analysis.charts.life import sample_charts
from analysis.stats.estimate import Flags
from analysis.stats.samples import Lives
from analysis.studies import cautions
from analysis.studies.inputs import Number, choice, confidence_field, gamma_field
from analysis.studies.labels import Label
from analysis.studies.notes import Note, declare
from analysis.studies.reliability.life_fit import LawInputs, LifeFit, fit_lives, shape_options
from fleet.notation.numbers import number_text

MOST_LIVES = 2_000_000
# Patterns of headings. "Censor" is not among them, since programs differ on what its 1 means.
FAILED = r"failures?|fail|event|status|state|f s|відмов[аи]|відмовив|отказы?|отказал|стан|статус|состояние"
SUSPENDED = r"suspensions?|(right )?censored|survived|not failed|(призупин|цензуров|приостанов|цензуриров)\w*"
COUNT = r"quantity|qty|frequency|freq|number of (units|lives)|кількість|к сть|количество|кол во|частота"
AGE_WORDS = {"service": _("time or run in service"), "storage": _("time in storage")}

declare(
    remarks={
        "zero_age.pasted": _("Suspensions at age 0 or at their own entry say nothing, and are left out: %(count)s.")
    }
)


def _from_and_to(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """A row with “from” and no “to” is a suspension there. The table gives an empty cell as NaN."""
    after = [None if math.isnan(each) else each for each in columns.get("after", ())]
    ages, failed = columns["ages"], columns.get("failed", [True] * len(columns["ages"]))
    for row, age in enumerate(ages):
        if math.isnan(age):
            ages[row], failed[row] = after[row] if after else None, False
    return columns | {"failed": failed} | ({"after": after} if after else {})


class _SampleInputs(CalculatorInputs):
    ages = ListOf(Number(0), most=MOST_ROWS)
    failed = ListOf(serializers.BooleanField(), most=MOST_ROWS, default=None, help_text=_("False for a suspension."))
    entry = ListOf(Number(0), most=MOST_ROWS, default=None, help_text=_("The age at which observation began."))
    counts = ListOf(Whole(0), most=MOST_ROWS, default=None)
    after = ListOf(
        Number(0, allow_null=True),
        most=MOST_ROWS,
        default=None,
        help_text=_(
            "The age at the last inspection before a failure was found. Null for an exact age or a suspension."
        ),
    )
    ages_are = choice(_("The ages are"), "service", **AGE_WORDS)


class LifeSampleInputs(_SampleInputs, LawInputs):
    shape = Number(**shape_options())
    gamma = gamma_field()
    confidence = confidence_field()
    at = times_field(_("Ages for the table"))

    tables = (
        PastedTable(
            "table",
            _("Lives, one a row"),
            (
                Column("ages", _("Age"), f"{AGE}|to|до|по", required=True, blank=math.nan),
                Column("failed", _("Failed"), FAILED, flags=True, opposite=(_("Suspended"), SUSPENDED)),
                Column("entry", _("Entry"), ENTRY, blank=0),
                Column("counts", _("Count"), COUNT, blank=1),
                Column("after", _("From"), "від|з|от|с", blank=math.nan),
            ),
            help_text=_(
                "Failed is 1, or 0 for a suspension. Entry is the age at which observation began. For failures found "
                "at inspections, head two columns “From” and “To”; leave “To” empty if the unit was still sound."
            ),
            finish=_from_and_to,
        ),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        require_same_length(attrs, "ages", "failed", "entry", "counts", "after")
        if attrs["counts"] and not 0 < sum(attrs["counts"]) <= MOST_LIVES:
            refuse(
                "counts",
                gettext("The counts must add up to between 1 and %(most)s.") % {"most": number_text(MOST_LIVES)},
            )
        rows = _rows(attrs["ages"], attrs["failed"], attrs["entry"], attrs["after"])
        _refuse_any("ages", rows.failed & (rows.age == 0), gettext("Row %(row)s: a failure needs an age above 0."))
        late = np.where(rows.failed, rows.entry >= rows.age, rows.entry > rows.age)
        _refuse_any("entry", late, gettext("Row %(row)s: the entry must be below the age."))
        if rows.after is not None:
            _refuse_any("after", rows.after > rows.age, gettext("Row %(row)s: the interval ends before it begins."))
            message = gettext("Row %(row)s: a suspension has one age, at which the unit was last seen sound.")
            _refuse_any("after", ~rows.failed & (rows.after < rows.age), message)
        return attrs


def _refuse_any(name: str, wrong: Flags, message: str) -> None:
    if wrong.any():
        refuse(name, message % {"row": wrong.argmax() + 1})


def _rows(ages: list[float], failed: list[bool] | None, entry: list[float] | None, after: list[Any] | None) -> Lives:
    flags, entries = np.array(failed or [True] * len(ages)), np.array(entry or [0.0] * len(ages))
    return Lives(np.array(ages), flags, entries, np.array(after, float) if after else None)


@dataclass(frozen=True)
class SampleFit(LifeFit):
    # With "storage", each law's mean and γ-percent life are the indicators of storability.
    ages_are: Annotated[Literal["service", "storage"], Label(_("The ages are"), words=AGE_WORDS)]


def life(
    ages: list[float],
    failed: list[bool] | None,
    entry: list[float] | None,
    counts: list[int] | None,
    at: list[float] | None,
    after: list[float | None] | None = None,
    ages_are: Literal["service", "storage"] = "service",
    **options: Any,
) -> SampleFit:
    lives = _rows(ages, failed, entry, after).repeated(np.array(counts or 1))
    observed = lives.where(lives.age > lives.entry)
    fit = fit_lives(observed, at=tuple(at or ()), **options)
    notes = [] if fit.laws["weibull"] and not fit.failures else cautions.sample_notes(fit.failures)
    if left_out := lives.age.size - observed.age.size:
        notes.append(Note("zero_age", {"count": left_out}, case="pasted"))
    return SampleFit(**vars(replace(fit, notes=notes + fit.notes)), ages_are=ages_are)


def present(result: SampleFit, asked: Asked) -> Presentation:
    units = asked.units
    if result.ages_are == "storage":
        unit = gettext("units of time") if asked.unit_name == "km" else asked.unit
        units = replace(replace(asked, unit=unit).units, values_axis=f"{gettext('Time in storage')}, {unit}")
    return study_presentation("life", sample_charts)(result, asked, units)


FAILURES = (96, 141, 168, 203, 221, 254, 270, 298, 315, 342, 377, 410)
CALCULATOR = Calculator(
    "life",
    _("Life law of a sample"),
    _("Which law a sample of lives follows, and what it says."),
    LifeSampleInputs,
    life,
    present,
    example={
        "table": [*((1000 * age, 1, 0, 1) for age in FAILURES), (180_000, 0, 0, 3), (420_000, 0, 0, 5)],
        "unit": "km",
    },
)
