"""The six life laws, fitted to a sample of ages. With `counts`, each row stands for so many lives."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import (
    Flag,
    Many,
    Real,
    Whole,
    confidence_field,
    gamma_field,
    times_field,
)
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse, require_same_length
from analysis.calculators.mechanism.pasting import MOST_ROWS, Column, PastedTable
from analysis.calculators.mechanism.study_presentation import study_presentation
from analysis.charts.life import sample_charts
from analysis.stats.samples import Lives
from analysis.studies import cautions
from analysis.studies.reliability.life_fit import LawInputs, LifeFit, fit_lives
from fleet.notation.numbers import number_text

MOST_LIVES = 2_000_000


class _SampleInputs(CalculatorInputs):
    ages = Many(Real(), most=MOST_ROWS)
    failed = Many(Flag(), most=MOST_ROWS, default=None, help_text=_("False for a suspension."))
    entry = Many(Real(0), most=MOST_ROWS, default=None, help_text=_("The age at which observation began."))
    counts = Many(Whole(0), most=MOST_ROWS, default=None)


class LifeSampleInputs(_SampleInputs, LawInputs):
    gamma = gamma_field()
    confidence = confidence_field()
    at = times_field(_("Ages for the table"))

    tables = (
        PastedTable(
            "table",
            _("Lives, one a row"),
            (
                Column("ages", _("Age"), required=True),
                Column("failed", _("Failed"), flags=True),
                Column("entry", _("Entry"), blank=0),
                Column("counts", _("Count"), blank=1),
            ),
            help_text=_("Failed is 1, or 0 for a suspension. Entry is the age at which observation began."),
        ),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        require_same_length(attrs, "ages", "failed", "entry", "counts")
        if attrs["entry"] and (late := np.flatnonzero(np.greater_equal(attrs["entry"], attrs["ages"]))).size:
            refuse("entry", gettext("Row %(row)s: the entry must be below the age.") % {"row": late[0] + 1})
        if attrs["counts"] and not 0 < sum(attrs["counts"]) <= MOST_LIVES:
            refuse(
                "counts",
                gettext("The counts must add up to between 1 and %(most)s.") % {"most": number_text(MOST_LIVES)},
            )
        return attrs


def life(
    ages: list[float],
    failed: list[bool] | None,
    entry: list[float] | None,
    counts: list[int] | None,
    at: list[float] | None,
    **options: Any,
) -> LifeFit:
    columns = (ages, failed or [True] * len(ages), entry or [0.0] * len(ages))
    fit = fit_lives(Lives(*(np.repeat(each, counts or 1) for each in columns)), at=tuple(at or ()), **options)
    return replace(fit, notes=cautions.sample_notes(fit.failures) + fit.notes)


FAILURES = (96, 141, 168, 203, 221, 254, 270, 298, 315, 342, 377, 410)
CALCULATOR = Calculator(
    "life",
    _("Life law of a sample"),
    _("Which law a sample of lives follows, and what it says."),
    LifeSampleInputs,
    life,
    study_presentation("life", sample_charts),
    example={
        "table": [*((1000 * age, 1, 0, 1) for age in FAILURES), (180_000, 0, 0, 3), (420_000, 0, 0, 5)],
        "unit": "km",
    },
)
