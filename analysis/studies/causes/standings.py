"""How each group stands against the rest, once age and model are allowed for."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.groups import By, Grouped
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.verdicts.adjusted_ratio import Contrast, RiskSets
from analysis.stats.verdicts.holm import holm
from analysis.studies.labels import Label, Unit

Standing = Literal["worse", "better", "relative", "alike", "unknown"]


STANDING_WORDS = {
    "worse": _("worse"),
    "better": _("better"),
    "relative": _("differs only from the best or worst"),
    "alike": _("alike"),
    "unknown": _("not known"),
}


@dataclass(frozen=True)
class Group:
    name: Annotated[str, Label(_("Name"))]
    wagons: Annotated[int, Label(_("Wagons"))]
    failures: Annotated[int, Label(_("Failures"))]
    exposure: Annotated[float, Label(_("Observed"), Unit.EXPOSURE, decimals=0)]
    flow: Annotated[Estimate | None, Label(_("Failure flow"), Unit.FLOW, symbol="ω")]
    observed: Annotated[int | None, Label(_("Observed failures"))]  # its failures whose age is known
    # Of those, if it were like the others at its ages.
    expected: Annotated[float | None, Label(_("Expected failures"), decimals=1)]
    # The expected count at which a Poisson flow would scatter as this group's does.
    weight: Annotated[float | None, Label(_("Weight in the funnel plot"))]
    adjusted_ratio: Annotated[Estimate | None, Label(_("Ratio adjusted for age"))]  # over the other groups together
    # With Holm's correction, for more than two groups.
    adjusted_p_value: Annotated[float | None, Label(_("p-value adjusted for age"), Unit.P_VALUE)]
    # Relative: it differs from the rest only through the groups on the other side.
    standing: Annotated[Standing, Label(_("Against the others"), words=STANDING_WORDS)]

    @property
    def relative(self) -> float:
        return (self.observed or 0) / self.expected if self.expected else 1


def standings(
    observation: Observation, found: Grouped, chosen: list[int], by: By
) -> tuple[list[Group], list[Contrast | None]]:
    """Return each chosen group's row, and its contrast with the other chosen groups."""
    contrasts = _contrasts(observation, found, chosen, by, chosen)
    tests = zip(chosen, contrasts, _corrected(contrasts), strict=True)
    rows = [_group(found, *each, observation) for each in tests]
    if len(rows) > 2:
        rows = _without_reflections(observation, found, dict(zip(chosen, rows, strict=True)), by)
    return rows, contrasts


def _contrasts(
    observation: Observation, found: Grouped, chosen: list[int], by: By, tested: list[int]
) -> list[Contrast | None]:
    """Compare each tested group with the other chosen ones, within each model unless models are compared."""
    kept = np.isin(found.piece_group, chosen)
    pieces, group = found.pieces.where(kept), found.piece_group[kept]
    model = np.unique(observation.service.columns.wagons.model, return_inverse=True)[1]
    risk_sets = RiskSets(pieces, model[pieces.unit] * (by != "model"))
    return [risk_sets.contrast(group == place, observation.selection.confidence) for place in tested]


def _corrected(contrasts: list[Contrast | None]) -> list[float | None]:
    """Two groups ask one question, not two."""
    plain = [each.p_value for each in contrasts if each]
    corrected = iter(holm(np.array(plain)).tolist() if len(plain) > 2 else plain)
    return [next(corrected) if each else None for each in contrasts]


def _group(
    found: Grouped, place: int, contrast: Contrast | None, p_value: float | None, observation: Observation
) -> Group:
    confidence = observation.selection.confidence
    failures, exposure = int(found.failures[place]), float(found.exposure[place])
    flow = failure_flow(failures, exposure, confidence, observation.run_error)
    plain = (found.names[place], int(found.wagons[place]), failures, exposure, flow)
    if contrast is None or p_value is None:
        return Group(*plain, None, None, None, None, None, "unknown")
    observed, expected = contrast.observed, contrast.expected
    standing: Standing = "alike" if p_value >= 1 - confidence else "worse" if observed > expected else "better"
    return Group(*plain, observed, expected, expected**2 / contrast.variance, contrast.ratio, p_value, standing)


def _without_reflections(observation: Observation, found: Grouped, rows: dict[int, Group], by: By) -> list[Group]:
    """Beside one bad group all others look good, and beside one good group all look bad.

    So where the groups on one side are the lesser part, those on the other must stand out without them too.
    """
    level, result = (1 - observation.selection.confidence) / len(rows), dict(rows)
    clearest = max(rows, key=lambda place: abs(rows[place].relative - 1) * (rows[place].weight or 0) ** 0.5)
    for side, opposite in (("worse", "better"), ("better", "worse")):
        rest = [place for place, row in rows.items() if row.standing != opposite]
        doubted = [place for place in rest if rows[place].standing == side and place != clearest]
        due = [sum(rows[place].expected or 0 for place in places) for places in (rest, rows)]
        if doubted and len(rest) < len(rows) and 2 * due[0] > due[1]:
            for place, again in zip(doubted, _contrasts(observation, found, rest, by, doubted), strict=True):
                if again and (again.p_value >= level or (again.observed > again.expected) != (side == "worse")):
                    result[place] = replace(rows[place], standing="relative")
    return list(result.values())
