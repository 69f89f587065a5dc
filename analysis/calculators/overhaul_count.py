"""Overhaul again or retire: the cost of a unit of work over each number of cycles, and the least of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf
from analysis.calculators.mechanism.headings import AGE, Column
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse, require_same_length
from analysis.calculators.mechanism.pasting import PastedTable
from analysis.calculators.mechanism.presentation import Asked, Grid, Presentation, Step, said, shown, titled
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import bars, count_axis
from analysis.charts.figure import axis
from analysis.stats.policies.overhaul_count import cycle_costs, obsolescence
from analysis.studies.inputs import Number
from analysis.studies.notes import Note
from analysis.studies.plans import overhaul_count as study
from analysis.studies.result import Noted

MOST_CYCLES = 100


class OverhaulCountInputs(CalculatorInputs):
    costs = ListOf(Number(0), most=MOST_CYCLES, help_text=_("The price, then the cost of each overhaul."))
    cycles = ListOf(Number(), most=MOST_CYCLES)
    running_costs = ListOf(Number(0), most=MOST_CYCLES, default=None)
    productivity = ListOf(Number(), most=MOST_CYCLES, default=None)
    yearly_loss = Number(
        0, 0.9, label=_("Yearly loss of productivity"), default=0.0, help_text=_("A share: 0.02 is two percent.")
    )
    yearly_run = Number(label=_("Run or time in a year"), default=None)

    tables = (
        PastedTable(
            "table",
            _("Cycles, one a row"),
            (
                Column("costs", _("Cost at its start"), r"price|вартість|ціна|стоимость|цена", required=True),
                Column("cycles", _("Length"), AGE, required=True),
                Column("running_costs", _("Running cost per unit of age")),
                Column("productivity", _("Productivity"), blank=1),
            ),
            help_text=_("The price, then the cost of each overhaul."),
        ),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        require_same_length(attrs, "costs", "cycles", "running_costs", "productivity")
        if attrs["yearly_loss"] and not attrs["yearly_run"]:
            refuse("yearly_run", gettext("A yearly loss needs this, to tell how many years each cycle lasts."))
        return attrs


@dataclass(frozen=True)
class OverhaulCount(Noted):
    unit_costs: list[float]
    overhauls: int
    spent: list[float]
    work: list[float]


def overhaul_count(
    costs: list[float],
    cycles: list[float],
    running_costs: list[float] | None,
    productivity: list[float] | None,
    yearly_loss: float,
    yearly_run: float | None,
) -> OverhaulCount:
    lengths = np.array(cycles)
    kept = obsolescence(lengths / yearly_run, yearly_loss) if yearly_run else 1.0
    found = cycle_costs(np.array(costs), lengths, np.array(productivity or 1.0) * kept, np.array(running_costs or 0.0))
    notes = [] if found.has_minimum else [Note("no_minimum")]
    return OverhaulCount(notes, found.unit_costs, found.overhauls, found.spent, found.work)


def present(result: OverhaulCount, asked: Asked) -> Presentation:
    best, counts, per_unit = result.overhauls, list(range(len(result.unit_costs))), asked.units.unit_cost
    if best == counts[-1]:
        answer = gettext(
            "<b>No time to retire is found</b>: the unit cost is least over all of these cycles, %(cost)s %(unit)s."
        )
    elif best:
        answer = gettext(
            "<b>Retire in place of overhaul no. %(next)s</b>. The unit cost is then least: %(cost)s %(unit)s."
        )
    else:
        answer = gettext("<b>Retire without an overhaul</b>. The unit cost is then least: %(cost)s %(unit)s.")
    heads = [
        gettext("Overhauls"),
        titled(gettext("Spent"), asked.currency),
        titled(gettext("Work done"), asked.unit),
        titled(gettext("Unit cost"), per_unit),
    ]
    chart = bars(
        counts, result.unit_costs, [each == best for each in counts], count_axis(heads[0], len(counts)), axis(heads[-1])
    )
    steps = [
        Step(
            gettext(
                "All that is spent over k cycles is divided by all the work done in them. Money is not discounted."
            ),
            said(
                "s_k = (C_0 + … + C<sub>k−1</sub> + Σ γ_i·t_i) / Σ n_i·t_i; "
                "s<sub>%(k)s</sub> = %(spent)s / %(work)s = "
                "%(cost)s",
                k=best + 1,
                spent=result.spent[best],
                work=result.work[best],
                cost=result.unit_costs[best],
            ),
        )
    ]
    if asked["yearly_loss"]:
        formula = said("(1 − %(loss)s)<sup>t / %(year)s</sup>", loss=asked["yearly_loss"], year=asked["yearly_run"])
        steps.append(Step(gettext("Each cycle's productivity is multiplied by the mean, over its ages, of"), formula))
    rows = list(zip(counts, result.spent, result.work, result.unit_costs, strict=True))
    return Presentation(
        answer=said(answer, next=best + 1, cost=shown(result.unit_costs[best]), unit=per_unit),
        charts={gettext("Unit cost against the number of overhauls"): chart},
        grids=[Grid(gettext("Over the whole service"), heads, rows, marked=[best])],
        steps=steps,
    )


def fill(records: Records) -> dict[str, Any]:
    compared = [row for row in records.ask(study.OverhaulCountInputs, study.overhaul_count).cycles if row.unit_cost]
    return {
        "table": [(row.cost, row.length_km and row.length_km.value, row.running_cost) for row in compared],
        "unit": "km",
    }


CALCULATOR = Calculator(
    "overhaul-count",
    _("Repair again or retire"),
    _("Whether to overhaul once more or to retire."),
    OverhaulCountInputs,
    overhaul_count,
    present,
    example={
        "table": [(1_500_000, 900_000, 0.4), (450_000, 750_000, 0.6), (550_000, 600_000, 0.9), (700_000, 450_000, 1.3)],
        "unit": "km",
    },
    fill=fill,
)
