"""The kinds of record, and the columns by which files, forms and the API all name their fields."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.models import (
    Component,
    FailureCard,
    FaultCode,
    IdlePeriod,
    PlannedRepair,
    Reading,
    RepairKind,
    Wagon,
    WagonModel,
)
from fleet.models.runs import RUN_FIELDS

Field = models.Field[Any, Any]


@dataclass(frozen=True, eq=False)
class Kind:
    name: str  # in imports
    route: str  # in the API and the pages' addresses
    model: type[Any]
    columns: tuple[str, ...]
    listed: tuple[str, ...]  # what a list page shows
    searched: tuple[str, ...]
    key: tuple[str, ...]  # the fields by which an import knows a stored record
    dated_by: str | None = None  # for what happened to a wagon: the field that says when
    renamed: dict[str, str] = field(default_factory=dict)  # column → field, where they differ
    inputs: dict[str, Field] = field(default_factory=dict)  # columns that are taken but not stored as they are

    @property
    def title(self) -> str:
        return str(capfirst(self.model._meta.verbose_name_plural))

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    @cached_property
    def fields(self) -> dict[str, Field]:
        stored = {column: self.model._meta.get_field(self.renamed.get(column, column)) for column in self.columns}
        return stored | self.inputs

    @property
    def required(self) -> list[str]:
        return [column for column, each in self.fields.items() if not (each.blank or each.has_default())]

    @property
    def required_labels(self) -> list[str]:
        return [str(self.fields[column].verbose_name) for column in self.required]

    @property
    def ordering(self) -> tuple[str, ...]:
        return (f"-{self.dated_by}", "-id") if self.dated_by else self.key

    def column_of(self, field_name: str) -> str:
        return next((column for column, each in self.fields.items() if each.name == field_name), field_name)

    def shown_value(self, record: Any, column: str) -> Any:
        """A column as lists and the API show it: a card's with what its wagon and its fault code add."""
        if self.model is FailureCard and column == "model":
            return record.wagon.model.name
        if self.model is FailureCard and column in ("component", "cause_group"):
            return getattr(record, f"effective_{column}")
        return getattr(record, self.renamed.get(column, column))

    def permission(self, action: str) -> str:
        return f"fleet.{action}_{self.model._meta.model_name}"

    def records(self) -> models.QuerySet[Any]:
        """Every record, with all that showing it needs."""
        related = [each.name for each in self.fields.values() if each.is_relation]
        related += ["wagon__model"] * bool(self.dated_by) + ["code__component"] * (self.model is FailureCard)
        records: models.QuerySet[Any] = self.model.objects.order_by(*self.ordering)
        return records.select_related(*related) if related else records


def named_fields(**fields: Field) -> dict[str, Field]:
    for name, each in fields.items():
        each.set_attributes_from_name(name)
    return fields


