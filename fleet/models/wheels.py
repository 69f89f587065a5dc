"""Measurements of a wagon's wheels: the thickness of each flange and rim, in mm."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet.clock import day_text
from fleet.models.amounts import in_range
from fleet.models.runs import RUN_AMOUNTS, RUN_FIELDS, RunRecord, remaining_in_range
from fleet.models.wagons import studied_index

AXLES = range(1, 9)
RANGES_MM = {"flange": (15, 40), "rim": (15, 110)}  # wider than any wheel that can run
LABELS = {
    ("flange", "l"): _("flange {axle} left, mm"),
    ("flange", "r"): _("flange {axle} right, mm"),
    ("rim", "l"): _("rim {axle} left, mm"),
    ("rim", "r"): _("rim {axle} right, mm"),
}
# Each column's dimension, axle and side, in order of axle.
THICKNESSES = {f"{dimension}_{axle}{side}": (dimension, axle, side) for axle in AXLES for dimension, side in LABELS}


def validate_flange(value: float) -> None:
    _check(value, "flange", gettext("A flange is from %(least)s to %(most)s mm thick."))


def validate_rim(value: float) -> None:
    _check(value, "rim", gettext("A rim is from %(least)s to %(most)s mm thick."))


def _check(value: float, dimension: str, message: str) -> None:
    least, most = RANGES_MM[dimension]
    if not least <= value <= most:
        raise ValidationError(message % {"least": least, "most": most})


def thickness_field(dimension: str, label: Any) -> "models.FloatField[float | None, float | None]":
    validators = [validate_flange if dimension == "flange" else validate_rim]
    return models.FloatField(label, null=True, blank=True, validators=validators)


def _in_ranges() -> models.CheckConstraint:
    bounds = [models.Q(**{f"{name}__range": RANGES_MM[each[0]]}) for name, each in THICKNESSES.items()]
    return models.CheckConstraint(condition=models.Q(*bounds), name="wheelmeasurement_thicknesses_in_range")


class WheelMeasurement(RunRecord):
    """It also has a field for each of THICKNESSES."""

    date = models.DateField(_("date"), db_index=True)

    class Meta:
        verbose_name = _("wheel measurement")
        verbose_name_plural = _("wheel measurements")
        indexes = [studied_index("wheels", "date", *RUN_FIELDS)]
        constraints = [in_range(*RUN_AMOUNTS), remaining_in_range(), _in_ranges()]

    def __str__(self) -> str:
        return f"{self.wagon}, {day_text(self.date)}"


for _name, (_dimension, _axle, _side) in THICKNESSES.items():
    _label = format_lazy(LABELS[_dimension, _side], axle=_axle)
    WheelMeasurement.add_to_class(_name, thickness_field(_dimension, _label))
