"""Which values are so far from the rest that they may be mistakes?"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.lives import Life, life_sample
from analysis.observation.observed import Observation
from analysis.stats import chebyshev
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.thinning import thinned
from analysis.studies import cautions
from analysis.studies.inputs import AgeInputs, Number, choice, life_choice
from analysis.studies.notes import Note
from analysis.studies.result import Result, common

Values = Literal["life", "restoration", "labour", "cost"]
USUAL_K = 3.0


class ScreeningInputs(AgeInputs):
    values = choice(
        _("Values"), "life", life=_("lives"), restoration=_("restoration times"), labour=_("labour"), cost=_("costs")
    )
    life = life_choice()
    k = Number(1, 100, label=_("Limit k, in standard deviations"), default=USUAL_K)


@dataclass(frozen=True)
class Outlier:
    value: float
    card: int  # its id
    number: str


@dataclass(frozen=True)
class RankedValue:
    rank: int
    value: float
    scaled: float | None  # to [0, 1]; None if all values are equal


@dataclass(frozen=True)
class Screening(Result):
    values: Values
    life: Life
    k: float
    n: int
    mean: float | None
    sd: float | None
    lower: float | None
    upper: float | None
    least_share_inside: float
    outliers: list[Outlier]
    points: list[RankedValue]


def screening(
    observation: Observation, values: Values = "life", life: Life = "first", k: float = USUAL_K, at: object = None
) -> Screening:
    """`at` is taken, as by every study of ages, but there is no curve for it to place."""
    numbers, cards, notes = _sample(observation, values, life)
    order = np.argsort(numbers, kind="stable")
    numbers, cards = numbers[order], cards[order]
    found = chebyshev.screen(numbers, k)
    if not numbers.size:
        notes.append(Note("no_failures" if values == "life" else "no_values"))
    if numbers.size < chebyshev.least_size(k):
        notes.append(Note("too_few_to_screen", {"least": chebyshev.least_size(k)}))
    flagged = cards[found.outside]
    if (values, life) == ("life", "first"):
        ages = observation.ages
        if late := int(np.isin(flagged, ages.cards[ages.segments.entry[ages.segments.failure_segment] > 0]).sum()):
            notes.append(Note("late_outliers", {"count": late}))
    ids, wagons = observation.cards.id[flagged].astype(int), observation.numbers(observation.cards.wagon[flagged])
    spread = float(np.ptp(numbers)) if numbers.size else 0
    return Screening(
        **common(observation, notes),
        values=values,
        life=life,
        k=k,
        n=numbers.size,
        mean=found.mean,
        sd=found.sd,
        lower=found.lower,
        upper=found.upper,
        least_share_inside=1 - 1 / k**2,
        outliers=list(map(Outlier, numbers[found.outside].tolist(), ids.tolist(), wagons)),
        points=[
            RankedValue(
                place + 1, float(numbers[place]), float(numbers[place] - numbers[0]) / spread if spread else None
            )
            for place in thinned(numbers.size).tolist()
        ],
    )


def _sample(observation: Observation, values: Values, life: Life) -> tuple[Floats, Indexes, list[Note]]:
    if values == "life":
        sample = life_sample(observation.ages, life)
        return sample.lives.age[sample.lives.failed], sample.cards, cautions.age_notes(observation)
    cards = observation.cards
    column = {"restoration": cards.restoration_hours, "labour": cards.labour_hours, "cost": cards.cost}[values]
    known = observation.known(column)
    return column[known], known, []
