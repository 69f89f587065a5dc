"""The forms in which a record can give a wagon's run. Each is stored as it was given."""

import math

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import LIMIT, OPTIONAL_AMOUNT
from fleet.models.wagons import WagonRecord

RUN_AMOUNTS = ("run_km", "run_since_repair_km", "run_since_overhaul_km", "loaded_km", "empty_km", "norm_km")
RUN_FIELDS = (*RUN_AMOUNTS[:-1], "remaining_km", "norm_km")


def validate_signed_amount(value: float) -> None:
    if not math.isfinite(value) or abs(value) >= LIMIT:
        raise ValidationError(gettext("Enter a number below 10,000,000,000."))


class RunRecord(WagonRecord):
    run_km = models.FloatField(_("run, km"), help_text=_("Since the wagon was built."), **OPTIONAL_AMOUNT)
    run_since_repair_km = models.FloatField(
        _("run since the last planned repair, km"),
        help_text=_("The counter that each depot repair or overhaul resets."),
        **OPTIONAL_AMOUNT,
    )
    run_since_overhaul_km = models.FloatField(_("run since the last overhaul, km"), **OPTIONAL_AMOUNT)
    loaded_km = models.FloatField(_("loaded run, km"), help_text=_("Since the last planned repair."), **OPTIONAL_AMOUNT)
    empty_km = models.FloatField(_("empty run, km"), help_text=_("Since the last planned repair."), **OPTIONAL_AMOUNT)
    remaining_km = models.FloatField(
        _("run left to the norm, km"),
        null=True,
        blank=True,
        validators=[validate_signed_amount],
        help_text=_("Negative if the wagon has passed the norm."),
    )
    norm_km = models.FloatField(_("run norm, km"), **OPTIONAL_AMOUNT)

    class Meta:
        abstract = True

    @property
    def counter_km(self) -> float | None:
        """The run since the last planned repair, in whichever form the record gives it."""
        return counter_of(self.run_since_repair_km, self.loaded_km, self.empty_km, self.remaining_km, self.norm_km)


def counter_of(
    since_repair: float | None, loaded: float | None, empty: float | None, remaining: float | None, norm: float | None
) -> float | None:
    if since_repair is not None:
        return since_repair
    if loaded is not None and empty is not None:
        return loaded + empty
    if remaining is not None and norm is not None:
        return norm - remaining
    return None


def counter_km() -> Coalesce:
    """`RunRecord.counter_km` as a database expression."""
    loaded, empty, norm, remaining = map(models.F, ("loaded_km", "empty_km", "norm_km", "remaining_km"))
    return Coalesce("run_since_repair_km", loaded + empty, norm - remaining)


def remaining_in_range() -> models.CheckConstraint:
    condition = models.Q(remaining_km__gt=-LIMIT, remaining_km__lt=LIMIT)
    return models.CheckConstraint(condition=condition, name="%(class)s_remaining_in_range")
