"""Names and numbers stand for one record each."""

from collections.abc import Iterator

from django.db import models
from django.utils.translation import gettext as _

from fleet import names
from fleet.batch import Batch, Fault
from fleet.declaration import Kind
from fleet.models import Office, Wagon, WagonModel
from fleet.notation.letters import look


def names_are_free(batch: Batch) -> Iterator[Fault]:
    """Records that are found by name in any case, alphabet and language may not share one."""
    fields = _name_fields(batch.kind)
    if not fields:
        return
    stored = {pk: row for pk, *row in batch.kind.model.objects.values_list("id", *fields)}
    edited = set(batch.stored_ids)
    owners: dict[str, tuple[int | None, str]] = {
        look(name): (None, row[0]) for pk, row in stored.items() if pk not in edited for name in row
    }
    for field in fields:
        for index, (pk, name, owner) in enumerate(batch.rows("id", field, fields[0])):
            first = owners.setdefault(look(name), (index, owner)) if name else (index, owner)
            # Release 0.1.0 allowed names that only look the same. Their records can still be edited.
            if first[0] != index and name not in stored.get(pk, ()):
                yield Fault(index, field, _taken(name, batch, first[1]))


def unique_values_are_free(batch: Batch) -> Iterator[Fault]:
    """Say in words what the model's unique fields and constraints would refuse. Blanks never clash."""
    kind, meta = batch.kind, batch.kind.model._meta
    single = {field.name for field in meta.concrete_fields if field.unique and not field.primary_key}
    single = (single | {kind.identifier}) - {None, *_name_fields(kind)}
    for fields in (*((name,) for name in single), *(each.fields for each in meta.total_unique_constraints)):
        first = meta.get_field(fields[0])
        lookup = f"{first.name}__{'any' if isinstance(first, models.CharField) else 'in'}"
        stored = kind.model.objects.filter(**{lookup: set(batch[first.name]) - {"", None}})
        owners = {row[1:]: row[0] for row in stored.exclude(id__in=batch.stored_ids).values_list("id", *fields)}
        records = kind.records().in_bulk(owners.values())
        for index, values in enumerate(batch.rows(*fields) if owners else ()):
            if None not in values and (owner := records.get(owners.get(values))):
                yield Fault(index, fields[-1], _taken(str(getattr(owner, fields[-1])), batch, str(owner)))


def former_numbers_are_free(batch: Batch) -> Iterator[Fault]:
    """A former number finds one wagon. Another wagon may bear it now, and is then found first."""
    if not any(batch["former_number"]):
        return
    edited, longest = set(batch.stored_ids), Wagon._meta.get_field("former_number").max_length or 0
    stored = Wagon.objects.exclude(former_number="").values_list("id", "number", "former_number")
    owners = {former: number for pk, number, text in stored if pk not in edited for former in text.split(", ")}
    for index, (number, text) in enumerate(batch.rows("number", "former_number")):
        if len(text) > longest:
            message = _("A wagon's former numbers may take at most %(limit)s characters.")
            yield Fault(index, "former_number", message % {"limit": longest})
        for former in names.former_numbers(text):
            if (owner := owners.setdefault(former, number)) != number:
                message = _("%(number)s is a former number of wagon %(owner)s already.")
                yield Fault(index, "former_number", message % {"number": former, "owner": owner})


def check_digits_hold(batch: Batch) -> Iterator[Fault]:
    if Office.current().check_numbers:
        # A wagon taken in while the check was off can still be edited.
        known = names.wagon_ids(filter(names.misspelling, batch["number"]))
        for index, number in enumerate(batch["number"]):
            if number not in known and (message := names.misspelling(number)):
                yield Fault(index, "number", message)


def simulated_stay_apart(batch: Batch) -> Iterator[Fault]:
    simulated_models = set(WagonModel.objects.filter(simulated=True).values_list("id", flat=True))
    if not simulated_models:
        return
    before = dict(Wagon.objects.filter(id__in=batch.stored_ids).values_list("id", "model_id"))
    for index, (wagon, model) in enumerate(batch.rows("id", "model")):
        if wagon in before and (before[wagon] in simulated_models) != (model in simulated_models):
            yield Fault(index, "model", _("A wagon cannot move between a simulated model and a real one."))


def _name_fields(kind: Kind) -> tuple[str, ...]:
    return (kind.named_by, *kind.other_names) if kind.names_ignore_case and kind.named_by != "id" else ()


def _taken(value: str, batch: Batch, owner: str) -> str:
    message = _("“%(value)s” is taken already (%(kind)s: %(owner)s).")
    return message % {"value": value, "kind": batch.kind.noun, "owner": owner}
