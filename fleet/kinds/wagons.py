"""Wagons, with their former numbers and the last repairs that a list of wagons names."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import clock, names
from fleet.batch import Batch, Fault
from fleet.declaration import Implied, Kind, Note, Recognised, Section, Titles, named_fields
from fleet.kinds.card_filters import COUNTED, state_filter
from fleet.kinds.phrases import MAKER, MODEL, NUMBER
from fleet.kinds.repairs import REPAIRS, NamedRepairs
from fleet.models import FailureCard, PlannedRepair, RepairKind, Wagon, WagonModel
from fleet.notation.listing import listing
from fleet.rules import dates, identity
from fleet.rules.cautions import number_has_usual_length

# The overhaul comes first. A list often gives its day for the depot repair too, since it resets both.
LAST_REPAIRS = {"last_overhaul_on": RepairKind.OVERHAUL, "last_depot_on": RepairKind.DEPOT}
RECORDS_A_REPAIR = gettext_lazy("This records the repair, unless it is on record.")


def last_repairs_fit(batch: Batch) -> Iterator[Fault]:
    if not _names_repairs(batch):
        return
    repairs = NamedRepairs(batch["id"])
    for column in LAST_REPAIRS:
        yield from dates.in_future(batch, column)
        for index, (wagon, day, *service) in enumerate(batch.rows("id", column, "number", *dates.SERVICE_DATES)):
            if day and (message := dates.Service(*service).refusal(day)) and not repairs.on(wagon, day):
                yield Fault(index, column, message)
    for index, (wagon, day) in enumerate(batch.rows("id", "last_overhaul_on")):
        found = day and repairs.on(wagon, day)
        if found and found.kind != RepairKind.OVERHAUL and not found.named_only:
            message = _("The repair of %(date)s is on record as a depot repair. Correct that record or this date.")
            yield Fault(index, "last_overhaul_on", message % {"date": clock.day_text(found.started_at)})


def _is_in_repair() -> Q:
    cards = FailureCard.objects.filter(COUNTED, in_repair=True)
    repairs = PlannedRepair.objects.filter(finished_at=None, named_only=False)
    return Q(retired_on=None) & (Q(pk__in=cards.values("wagon")) | Q(pk__in=repairs.values("wagon")))


STATES = {
    "in_fleet": (gettext_lazy("not written off"), lambda: Q(retired_on=None)),
    "in_repair": (gettext_lazy("still in repair"), _is_in_repair),
    "retired": (gettext_lazy("written off"), lambda: Q(retired_on__isnull=False)),
}


class Wagons(Kind):
    name = "wagons"
    route = "wagons"
    model = Wagon
    columns = (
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
    )
    inputs = named_fields(
        last_depot_on=models.DateField(
            gettext_lazy("last depot repair on"), null=True, blank=True, help_text=RECORDS_A_REPAIR
        ),
        last_overhaul_on=models.DateField(
            gettext_lazy("last overhaul on"), null=True, blank=True, help_text=RECORDS_A_REPAIR
        ),
    )
    key = ("number",)
    names_ignore_case = False
    wagon_path = "pk"
    wagon_column = "number"
    model_path = "model"
    belongs_to = "model"

    rules = (
        identity.check_digits_hold,
        identity.former_numbers_are_free,
        identity.simulated_stay_apart,
        dates.service_is_in_order,
        dates.service_covers_records,
        last_repairs_fit,
    )
    cautions = (number_has_usual_length,)
    least_role = "clerk"

    listed = ("number", "model", "maker", "built_on", "last_depot_on", "last_overhaul_on", "retired_on", "owner")
    searched = ("number", "maker", "owner", "home_depot")
    filters = {"state": state_filter(STATES)}
    has_period = True
    period_label = gettext_lazy("In service from")
    tab_order = 10
    offered_in_lists = False
    form_template = "fleet/wagon_form.html"
    hints = {"former_number": gettext_lazy("Separate several with commas. Each still finds the wagon.")}

    titles = Titles({"wagon", "stock"}, rank=8)
    phrases = {
        "number": [*NUMBER, "new number / wagon"],
        "former_number": ["old|last number / wagon"],
        "model": [*MODEL, "~kind / wagon"],
        "maker": [*MAKER, "maker build / wagon"],
        "built_on": ["build / date year wagon"],
        "observed_from": ["observation start|date|since / wagon"],
        "retired_on": ["retirement / date wagon stock"],
        "last_overhaul_on": ["overhaul date|last / repair planned wagon"],
        "last_depot_on": ["depot date|last / repair planned wagon"],
        "service_ends_on": ["end term|operation / date norm wagon", "~term operation / date norm wagon"],
        "depot_norm_km": ["limit|between run|depot / norm repair own wagon"],
        "owner": ["owner / wagon name enterprise"],
        "home_depot": ["home enterprise / wagon name"],
    }

    def wagon_id_of(self, record: Any) -> int:
        return int(record.pk)

    def ids_of(self, texts: Iterable[str]) -> dict[str, int]:
        numbers = {text: names.wagon_number(text) for text in texts}
        ids = names.wagon_ids(numbers.values())
        return {text: ids[number] for text, number in numbers.items() if number in ids}

    def not_found(self, text: str) -> str:
        return names.unknown_wagon(names.wagon_number(text))

    def find(self, text: str) -> Wagon:
        return names.find_wagon(text)

    def is_readable(self, column: str) -> bool:
        return True

    def records(self) -> QuerySet[Any]:
        last = {column: _last_repair(kind) for column, kind in LAST_REPAIRS.items()}
        return Wagon.objects.select_related("model").annotate(**last).order_by(*self.ordering)

    def containing(self, field_name: str, text: str) -> Q:
        if field_name != "number":
            return super().containing(field_name, text)
        number = names.wagon_number(text)
        return super().containing("number", number) | super().containing("former_number", number)

    def in_period(self, records: QuerySet[Any], first: date | None, last: date | None) -> QuerySet[Any]:
        """A period picks the wagons that were in service in it."""
        records = records.exclude(retired_on__lt=first) if first else records
        return records.exclude(built_on__gt=last) if last else records

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        return [Section(self.columns), Section(("last_depot_on", "last_overhaul_on"), _("Last planned repairs"))]

    def form_context(self, record: Any) -> dict[str, Any]:
        namesakes = Wagon.objects.filter(number__in=names.former_numbers(record.former_number)).exclude(pk=record.pk)
        return {"lacks_models": not WagonModel.objects.exists(), "namesakes": namesakes if record.pk else ()}

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        """A wagon that takes a new number keeps the old one as a former number. Whoever edits it vouches for it."""
        values = values | {"from_cards": False}
        if "number" in values:
            values["number"] = names.wagon_number(values["number"])
            if record.pk and values["number"] != record.number:
                values["former_number"] = f"{values.get('former_number', record.former_number)}, {record.number}"
        return values

    def complete(self, batch: Batch) -> list[Fault]:
        if any(batch["former_number"]):
            rows = batch.rows("number", "former_number")
            batch.columns["former_number"] = [former and names.former_text(number, former) for number, former in rows]
        return []

    def recognise(self, given: Batch) -> Recognised:
        """A row with a wagon's former number is that wagon. One that calls a stored number former renumbers it."""
        numbers, formers = list(given["number"]), list(given.cells("former_number"))
        listed = set(numbers)
        ids = names.wagon_ids({*numbers, *(each for text in formers if text for each in names.former_numbers(text))})
        rows = Wagon.objects.filter(id__in=set(ids.values())).values_list("id", "number", "former_number")
        stored, renumbered = {pk: (number, former) for pk, number, former in rows}, {}
        for index, number in enumerate(given["number"]):
            named = names.former_numbers(formers[index] or "")
            pk = next((ids[each] for each in (number, *named) if each in ids), None)
            if pk is None:
                continue
            current, known = stored[pk]
            if number != current:
                if current in listed:  # the wagon has a row of its own, so this is another that was given the number
                    continue
                if current in named or number not in ids:
                    renumbered[index], named = pk, [*named, current]
                else:
                    numbers[index] = current
            if named:
                formers[index] = names.former_text(numbers[index], known, *named)
        given.columns |= {"number": numbers, "former_number": formers}
        return Recognised(renumbered)

    def confirm(self, given: Batch, adds_nothing: bool) -> Note | None:
        """A list of wagons ends `from_cards`, unless it adds nothing to what the cards said, as an export does not."""
        if not (count := Wagon.objects.filter(from_cards=True, number__any=given["number"]).count()):
            return None
        if adds_nothing:
            message = _(
                "This list adds nothing to the wagons known from their cards, so those that never failed are still "
                "taken to be missing. If there are none, add a column such as the build date."
            )
            return Note("wagons_still_from_cards", message)
        given.columns["from_cards"] = [False] * given.size
        message = _(
            "Wagons known only from their cards until now: %(count)s. The studies will take this list to be "
            "whole, so it must also hold the wagons that never failed."
        )
        return Note("wagons_listed", message % {"count": count})

    def doubts(self, new: Batch) -> list[Note]:
        odd = [each for each in new["number"] if not (each.isdigit() and len(each) in names.CHECKED_LENGTHS)]
        message = _("Unlike the others, these wagon numbers do not have 8 or 12 digits. Check them: %(numbers)s.")
        return [Note("odd_numbers", message % {"numbers": listing(odd)})] if 0 < len(odd) < new.size else []

    def implying(self, given: Batch) -> set[int]:
        if not _names_repairs(given):
            return set()
        ids = names.wagon_ids(given["number"])
        repairs, found = NamedRepairs(ids.values()), set()
        for index, (number, overhaul, depot) in enumerate(given.rows("number", *LAST_REPAIRS)):
            stored = overhaul and repairs.on(ids.get(number), overhaul)
            lacks_overhaul = overhaul and not (stored and stored.kind == RepairKind.OVERHAUL)
            if lacks_overhaul or (depot and not repairs.on(ids.get(number), depot)):
                found.add(index)
        return found

    def implied(self, stored: Batch) -> list[Implied]:
        moved = dates.moved_into_service(stored.stored_ids)
        message = _("Records dated to a month that were moved inside their wagon's service: %(count)s.")
        implied = [Implied(batch, "months_moved", message % {"count": batch.size}) for batch in moved]
        return implied + _named_repairs(stored) if _names_repairs(stored) else implied


