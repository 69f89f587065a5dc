"""The office's yearly price index."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import in_range, validate_amount

FIRST_YEAR, LAST_YEAR = 1900, 2200
LEAST_INDEX = 0.000001


class PriceIndex(models.Model):
    year = models.PositiveSmallIntegerField(
        _("year"), unique=True, validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)]
    )
    index = models.FloatField(
        _("price index"),
        validators=[validate_amount, MinValueValidator(LEAST_INDEX)],
        help_text=_(
            "The level of prices against one fixed base year, such as 100, 114, 130. Not the change over the year."
        ),
    )

    class Meta:
        verbose_name = _("price index")
        verbose_name_plural = _("price indices")
        constraints = [
            in_range("index"),
            models.CheckConstraint(condition=models.Q(index__gt=0), name="priceindex_is_positive"),
        ]

    def __str__(self) -> str:
        return str(self.year)
