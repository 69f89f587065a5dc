"""The power law of repairable units' failures, and the cheapest interval between overhauls that follows from it."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf, times_field
from analysis.calculators.mechanism.headings import ENTRY, Column
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.pasting import MOST_ROWS, PastedTable
from analysis.calculators.mechanism.study_presentation import study_presentation
from analysis.charts.overhaul import decision_charts
from analysis.stats.samples import Segments
from analysis.studies import cautions
from analysis.studies.inputs import Number, confidence_field
from analysis.studies.reliability.overhaul_decision import LEAST_COST, OverhaulDecision, decide
from fleet.notation.numbers import number_text

MOST_FAILURES = 200_000
# Patterns of headings.
START = rf"{ENTRY}|start|начало"
EXIT = r"(exit|end)( (age|run|time))?|(age|run) at (exit|end)|кінець( спостереження)?|конец( наблюдения)?"
FAILURE_AGES = r"(failure|відмова|отказ) \d+|failure (age|time)s?"


class UnitInputs(CalculatorInputs):
    entry = Number(0, default=0.0)
    exit = Number()
    ages = ListOf(Number(), 0, MOST_ROWS, default=list)


class RecurrentInputs(CalculatorInputs):
    units = ListOf(UnitInputs(), most=MOST_ROWS)
    overhaul_cost = Number(LEAST_COST, label=_("Cost of an overhaul"), default=None)
    failure_cost = Number(LEAST_COST, label=_("Cost of a failure"), default=None)
    running_cost = Number(0, label=_("Running cost per unit of age"), default=0.0)
    confidence = confidence_field()
    at = times_field(_("Ages for the curves"))

    tables = (
        PastedTable(
            "units",
            _("Units, one a row"),
            (
                Column("entry", _("Entry"), START, blank=0),
                Column("exit", _("Exit"), EXIT, required=True),
                Column("ages", _("Ages at failures"), FAILURE_AGES, repeats=True),
            ),
            each_row=dict,
            help_text=_(
                "The ages at which a unit's observation began and ended, then the age of each of its failures."
            ),
        ),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if sum(len(unit["ages"]) for unit in attrs["units"]) > MOST_FAILURES:
            refuse("units", gettext("Give at most %(most)s failures.") % {"most": number_text(MOST_FAILURES)})
        for row, unit in enumerate(attrs["units"], 1):
            if unit["entry"] >= unit["exit"]:
                refuse("units", gettext("Row %(row)s: the entry must be below the exit.") % {"row": row})
            if not all(unit["entry"] < age <= unit["exit"] for age in unit["ages"]):
                message = gettext("Row %(row)s: each failure must come after the entry, and no later than the exit.")
                refuse("units", message % {"row": row})
        return attrs


def recurrent(units: list[dict[str, Any]], at: list[float] | None, **options: Any) -> OverhaulDecision:
    entry, exit = (np.array([unit[edge] for unit in units]) for edge in ("entry", "exit"))
    places, ages = np.arange(len(units)), np.array([age for unit in units for age in unit["ages"]], float)
    segments = Segments(entry, exit, places, ages, np.repeat(places, [len(unit["ages"]) for unit in units]))
    decision = decide(segments, at=tuple(at or ()), **options)
    return replace(decision, notes=cautions.sample_notes(decision.failures) + decision.notes)


UNITS = (
    (0, 900, 310, 560, 700, 810, 880),
    (0, 900, 420, 650, 760, 850),
    (0, 840, 180, 490, 620, 730, 790),
    (0, 760, 380, 590, 710),
    (0, 520, 450),
    (0, 400),
    (200, 950, 340, 610, 770, 860, 930),
    (300, 1000, 530, 680, 820, 910, 960, 990),
    (450, 1000, 640, 750, 870, 940),
)
CALCULATOR = Calculator(
    "recurrent",
    _("Wear from failure ages"),
    _("When to overhaul, from the ages at which some units failed."),
    RecurrentInputs,
    recurrent,
    study_presentation("overhaul", decision_charts),
    example={
        "units": [tuple(1000 * age for age in unit) for unit in UNITS],
        "overhaul_cost": 200_000,
        "failure_cost": 40_000,
        "unit": "km",
    },
)