def _names_repairs(wagons: Batch) -> bool:
    return any(any(wagons[column]) for column in LAST_REPAIRS)


def _named_repairs(wagons: Batch) -> list[Implied]:
    ids = names.wagon_ids(wagons["number"])
    repairs, overhauls = NamedRepairs(ids.values()), []
    for index, (number, *days) in enumerate(wagons.rows("number", *LAST_REPAIRS)):
        wagon = ids.get(number, -1 - index)  # a preview may not have stored it, and then only counts the repairs
        for kind, day in zip(LAST_REPAIRS.values(), days, strict=True):
            found = day and repairs.on(wagon, day)
            if found and kind == RepairKind.OVERHAUL and found.kind != kind:
                overhauls.append((found.id, kind.value))
            elif day:
                repairs.add(wagon, day, kind.value)
    added = _("New planned repairs, named by the list of wagons: %(count)s.")
    changed = _("Repairs that were known only by their day, and that this list names as overhauls: %(count)s.")
    implied = [
        Implied(repairs.batch(), "repairs_added", added % {"count": len(repairs.rows)}),
        Implied(
            Batch.of_rows(REPAIRS, ("id", "kind"), overhauls), "repairs_changed", changed % {"count": len(overhauls)}
        ),
    ]
    return [each for each in implied if each.batch.size]


def _last_repair(kind: RepairKind) -> Subquery:
    """Return the day on which a wagon's last repair of this kind ended, or began if it has no end."""
    repairs = PlannedRepair.objects.filter(wagon=OuterRef("pk"), kind=kind).order_by("-started_at")
    return Subquery(repairs.values(day=TruncDate(Coalesce("finished_at", "started_at")))[:1])


WAGONS = Wagons()
