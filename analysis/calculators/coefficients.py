"""The coefficients of a time budget in hours, and those of economy, productivity, repair cost and metal."""

from dataclasses import asdict, dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.presentation import Asked, Presentation, Row, Step, said, shown
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import bars
from analysis.charts.figure import axis
from analysis.stats.uptime.time_coefficients import Budget, ratio
from analysis.studies import notes
from analysis.studies.inputs import Number
from analysis.studies.notes import Note
from analysis.studies.reliability.indicators import IndicatorsInputs, indicators
from analysis.studies.result import Noted

HOURS = ("work", "repair", "planned", "idle")
PAIRS = (("output", "rated_output"), ("repair_cost", "price"), ("repair_metal", "mass"))
CALENDAR = "(%(work)s + %(repair)s + %(planned)s + %(idle)s)"
REPAIRS = "%(repair_rate)s · %(repair)s + %(planned_rate)s · %(planned)s"
FORMULAS = {
    "k_g": (_("Availability K_G"), "%(work)s / (%(work)s + %(repair)s)"),
    "k_tv": (_("Technical utilisation K_TV"), "%(work)s / (%(work)s + %(repair)s + %(planned)s)"),
    "k_v": (_("Utilisation K_V"), f"%(work)s / {CALENDAR}"),
    "k_prof": (_("Maintenance coefficient K_prof"), "%(planned)s / %(work)s"),
    "economic_use": (_("Economic use"), f"(%(income_rate)s · %(work)s − ({REPAIRS})) / (%(income_rate)s · {CALENDAR})"),
    "economic_loss": (_("Economic loss"), f"({REPAIRS}) / (%(income_rate)s · %(work)s)"),
    "productivity": (_("Productivity coefficient"), f"%(output)s / (%(rated_output)s · {CALENDAR})"),
    "repair_cost_coefficient": (_("Repair-cost coefficient"), "%(repair_cost)s / %(price)s"),
    "metal_coefficient": (_("Metal coefficient"), "%(repair_metal)s / %(mass)s"),
}
MEANINGS = {
    "economic_use": _("Income less the cost of repairs, over the income of working all the hours."),
    "economic_loss": _("The cost of repairs over the income."),
    "productivity": _("Output over that of working all the hours at the rated output."),
}

notes.declare(
    warnings={
        "no_work": _("There are no hours of work, so the coefficients that divide by them cannot be calculated."),
        "half_given": _("A coefficient has only some of its inputs, so it is left out. Also enter: %(names)s."),
    }
)


class CoefficientsInputs(CalculatorInputs):
    work = Number(0, label=_("Work, h"))
    repair = Number(0, label=_("Repair of failures, h"))
    planned = Number(0, label=_("Planned repair, h"), default=0.0)
    idle = Number(0, label=_("Idle, h"), default=0.0)
    repair_rate = Number(0, label=_("Cost of an hour's repair"), default=None)
    planned_rate = Number(0, label=_("Cost of a planned hour"), default=None)
    income_rate = Number(
        label=_("Income of an hour's work"), default=None, help_text=_("All but the hours are optional.")
    )
    output = Number(0, label=_("Output over all these hours"), default=None)
    rated_output = Number(label=_("Rated output per hour"), default=None)
    repair_cost = Number(0, label=_("Cost of repairs and spares"), default=None)
    price = Number(label=_("Price when new"), default=None)
    repair_metal = Number(0, label=_("Metal used in repairs, t"), default=None)
    mass = Number(label=_("Own mass, t"), default=None)

    whole_rows = ("income_rate",)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not any(attrs[name] for name in HOURS):
            refuse("work", gettext("All the hours are 0. Enter some."))
        return attrs


@dataclass(frozen=True)
class Downtimes:
    """1 − K, for each coefficient."""

    k_g: float | None
    k_tv: float | None
    k_v: float | None


@dataclass(frozen=True)
class Coefficients(Noted):
    k_g: float | None
    k_tv: float | None
    k_v: float | None
    k_prof: float | None
    downtime: Downtimes
    economic_use: float | None
    economic_loss: float | None
    productivity: float | None
    repair_cost_coefficient: float | None
    metal_coefficient: float | None


def coefficients(work: float, repair: float, planned: float, idle: float, **more: Any) -> Coefficients:
    budget = Budget(work, repair, planned, idle)
    rates = ("income_rate", *(name for name, hours in (("repair_rate", repair), ("planned_rate", planned)) if hours))
    begun = [names for names in (rates, *PAIRS) if any(more[name] is not None for name in names)]
    missing = [name for names in begun for name in names if more[name] is None]
    found = [] if work else [Note("no_work")]
    if missing:
        labels = CoefficientsInputs().fields
        found.append(Note("half_given", {"names": "; ".join(f"{labels[name].label} ({name})" for name in missing)}))
    use = loss = None
    if all(more[name] is not None for name in rates):
        use, loss = budget.economics(more["income_rate"], more["repair_rate"] or 0, more["planned_rate"] or 0)
    kept = (budget.k_g, budget.k_tv, budget.k_v)
    return Coefficients(
        found,
        *kept,
        k_prof=budget.k_prof,
        downtime=Downtimes(*(None if each is None else 1 - each for each in kept)),
        economic_use=use,
        economic_loss=loss,
        productivity=ratio(more["output"], (more["rated_output"] or 0) * budget.calendar),
        repair_cost_coefficient=ratio(more["repair_cost"], more["price"]),
        metal_coefficient=ratio(more["repair_metal"], more["mass"]),
    )


def present(result: Coefficients, asked: Asked) -> Presentation:
    values, given = asdict(result), {name: value or 0.0 for name, value in asked.inputs.items()}
    known = {name: each for name, each in FORMULAS.items() if values[name] is not None}
    downtimes = {
        name: said(gettext("Downtime coefficient: %(value)s"), value=shown(value))
        for name, value in values["downtime"].items()
    }
    answer = gettext("Availability is <b>%(first)s</b>, and technical utilisation <b>%(second)s</b>.")
    names = [str(CoefficientsInputs().fields[name].label) for name in HOURS]
    chart = bars(
        names, [asked[name] for name in HOURS], [name != "work" for name in HOURS], axis(""), axis(gettext("h"))
    )
    return Presentation(
        answer=said(answer, first=shown(result.k_g), second=shown(result.k_tv)),
        charts={gettext("Where the hours go"): chart},
        figures=[
            Row(str(title), values[name], meaning=downtimes.get(name) or str(MEANINGS.get(name, "")))
            for name, (title, _formula) in known.items()
        ],
        steps=[
            Step(str(title), said(f"{formula} = %(value)s", **given, value=values[name]))
            for name, (title, formula) in known.items()
        ],
    )


def fill(records: Records) -> dict[str, Any]:
    found = records.ask(IndicatorsInputs, indicators)
    return asdict(found.hours) | ({"repair": None} if "no_restoration_times" in found.codes else {})


CALCULATOR = Calculator(
    "coefficients",
    _("Coefficients"),
    _("Availability, utilisation, economy, productivity, repair cost and metal, from sums of hours and money."),
    CoefficientsInputs,
    coefficients,
    present,
    example={
        "work": 7000,
        "repair": 300,
        "planned": 460,
        "idle": 1000,
        "income_rate": 50,
        "repair_rate": 120,
        "planned_rate": 80,
        "output": 4_200_000,
        "rated_output": 700,
        "repair_cost": 1_200_000,
        "price": 1_500_000,
        "repair_metal": 9,
        "mass": 23.5,
    },
    fill=fill,
)
