"""Chebyshev's screening of a sample for gross errors."""

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf
from analysis.calculators.mechanism.headings import Column
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.pasting import MOST_ROWS, PastedTable
from analysis.calculators.mechanism.study_presentation import study_presentation
from analysis.charts.screening import ranked_charts
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.samples import Lives
from analysis.studies.inputs import LARGEST, Number, confidence_field
from analysis.studies.reliability.screened_sample import Outlier, ScreenedSample, k_field, screen_sample


class ScreeningSampleInputs(CalculatorInputs):
    values = ListOf(Number(-LARGEST), most=MOST_ROWS)
    k = k_field()
    confidence = confidence_field()

    tables = (PastedTable("table", _("Values"), (Column("values", _("Value"), required=True),)),)


def screening(values: list[float], k: float, confidence: float) -> ScreenedSample:
    def by_place(outliers: Floats, places: Indexes) -> list[Outlier]:
        return [
            Outlier(value, place=place + 1) for value, place in zip(outliers.tolist(), places.tolist(), strict=True)
        ]

    return screen_sample(Lives.complete(np.array(values)), k, confidence, by_place)


CALCULATOR = Calculator(
    "screening",
    _("Screening of a sample"),
    _("Which values are so far from the rest that they may be mistakes."),
    ScreeningSampleInputs,
    screening,
    study_presentation("screening", ranked_charts),
    example={
        "table": [(hours,) for hours in (14, 22, 9, 31, 18, 26, 12, 240, 17, 20, 35, 15, 24, 11, 28)],
        "unit": "h",
    },
)
