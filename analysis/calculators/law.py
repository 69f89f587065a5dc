"""Every indicator of a life law, from its parameters."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import times_field
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.negative_lives import negative_life_notes
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Grid,
    Presentation,
    Row,
    Step,
    said,
    shown,
    titled,
)
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import FROM_ZERO, PROBABILITY, curves
from analysis.charts.figure import axis
from analysis.rounding import in_full, percent
from analysis.stats.estimate import Floats, finite
from analysis.stats.laws.families import LAWS, Law, LawName
from analysis.stats.laws.law_spread import life_sd
from analysis.studies.inputs import LARGEST, Number, choice, gamma_field
from analysis.studies.notes import Note
from analysis.studies.reliability.law_labels import LAW_NAMES
from analysis.studies.result import Noted

FAR_TAIL = -1e7  # of ln P, past which ln f − ln P has no digits left


class LawInputs(CalculatorInputs):
    law = choice(_("Law"), "weibull", **{name: LAW_NAMES[name] for name in LAWS})
    shape = Number(0.05, 10_000, label=_("Shape b"), default=None)
    scale = Number(label=_("Scale a"), default=None)
    mean = Number(label=_("Mean life"), default=None)
    mu = Number(-LARGEST, label=_("Centre μ"), default=None, help_text=_("Of ln t, if lognormal."))
    sigma = Number(label=_("Spread σ"), default=None)
    gamma = gamma_field()
    at = times_field(_("Ages for the table"))

    switch, cases = "law", {name: tuple(field.name for field in fields(law)) for name, law in LAWS.items()}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name, (least, most) in _law(attrs["law"], attrs).parameter_limits().items():
            self._require(name, attrs[name], least, min(most, LARGEST))
        return attrs

    @staticmethod
    def _require(name: str, value: float, least: float, most: float) -> None:
        if not least <= value <= most:
            limits = {"least": in_full(least), "most": in_full(most)}
            refuse(name, gettext("For this law, enter a number from %(least)s to %(most)s.") % limits)


@dataclass(frozen=True)
class LawPoint:
    age: float
    reliability: float
    failed: float
    density: float | None
    rate: float | None


@dataclass(frozen=True)
class LawIndicators(Noted):
    mean: float
    sd: float
    cv: float
    median: float
    gamma_life: float | None
    curve: list[LawPoint]


def law_indicators(law: LawName, gamma: float, at: list[float] | None, **parameters: float) -> LawIndicators:
    life = _law(law, parameters)
    mean, sd, gamma_life = life.mean_life(), life_sd(life), life.gamma_life(gamma)
    curve = _curve(life, np.array(at) if at else _usual_ages(life))
    found = negative_life_notes(life)
    if at and any(None in (point.density, point.rate) for point in curve):
        found.append(Note("out_of_range"))
    return LawIndicators(
        found, mean, sd, sd / mean, life.gamma_life(50), gamma_life if gamma_life >= 0 else None, curve
    )


def _law(name: LawName, parameters: dict[str, float]) -> Law:
    return LAWS[name](**{each: parameters[each] for each in LawInputs.cases[name]})


def _usual_ages(life: Law) -> Floats:
    early, late = life.gamma_life(99.99), life.gamma_life(0.5)
    return np.linspace(early if early > 0.7 * late else 0, late, DRAWN_POINTS)


def _curve(life: Law, ages: Floats) -> list[LawPoint]:
    rates = np.where(life.log_survival(ages) > FAR_TAIL, life.rate(ages), np.nan)
    sure = (ages.tolist(), np.minimum(life.survival(ages), 1).tolist(), np.maximum(life.failed(ages), 0).tolist())
    return list(map(LawPoint, *sure, map(finite, life.density(ages)), map(finite, rates)))


def present(result: LawIndicators, asked: Asked) -> Presentation:
    life, unit, share = _law(asked["law"], asked.inputs), asked.unit, percent(asked["gamma"] / 100)
    ages, age, per_unit = _usual_ages(life), titled(gettext("Age"), unit), f"1/{unit}"
    smooth, rates = _curve(life, ages), axis(per_unit, **FROM_ZERO, exponentformat="power")
    chances = {"P(t)": [each.reliability for each in smooth], "Q(t)": [each.failed for each in smooth]}
    speeds = {"λ(t)": [each.rate for each in smooth], "f(t)": [each.density for each in smooth]}
    answer = said(gettext("The mean life is <b>%(mean)s %(unit)s</b>."), mean=shown(result.mean), unit=unit)
    if result.gamma_life is not None:
        answer += said(
            " " + gettext("%(share)s of units last <b>%(life)s %(unit)s</b>."),
            share=share,
            life=shown(result.gamma_life),
            unit=unit,
        )
    survival, mean = life.survival_formula, life.mean_formula
    rows = [(in_full(each.age), each.reliability, each.failed, each.density, each.rate) for each in result.curve]
    return Presentation(
        answer=answer,
        charts={
            gettext("Probability of no failure, and of failure"): curves(
                ages, chances, axis(age), axis(gettext("Chance"), **PROBABILITY)
            ),
            gettext("Failure rate and density"): curves(ages, speeds, axis(age), rates),
        },
        figures=[
            Row(gettext("Mean life"), result.mean, unit),
            Row(gettext("Median life"), result.median, unit),
            Row(
                gettext("γ-percent life"),
                result.gamma_life,
                unit,
                said(gettext("The age that %(share)s of parts survive."), share=share),
            ),
            Row(gettext("Standard deviation"), result.sd, unit),
            Row(gettext("Coefficient of variation"), result.cv),
        ],
        grids=[Grid(gettext("By age"), [age, "P(t)", "Q(t)", f"f(t), {per_unit}", f"λ(t), {per_unit}"], rows)]
        if asked["at"]
        else [],
        steps=[
            Step(
                gettext("Probability of no failure"),
                said(f"P(t) = {survival}; Q = 1 − P; f = dQ/dt; λ = f / P", **_numbers(asked)),
            ),
            Step(gettext("Mean life"), said(f"T = {mean} = %(value)s", **_numbers(asked), value=result.mean)),
        ],
    )


def _numbers(asked: Asked) -> dict[str, float]:
    return {name: asked[name] for name in LawInputs.cases[asked["law"]]}


def fill(records: Records) -> dict[str, Any]:
    return {"law": "weibull", **records.weibull(), "unit": "km"}


CALCULATOR = Calculator(
    "law",
    _("Indicators of a law"),
    _("P(t), the failure rate, the mean and the γ-percent life, from a law's parameters."),
    LawInputs,
    law_indicators,
    present,
    example={
        "law": "weibull",
        "shape": 2.2,
        "scale": 600_000,
        "mean": 530_000,
        "at": [160_000, 320_000, 640_000],
        "unit": "km",
    },
    fill=fill,
    fills_by_component=True,
)
