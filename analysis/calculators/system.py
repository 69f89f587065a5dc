"""A system of independent elements that are not repaired: P(t), MTTF, importance and the gain from redundancy.

A structure is an element (`rate`, or `shape` and `scale`), a group of `parts` (`series`, `parallel`, or `k_of_n` with
`k`) or a `standby` group (`working`, `spares`, `rate`, `standby_rate`). Each may have a `name` and a `count`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import Whole, times_field
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Grid,
    Presentation,
    Step,
    said,
    shown,
    titled,
)
from analysis.calculators.mechanism.structure import Structure
from analysis.charts.block_diagram import block_diagram
from analysis.charts.curves import PROBABILITY, curves, marked
from analysis.charts.figure import axis
from analysis.rounding import in_full
from analysis.stats.estimate import Floats, finite
from analysis.stats.systems.importance import Importance, importances
from analysis.stats.systems.mean_time import mean_time
from analysis.stats.systems.structure import Chances, Element, Node, chances, elements, in_parallel
from analysis.studies import notes
from analysis.studies.inputs import Number
from analysis.studies.notes import Note, first_few
from analysis.studies.result import Noted

Scheme = Literal["none", "general", "per_element"]
SCHEMES: dict[Scheme, object] = {
    "none": _("As designed"),
    "general": _("General redundancy"),
    "per_element": _("Per-element redundancy"),
}
DRAWN_LIVES = 3
MOST_NAMED, MOST_FACTORS = 3, 12

notes.declare(
    warnings={
        "no_limiting_element": _(
            "At this time the system is too sure to work, or to have failed, for any one element to make a "
            "difference. Choose a time nearer to its mean life."
        )
    }
)


class SystemInputs(CalculatorInputs):
    structure = Structure(label=_("Structure"))
    mission = Number(label=_("Time to work without failure"), default=None, help_text=_("If blank, the mean life."))
    reserves = Whole(1, 10, label=_("Reserve copies to compare"), default=1)
    at = times_field(_("Times for the table"))


@dataclass(frozen=True)
class SystemPoint:
    time: float
    reliability: float


@dataclass(frozen=True)
class Redundancy:
    scheme: Scheme
    reliability: float  # over the mission
    mttf: float
    gain: float | None  # how many times less the chance of failing is than as designed


@dataclass(frozen=True)
class System(Noted):
    mttf: float
    mission: float
    reliability: float
    curve: list[SystemPoint]
    elements: list[Importance]
    redundancy: list[Redundancy]


def system(structure: Node, mission: float | None, reserves: int, at: list[float] | None) -> System:
    schemes = _schemes(structure, reserves)
    means = {name: _mean(scheme) for name, scheme in schemes.items()}
    mission = mission or means["none"]
    over = {name: scheme(np.array([mission])) for name, scheme in schemes.items()}
    with np.errstate(all="ignore"):
        redundancy = [
            Redundancy(name, float(working[0]), means[name], finite(over["none"].failed[0] / failed[0]))
            for name, (working, failed) in over.items()
        ]
    times = np.array(at) if at else np.linspace(0, DRAWN_LIVES * means["none"], DRAWN_POINTS)
    curve = list(map(SystemPoint, times.tolist(), schemes["none"](times).working.tolist()))
    ranked = importances(structure, mission)
    found = [] if any(each.limiting for each in ranked) else [Note("no_limiting_element")]
    return System(found, means["none"], mission, redundancy[0].reliability, curve, ranked, redundancy)


def _schemes(root: Node, reserves: int) -> dict[Scheme, Callable[[Floats], Chances]]:
    return {
        "none": lambda times: chances(root, lambda each: each.at(times)),
        "general": lambda times: in_parallel(chances(root, lambda each: each.at(times)), reserves + 1),
        "per_element": lambda times: chances(root, lambda each: in_parallel(each.at(times), reserves + 1)),
    }


def _mean(scheme: Callable[[Floats], Chances]) -> float:
    return mean_time(lambda times: scheme(times).working)


def present(result: System, asked: Asked) -> Presentation:
    root, unit = asked["structure"], asked.unit
    ranks = dict(zip(dict(elements(root)), result.elements, strict=True))
    limiting = [each.name for each in result.elements if each.limiting]
    mission = in_full(result.mission) if asked["mission"] else shown(result.mission)
    words = gettext(
        "The system works %(time)s %(unit)s without failure with a chance of <b>%(chance)s</b>, and its mean life is "
        "<b>%(mean)s %(unit)s</b>."
    )
    answer = said(words, time=mission, unit=unit, chance=shown(result.reliability), mean=shown(result.mttf))
    if limiting:
        answer += said(" " + gettext("What limits it: <b>%(names)s</b>."), names=first_few(limiting, MOST_NAMED))
    time, times = (
        titled(gettext("Age"), unit),
        np.linspace(0, max(DRAWN_LIVES * result.mttf, result.mission), DRAWN_POINTS),
    )
    named = {str(SCHEMES[name]): scheme(times).working for name, scheme in _schemes(root, asked["reserves"]).items()}
    chart = curves(
        times, named, axis(time), axis("P(t)", **PROBABILITY), marked([result.mission], [result.reliability])
    )
    diagram = block_diagram(
        root,
        {each for each, rank in ranks.items() if rank.limiting},
        {each: f"P {shown(rank.reliability)}" for each, rank in ranks.items()},
    )
    table = [(in_full(point.time), point.reliability) for point in result.curve] if asked["at"] else []
    return Presentation(
        answer=answer,
        partials={"results": "calculators/diagram.html"},
        context={"diagram": diagram},
        charts={gettext("Probability of no failure"): chart},
        grids=[
            _elements_grid(result),
            _redundancy_grid(result, unit),
            Grid(gettext("Probability of no failure"), [time, "P(t)"], table),
        ],
        steps=_steps(result, root, asked["reserves"]),
    )


def _elements_grid(result: System) -> Grid:
    ranked = sorted(result.elements, key=lambda each: -(each.share or 0))
    return Grid(
        gettext("Elements, the most limiting first"),
        [
            gettext("Element"),
            gettext("How many"),
            gettext("P of one"),
            gettext("Birnbaum importance"),
            gettext("System's P if these never failed"),
            gettext("Share of the risk that this removes"),
        ],
        [
            (each.name, each.count, each.reliability, each.birnbaum, each.system_if_perfect, each.share)
            for each in ranked
        ],
        marked=[place for place, each in enumerate(ranked) if each.limiting],
    )


def _redundancy_grid(result: System, unit: str) -> Grid:
    return Grid(
        gettext("Gain from redundancy"),
        [gettext("Scheme"), "P", titled(gettext("Mean life"), unit), gettext("Times less likely to fail")],
        [(str(SCHEMES[each.scheme]), each.reliability, each.mttf, each.gain) for each in result.redundancy],
    )


def _steps(result: System, root: Node, reserves: int) -> list[Step]:
    return [
        Step(
            gettext(
                "Elements fail independently and are not repaired. A series needs all of its parts, a parallel group "
                "one, and k of n any k. A spare is switched in without fail."
            ),
            said("P = %(terms)s%(chance)s", terms=_terms(root, result.mission), chance=result.reliability),
        ),
        Step(gettext("The mean life is the area under the curve."), said("T = ∫P(t)dt = %(mean)s", mean=result.mttf)),
        Step(gettext("An element's Birnbaum importance is the chance that the system stands or falls with it alone.")),
        Step(
            gettext(
                "General redundancy puts working copies beside the whole system; per-element redundancy puts as many "
                "beside each element or standby group."
            ),
            said(
                "1 − (1 − %(one)s)<sup>%(copies)s</sup> = %(all)s",
                one=result.reliability,
                copies=reserves + 1,
                all=result.redundancy[1].reliability,
            ),
        ),
    ]


def _terms(root: Node, time: float) -> str:
    """The top group's formula, if it has a short one."""
    if isinstance(root, Element) or len(root.parts) > MOST_FACTORS or 1 < root.needed < root.size:
        return ""
    in_series = root.needed == root.size
    factor = "%(chance)s<sup>%(power)s</sup>" if in_series else "(1 − %(chance)s)<sup>%(power)s</sup>"
    own = [float(chances(part, lambda each: each.at(np.array([time]))).working[0]) for part in root.parts]
    factors = [
        said(factor, chance=chance, power=part.count if part.count > 1 else "")
        for part, chance in zip(root.parts, own, strict=True)
    ]
    return said(("" if in_series else "1 − ") + " · ".join(factors) + " = ")


CALCULATOR = Calculator(
    "system",
    _("System of elements"),
    _("The reliability of a design from that of its parts, what limits it, and what redundancy would give."),
    SystemInputs,
    system,
    present,
    example={
        "structure": {
            "type": "series",
            "name": _("Bogie 18-100, illustrative rates"),
            "parts": [
                {"name": _("Wheelset"), "count": 2, "shape": 2.2, "scale": 600_000},
                {"name": _("Axle box"), "count": 4, "rate": 6e-8},
                {"name": _("Side frame"), "count": 2, "shape": 2.5, "scale": 2_500_000},
                {"name": _("Bolster"), "shape": 2.5, "scale": 3_000_000},
                {
                    "name": _("Spring set"),
                    "count": 2,
                    "type": "k_of_n",
                    "k": 6,
                    "parts": [{"name": _("Double spring"), "count": 7, "rate": 1e-7}],
                },
                {"name": _("Friction wedge"), "count": 4, "shape": 3, "scale": 700_000},
                {"name": _("Brake beam"), "count": 2, "rate": 8e-8},
            ],
        },
        "mission": 160_000,
        "at": [50_000, 160_000, 320_000],
        "unit": "km",
    },
)
