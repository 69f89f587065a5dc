"""Why a card counts, or does not."""

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _

from analysis.observation.selection import Purpose
from analysis.observation.service import Service
from analysis.stats.estimate import Floats, Indexes


class Fate(models.IntegerChoices):
    COUNTED = 0, _("counted")
    NO_RUN = 1, _("counted by time alone: its run is unknown or outside the wagon's known run")
    UNKNOWN_AGE = 2, _("counted, but not by age: the beginning of its cycle is unknown")
    ZERO_AGE = 3, _("counted, but not by age: it is at the very start of what was observed")
    OUTSIDE_WINDOW = 4, _("left out: before the wagon was observed")
    EXCLUDED = 5, _("left out: excluded by an engineer")
    OTHER_COMPONENT = 6, _("left out: another component")
    DAMAGE = 7, _("left out: damage, not a failure")
    MISUSE = 8, _("left out: misuse")
    MAKER = 9, _("left out: maker's fault")
    SECONDARY = 10, _("left out: dependent or repeat failure")
    OTHER_CODE = 11, _("left out: another fault code")


def selection_fates(
    service: Service, purpose: Purpose, component_id: int | None, coded: Floats | None = None
) -> Indexes:
    """For each card, the first reason that the selection has to leave it out, whatever its date; else COUNTED.

    `coded` has the ids of the cards that bear the selected fault code.
    """
    cards = service.columns.cards
    reasons = {Fate.EXCLUDED: cards.excluded}
    if component_id is not None:
        reasons[Fate.OTHER_COMPONENT] = cards.component != component_id
    if coded is not None:
        reasons[Fate.OTHER_CODE] = ~np.isin(cards.id, coded)
    if purpose != "all":
        reasons |= {Fate.DAMAGE: cards.damage, Fate.MISUSE: cards.misuse}
    if purpose == "indicators":
        reasons |= {Fate.MAKER: cards.maker, Fate.SECONDARY: cards.secondary}
    return np.select(list(reasons.values()), [int(fate) for fate in reasons], int(Fate.COUNTED))
