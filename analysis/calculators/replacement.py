"""The cheapest age at which to replace a part whose life follows a Weibull law."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Presentation,
    Row,
    Step,
    said,
    shown,
    titled,
)
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import curves, marked
from analysis.charts.figure import Figure, axis
from analysis.rounding import percent
from analysis.stats.laws.families import Weibull
from analysis.stats.policies.age_replacement import AgeReplacement
from analysis.studies.inputs import Number
from analysis.studies.notes import Note, declare
from analysis.studies.reliability.life import LifeInputs, life_law
from analysis.studies.reliability.overhaul import OverhaulInputs, overhaul
from analysis.studies.result import Noted
from fleet.demo.details import with_simulated_cost
from fleet.models import Component

Verdict = Literal["replace", "little_gain", "no_wear", "no_gain"]
NOTABLE_SAVING = 0.01

declare(
    warnings={
        "part_wear_not_proven": _(
            "The records do not prove that this part wears by one Weibull law. Do not set a replacement age from them."
        ),
        "no_component_chosen": _(
            "These are the failures of the whole wagon, which no one part's replacement prevents. Choose a component."
        ),
        "no_replacement_cost": _(
            "This component has no cost of a planned replacement. Type it here, or enter it once in the list of "
            "components."
        ),
        "replacement_past_records": _("This age lies past the largest observed one, so it rests on the law alone."),
    }
)


class ReplacementInputs(CalculatorInputs):
    shape = Number(0.1, 100, label=_("Shape b"))
    scale = Number(label=_("Scale a"))
    planned_cost = Number(label=_("Cost of a planned replacement"))
    failure_cost = Number(label=_("Cost of a failure"), help_text=_("With the new part, and the wagon's lost time."))


@dataclass(frozen=True)
class Replacement(Noted):
    verdict: Verdict
    run_to_failure_cost: float  # per unit of age, as are the next two
    age: float | None = None
    unit_cost: float | None = None
    saving: float | None = None
    saving_share: float | None = None
    failed_share: float | None = None  # of the parts, before they reach that age


def _policy(shape: float, scale: float, planned_cost: float, failure_cost: float) -> AgeReplacement:
    return AgeReplacement(Weibull(shape, scale), planned_cost, failure_cost)


def replacement(**inputs: float) -> Replacement:
    policy = _policy(**inputs)
    age, usual = policy.best_age(), policy.run_to_failure_cost
    if age is None:
        if policy.law.shape <= 1:
            return Replacement([], "no_wear", usual)
        return Replacement([], "no_gain" if policy.failure_cost <= policy.planned_cost else "little_gain", usual)
    cost = min(float(policy.unit_cost(np.array([age]))[0]), usual)
    share, failed = 1 - cost / usual, float(policy.law.failed(np.array([age]))[0])
    verdict: Verdict = "replace" if share >= NOTABLE_SAVING else "little_gain"
    return Replacement([], verdict, usual, age, cost, usual - cost, share, failed)


def present(result: Replacement, asked: Asked) -> Presentation:
    policy, per_unit = _policy(**asked.inputs), asked.units.unit_cost
    figures = [Row(gettext("Unit cost if run to failure"), result.run_to_failure_cost, per_unit)]
    if result.verdict == "replace":
        figures = [
            Row(gettext("Cheapest age of replacement"), result.age, asked.unit),
            Row(gettext("Unit cost at that age"), result.unit_cost, per_unit),
            *figures,
            Row(gettext("Share of parts that fail before that age"), result.failed_share),
        ]
    formula = "c(T) = (%(planned_cost)s · P(T) + %(failure_cost)s · Q(T)) / ∫<sub>0</sub><sup>T</sup> P(t) dt; P(t) = "
    return Presentation(
        answer=_answer(result, asked),
        charts={gettext("Unit cost against the age of replacement"): _chart(policy, result, asked)},
        figures=figures,
        steps=[
            Step(
                gettext(
                    "A part is replaced by a new one at the age T, or when it fails. The unit cost is the mean cost of "
                    "a replacement over the mean age that a part reaches."
                ),
                said(formula + policy.law.survival_formula, **asked.inputs),
            ),
            Step(
                gettext(
                    "A law from the records is that of the first failure among all of a wagon's parts of this kind, so "
                    "both costs must be those of replacing them all. If a failure renews only one of them, use the "
                    "overhaul tab with the planned cost typed in."
                )
            ),
        ],
    )


def _answer(result: Replacement, asked: Asked) -> str:
    if result.verdict == "replace":
        return said(
            gettext(
                "Replace the part at <b>%(age)s %(unit)s</b>. That costs %(share)s less than running it to failure."
            ),
            age=shown(result.age, 2),
            unit=asked.unit,
            share=percent(round(result.saving_share or 0, 2)),
        )
    reasons = {
        "no_wear": gettext("With a shape of 1 or less, an old part is no worse than a new one."),
        "no_gain": gettext("A failure costs no more than a planned replacement."),
        "little_gain": gettext("Replacing it at any age would save under 1 percent."),
    }
    return said(gettext("<b>Run the part to failure.</b>") + " %(reason)s", reason=reasons[result.verdict])


def _chart(policy: AgeReplacement, result: Replacement, asked: Asked) -> Figure:
    best, usual = result.age if result.verdict == "replace" else None, result.run_to_failure_cost
    ages = np.linspace(0, 3 * best if best else policy.law.gamma_life(5), DRAWN_POINTS)[1:]
    costs = policy.unit_cost(ages)
    top = max(1.5 * usual, 1.2 * costs[-1]) if not best else min(1.5 * usual, 3 * float(costs[-1]))
    return curves(
        ages,
        {gettext("Replaced at this age"): costs, gettext("Run to failure"): np.full(ages.size, usual)},
        axis(titled(gettext("Age"), asked.unit)),
        axis(titled(gettext("Unit cost"), asked.units.unit_cost), range=[0, top]),
        *([marked([best], [result.unit_cost], gettext("Optimum"))] if best else []),
    )


def fill(records: Records) -> dict[str, Any]:
    """The law and the cost of a failure rest on the same cards: those that a planned replacement could prevent."""
    lives = records.ask(LifeInputs, life_law, law="weibull", purpose=OverhaulInputs.usual_purpose)
    fitted = lives.laws["weibull"]
    law = {name: each.value for name, each in fitted.parameters.items() if each} if fitted else {}
    # The overhaul study's warnings concern its own law and the wagon's overhaul, so they are not passed on.
    failure_cost = Records(records.model, records.component).ask(OverhaulInputs, overhaul).failure_cost
    priced = Component.objects.filter(name=lives.selection.component)
    if "simulated" not in lives.codes:
        priced = priced.exclude(id__in=with_simulated_cost())
    planned_cost = priced.values_list("replacement_cost", flat=True).first()
    inputs: dict[str, Any] = law | {"planned_cost": planned_cost and float(planned_cost), "failure_cost": failure_cost}
    if not records.component:
        records.notes.append(Note("no_component_chosen"))
    elif not planned_cost:
        records.notes.append(Note("no_replacement_cost"))
    if fitted and lives.pattern in ("unknown", "mixed"):
        records.notes.append(Note("part_wear_not_proven"))
    if len(law) == 2 and all(inputs.values()):
        found = replacement(**inputs)
        if found.verdict == "replace" and (found.age or 0) > (lives.largest_age or 0):
            records.notes.append(Note("replacement_past_records"))
    return inputs | {"unit": "km"}


CALCULATOR = Calculator(
    "replacement",
    _("When to replace a part"),
    _("The cheapest age at which to replace a part that wears, from its Weibull law and two costs."),
    ReplacementInputs,
    replacement,
    present,
    example={"shape": 2.8, "scale": 420_000, "planned_cost": 9000, "failure_cost": 45_000, "unit": "km"},
    fill=fill,
    fills_by_component=True,
)
