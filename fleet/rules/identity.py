"""Names and numbers stand for one record each."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch, Fault
from fleet.models import Office, Wagon, WagonModel

IDENTIFIERS = {kinds.WAGONS: "number", kinds.FAULT_CODES: "code", kinds.CARDS: "card_no"}


def names_are_free(batch: Batch) -> Iterator[Fault]:
    """Models and components are found by name in any case and language, so no two may share one."""
    fields = [name for name in ("name", "name_uk") if name in batch.kind.fields or name == "name"]
    stored = batch.kind.model.objects.exclude(id__in=batch.stored_ids)
    owners: dict[str, tuple[int | None, str]] = {
        names.folded(getattr(record, field)): (None, record.name) for record in stored for field in fields
    }
    for field in fields:
        for place, (name, owner) in enumerate(zip(batch[field], batch["name"], strict=True)):
            if name and (first := owners.setdefault(names.folded(name), (place, owner)))[0] != place:
                yield Fault(place, field, _taken(name, batch, first[1]))


def identifiers_are_free(batch: Batch) -> Iterator[Fault]:
    field = IDENTIFIERS[batch.kind]
    stored = batch.kind.records().filter(**{f"{field}__any": set(batch[field]) - {""}})
    owners = {getattr(record, field): record for record in stored.exclude(id__in=batch.stored_ids)}
    for place, identifier in enumerate(batch[field]):
        if identifier in owners:
            yield Fault(place, field, _taken(identifier, batch, str(owners[identifier])))


def check_digits_hold(batch: Batch) -> Iterator[Fault]:
    if Office.current().check_numbers:
        # A wagon taken in while the check was off can still be edited.
        known = names.wagon_ids(filter(names.misspelling, batch["number"]))
        for place, number in enumerate(batch["number"]):
            if number not in known and (message := names.misspelling(number)):
                yield Fault(place, "number", message)


def simulated_stay_apart(batch: Batch) -> Iterator[Fault]:
    simulated_models = set(WagonModel.objects.filter(simulated=True).values_list("id", flat=True))
    if not simulated_models:
        return
    before = dict(Wagon.objects.filter(id__in=batch.stored_ids).values_list("id", "model_id"))
    for place, (wagon, model) in enumerate(zip(batch["id"], batch["model"], strict=True)):
        if wagon in before and (before[wagon] in simulated_models) != (model in simulated_models):
            yield Fault(place, "model", _("A wagon cannot move between a simulated model and a real one."))


def _taken(value: str, batch: Batch, owner: str) -> str:
    message = _("“%(value)s” is taken already (%(kind)s: %(owner)s).")
    return message % {"value": value, "kind": batch.kind.noun, "owner": owner}