MODELS = Kind(
    "models",
    "wagon-models",
    WagonModel,
    columns=(
        *("model", "kind", "maker", "price", "service_life_years", "depot_norm_km", "overhaul_norm_km"),
        *("required_flow_per_km", "required_mtbf_km", "required_k_g", "required_k_tv"),
        *("required_gamma_life_km", "required_gamma"),
    ),
    listed=("model", "kind", "maker", "price", "depot_norm_km", "overhaul_norm_km"),
    searched=("name", "kind", "maker"),
    key=("name",),
    renamed={"model": "name"},
)
COMPONENTS = Kind(
    "components",
    "components",
    Component,
    columns=("name", "name_uk"),
    listed=("name", "name_uk"),
    searched=("name", "name_uk"),
    key=("name",),
)
FAULT_CODES = Kind(
    "fault-codes",
    "fault-codes",
    FaultCode,
    columns=("code", "name", "name_uk", "component", "cause_group", "no_failure", "fault_class"),
    listed=("code", "name", "name_uk", "component", "cause_group", "no_failure"),
    searched=("code", "name", "name_uk"),
    key=("code",),
)
WAGONS = Kind(
    "wagons",
    "wagons",
    Wagon,
    columns=(
        "number",
        "model",
        "maker",
        "built_on",
        "observed_from",
        "retired_on",
        "former_number",
        "service_ends_on",
        "depot_norm_km",
        "owner",
        "home_depot",
    ),
    listed=("number", "model", "maker", "built_on", "observed_from", "retired_on"),
    searched=("number", "maker"),
    key=("number",),
)
READINGS = Kind(
    "readings",
    "readings",
    Reading,
    columns=("number", "date", *RUN_FIELDS, "month", "month_km", "old_meter_km"),
    listed=("date", "number", "run_km"),
    searched=("wagon__number",),
    key=("wagon", "date"),
    dated_by="date",
    renamed={"number": "wagon"},
)
REPAIRS = Kind(
    "repairs",
    "planned-repairs",
    PlannedRepair,
    columns=("number", "kind", "started_at", "finished_at", "run_km", "cost", "enterprise", *RUN_FIELDS[1:]),
    listed=("started_at", "finished_at", "number", "kind", "run_km", "cost", "enterprise"),
    searched=("wagon__number", "enterprise"),
    key=("wagon", "kind", "started_at"),
    dated_by="started_at",
    renamed={"number": "wagon"},
)
IDLE = Kind(
    "idle",
    "idle-periods",
    IdlePeriod,
    columns=("number", "started_at", "finished_at", "reason"),
    listed=("started_at", "finished_at", "number", "reason"),
    searched=("wagon__number", "reason"),
    key=("wagon", "started_at"),
    dated_by="started_at",
    renamed={"number": "wagon"},
)
CARDS = Kind(
    "cards",
    "failure-cards",
    FailureCard,
    columns=(
        *("number", "detected_at", "card_no", "run_km", "fault_code", "component", "restoration_hours", "in_repair"),
        *("labour_hours", "cost", "cause_group", "dependent", "repeat", "damage", "symptoms", "conditions", "cause"),
        *("consequences", "parts_replaced", "parts_count", "onset", "origin", "persistence", "extent"),
        *("filled_by", "filled_on", "excluded_reason"),
        *RUN_FIELDS[1:],
        *("detected_month", "fault_code_2", "fault_code_3", "fault_class", "document_no", "return_document_no"),
        *("repair_type", "station", "repaired_by", "repair_started_at"),
    ),
    listed=(
        *("detected_at", "number", "card_no", "run_km", "fault_code", "component", "restoration_hours", "cost"),
        "cause_group",
    ),
    searched=(
        *("wagon__number", "card_no", "fault_code", "symptoms", "cause"),
        *("component__name", "component__name_uk", "code__component__name", "code__component__name_uk"),
    ),
    key=("wagon", "detected_at", "fault_code", "component"),
    dated_by="detected_at",
    renamed={"number": "wagon"},
    inputs=named_fields(
        model=models.CharField(_("model"), max_length=100, blank=True),
        restored_at=models.DateTimeField(_("restored at"), null=True, blank=True),
        last_repair_on=models.DateField(_("last planned repair on"), null=True, blank=True),
        last_repair_kind=models.CharField(
            _("kind of the last repair"), max_length=20, choices=RepairKind.choices[1:], blank=True
        ),
        last_repair_enterprise=models.CharField(_("enterprise of the last repair"), max_length=200, blank=True),
    ),
)

# In the order in which they can be stored: each needs only those before it.
KINDS = (MODELS, COMPONENTS, FAULT_CODES, WAGONS, READINGS, REPAIRS, IDLE, CARDS)
WAGON_RECORDS = (READINGS, REPAIRS, IDLE, CARDS)
RUN_RECORDS = (READINGS, REPAIRS, CARDS)


def kind_of(record: models.Model) -> Kind:
    return next(kind for kind in KINDS if isinstance(record, kind.model))
