"""Which values are so far from the rest that they may be mistakes?"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.lives import Life, life_sample
from analysis.observation.observed import Observation
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.samples import Lives
from analysis.studies import cautions
from analysis.studies.inputs import LIFE_WORDS, AgeInputs, choice, life_choice
from analysis.studies.labels import Label
from analysis.studies.notes import Note
from analysis.studies.reliability.screened_sample import USUAL_K, Outlier, ScreenedSample, k_field, screen_sample
from analysis.studies.result import Result, common

Values = Literal["life", "restoration", "labour", "cost"]


class ScreeningInputs(AgeInputs):
    carried = ("values", "life", "k")

    values = choice(
        _("Values"), "life", life=_("lives"), restoration=_("restoration times"), labour=_("labour"), cost=_("costs")
    )
    life = life_choice()
    k = k_field()


VALUE_WORDS = {"life": _("lives"), "restoration": _("restoration times"), "labour": _("labour"), "cost": _("cost")}


@dataclass(frozen=True)
class Screening(ScreenedSample, Result):
    values: Annotated[Values, Label(_("Values"), words=VALUE_WORDS)]
    life: Annotated[Life, Label(_("Life"), words=LIFE_WORDS)]


def screening(
    observation: Observation, values: Values = "life", life: Life = "first", k: float = USUAL_K, at: object = None
) -> Screening:
    """`at` is taken, as by every study of ages, but there is no curve for it to place."""
    sample, cards, notes = _sample(observation, values, life)

    def with_cards(numbers: Floats, places: Indexes) -> list[Outlier]:
        ids, wagon = observation.cards.id[cards[places]].astype(int), observation.cards.wagon[cards[places]]
        return list(map(Outlier, numbers.tolist(), ids.tolist(), observation.numbers(wagon)))

    def once_excluded(places: Indexes) -> Lives:
        return _sample(observation.excluding(cards[places]), values, life)[0]

    found = screen_sample(sample, k, observation.selection.confidence, with_cards, once_excluded)
    if not found.n:
        notes += cautions.sample_notes(0, observation) if values == "life" else [Note("no_values")]
    flagged = sample.failed & np.isin(sample.age, [each.value for each in found.outliers])
    if late := int((sample.entry[flagged] > 0).sum()):
        notes.append(Note("late_outliers", {"count": late}))
    return Screening(**vars(found) | common(observation, notes + found.notes), values=values, life=life)


def _sample(observation: Observation, values: Values, life: Life) -> tuple[Lives, Indexes, list[Note]]:
    """Return the sample with its failures first, the card of each failure, and the notes."""
    if values == "life":
        sample = life_sample(observation.ages, life)
        return sample.lives, sample.cards, cautions.age_notes(observation)
    cards = observation.cards
    column = {"restoration": cards.restoration_hours, "labour": cards.labour_hours, "cost": cards.cost}[values]
    known = observation.known(column)
    return Lives.complete(column[known]), known, []
