"""Which wagons, days and cards a study is about."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from django.db.models import QuerySet

from fleet import clock
from fleet.caching import until_any_write
from fleet.models import (
    DataVersion,
    FailureCard,
    IdlePeriod,
    Office,
    PlannedRepair,
    Reading,
    Wagon,
    WagonModel,
    WheelMeasurement,
)

Purpose = Literal["indicators", "maintenance", "all"]
Scale = Literal["km", "days"]
Cycle = Literal["overhaul", "planned", "life"]
Run = Literal["measured", "estimated"]
Prices = Literal["today", "recorded"]

DEFAULT_CONFIDENCE = 0.9
DATES: dict[Any, tuple[str, ...]] = {
    Reading: ("date",),
    WheelMeasurement: ("date",),
    FailureCard: ("detected_at",),
    PlannedRepair: ("started_at", "finished_at"),
    IdlePeriod: ("started_at", "finished_at"),
}


@dataclass(frozen=True)
class Selection:
    model: str | None  # None: the whole fleet
    from_: date
    to: date
    start_assumed: bool = False  # neither asked for nor set, but taken from the earliest card
    purpose: Purpose = "indicators"
    component: str | None = None
    confidence: float = DEFAULT_CONFIDENCE
    scale: Scale = "km"
    cycle: Cycle = "overhaul"
    run: Run | None = None  # None until the records are read: measured if all runs are lifetime ones
    prices: Prices = "today"
    group: str | None = None  # an own group, an owner or a home depot
    maker: str | None = None
    fault_code: str | None = None


def selected_models(model: WagonModel | None) -> list[WagonModel]:
    """The one model, or the whole fleet, which holds simulated models only while there are no real ones."""
    if model:
        return [model]
    models = list(WagonModel.objects.order_by("name"))
    return [each for each in models if not each.simulated] or models


def data_version(models: list[WagonModel]) -> tuple[tuple[int, Any], ...]:
    scopes = [DataVersion.SHARED, *(model.id for model in models)]
    return tuple(DataVersion.objects.filter(scope__in=scopes).order_by("scope").values_list("scope", "stamp"))


def period(first: date | None, last: date | None, simulated: bool) -> tuple[date, date, bool]:
    """The period asked for, never past today, and whether its start was assumed. The office's records fill the gaps."""
    assumed = False
    if first is None or last is None:
        earliest, latest = until_any_write((__name__, simulated, clock.today()), lambda: _recorded_period(simulated))
        start = first or (None if simulated else Office.current().records_start)
        assumed = start is None
        last = last or max(latest, start or earliest)
        first = min(start or earliest, last)
    return min(first, clock.today()), min(last, clock.today()), assumed


def _recorded_period(simulated: bool) -> tuple[date, date]:
    """Simulated and real records never set each other's period."""
    mixed = WagonModel.objects.filter(simulated=not simulated).exists()
    own = {"wagon__model__simulated": simulated} if mixed else {}
    records = {model: model.objects.filter(**own) for model in DATES}
    cards = records[FailureCard] = records[FailureCard].filter(excluded_reason="")
    dated = [(records[model], field) for model, fields in DATES.items() for field in fields]
    latest = _first_days(dated, "-")
    # A card that is dated only to the month may lie on any of its days.
    if month := cards.order_by("-detected_at").values_list("detected_month", flat=True).first():
        latest.append(month.replace(day=monthrange(month.year, month.month)[1]))
    if not latest:
        dated, latest = [(Wagon.objects.filter(model__simulated=simulated), "built_on")], [clock.today()]
    earliest = _first_days([(cards, "detected_at")]) or _first_days(dated) or latest
    return min(earliest).replace(day=1), max(latest)


def _first_days(dated: list[tuple[QuerySet[Any], str]], sign: str = "") -> list[date]:
    """Each field's first day in that order. Unlike MIN and MAX, this walks its index even where tables are joined."""
    found = (
        records.filter(**{f"{field}__isnull": False}).order_by(sign + field).values_list(field, flat=True).first()
        for records, field in dated
    )
    return [clock.day_of(moment) for moment in found if moment]
