from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import MONEY, MOST_WARRANTY_MONTHS, OPTIONAL_AMOUNT, in_order, in_range, validate_amount


class WagonModel(models.Model):
    name = models.CharField(_("model"), max_length=100, unique=True)
    kind = models.CharField(_("kind of wagon"), max_length=100, blank=True)
    maker = models.CharField(_("maker"), max_length=200, blank=True)
    price = models.DecimalField(_("price"), **MONEY, **OPTIONAL_AMOUNT)
    service_life_years = models.FloatField(_("service life, years"), **OPTIONAL_AMOUNT)
    depot_norm_km = models.FloatField(_("norm between depot repairs, km"), **OPTIONAL_AMOUNT)
    overhaul_norm_km = models.FloatField(_("norm between overhauls, km"), **OPTIONAL_AMOUNT)
    depot_norm_months = models.FloatField(_("norm between depot repairs, months"), **OPTIONAL_AMOUNT)
    first_depot_norm_km = models.FloatField(_("norm to the first depot repair, km"), **OPTIONAL_AMOUNT)
    first_depot_norm_months = models.FloatField(_("norm to the first depot repair, months"), **OPTIONAL_AMOUNT)
    depot_after_overhaul_km = models.FloatField(_("norm to a depot repair after an overhaul, km"), **OPTIONAL_AMOUNT)
    depot_after_overhaul_months = models.FloatField(
        _("norm to a depot repair after an overhaul, months"), **OPTIONAL_AMOUNT
    )
    first_overhaul_norm_months = models.FloatField(_("norm to the first overhaul, months"), **OPTIONAL_AMOUNT)
    overhaul_norm_months = models.FloatField(_("norm between overhauls, months"), **OPTIONAL_AMOUNT)
    required_flow_per_km = models.FloatField(_("required failure flow, per km"), **OPTIONAL_AMOUNT)
    required_mtbf_km = models.FloatField(_("required MTBF, km"), **OPTIONAL_AMOUNT)
    required_k_g = models.FloatField(
        _("required K_G"), null=True, blank=True, validators=[validate_amount, MaxValueValidator(1)]
    )
    required_k_tv = models.FloatField(
        _("required K_TV"), null=True, blank=True, validators=[validate_amount, MaxValueValidator(1)]
    )
    required_gamma_life_km = models.FloatField(_("required γ-percent life, km"), **OPTIONAL_AMOUNT)
    required_gamma = models.FloatField(
        _("percentage γ of the required life"),
        null=True,
        blank=True,
        validators=[validate_amount, MaxValueValidator(100)],
    )
    warranty_months = models.IntegerField(
        _("maker's warranty, months"),
        null=True,
        blank=True,
        validators=[validate_amount, MaxValueValidator(MOST_WARRANTY_MONTHS)],
    )
    warranty_km = models.FloatField(_("maker's warranty, km"), **OPTIONAL_AMOUNT)
    simulated = models.BooleanField(_("simulated"), default=False, db_default=False, editable=False)

    class Meta:
        verbose_name = _("wagon model")
        verbose_name_plural = _("wagon models")
        constraints = [
            in_range(
                *("price", "service_life_years", "depot_norm_km", "overhaul_norm_km", "required_flow_per_km"),
                *("required_mtbf_km", "required_k_g", "required_k_tv", "required_gamma_life_km", "required_gamma"),
            ),
            in_range(
                "depot_norm_months",
                "first_depot_norm_km",
                "first_depot_norm_months",
                "depot_after_overhaul_km",
                "depot_after_overhaul_months",
                "first_overhaul_norm_months",
                "overhaul_norm_months",
                name="norms",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def shown_kind(self) -> str:
        """What the office typed stays as typed; the simulated fleet speaks the user's language."""
        return str(_(self.kind)) if self.simulated and self.kind else self.kind


class Wagon(models.Model):
    number = models.CharField(_("wagon number"), max_length=40, unique=True)
    model = models.ForeignKey(WagonModel, models.PROTECT, related_name="wagons", verbose_name=_("model"))
    maker = models.CharField(_("maker"), max_length=200, blank=True)
    built_on = models.DateField(_("built on"), null=True, blank=True)
    observed_from = models.DateField(
        _("observed from"),
        null=True,
        blank=True,
        help_text=_("Only if its failures were recorded from a later day than the build."),
    )
    retired_on = models.DateField(_("written off on"), null=True, blank=True)
    former_number = models.CharField(_("former number"), max_length=200, blank=True)
    service_ends_on = models.DateField(_("service life ends on"), null=True, blank=True)
    depot_norm_km = models.FloatField(_("own norm between depot repairs, km"), **OPTIONAL_AMOUNT)
    owner = models.CharField(_("owner"), max_length=200, blank=True)
    home_depot = models.CharField(_("home depot"), max_length=200, blank=True)
    # Made by a file of cards, and named by no list of wagons since: its fellows that never failed are likely missing.
    from_cards = models.BooleanField(_("known only from its cards"), default=False, db_default=False, editable=False)

    class Meta:
        verbose_name = _("wagon")
        verbose_name_plural = _("wagons")
        constraints = [
            in_range("depot_norm_km"),
            in_order("built_on", "observed_from"),
            in_order("built_on", "retired_on"),
            in_order("observed_from", "retired_on"),
        ]

    def __str__(self) -> str:
        return self.number


class WagonRecord(models.Model):
    """Something that happened to one wagon. Each kind indexes the wagon together with its own date."""

    wagon = models.ForeignKey(Wagon, models.PROTECT, db_index=False, verbose_name=_("wagon number"))

    class Meta:
        abstract = True


def studied_index(name: str, dated_by: str, *studied: str) -> models.Index:
    """It holds every column that studies read: in the table, a wagon's records lie scattered among all the others."""
    return models.Index(name=f"{name}_by_wagon", fields=["wagon", dated_by], include=["id", *studied])
