"""The wagons, models and components that a file's cells name."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Options, Report, listing
from fleet.importing.tables.layout import Layout
from fleet.kinds import Field
from fleet.models import Component, Office, Wagon, WagonModel
from fleet.notation.letters import in_one_alphabet, look
from fleet.notation.numbers import number_text
from fleet.storing import bulk

MOST_NEW_NAMES = 1000  # more than this is a wrong column, not a catalogue
TURNED_INTO_A_DATE = re.compile(r"\d{4}-\d\d-\d\d(?: 00:00:00)?")  # as a spreadsheet does to model 12-2123


class References:
    """Turns names into ids. Unknown components are added, and so are models if the user may add them.

    A card that names its wagon's model adds an unknown wagon.
    """

    def __init__(self, layout: Layout, options: Options) -> None:
        self.layout, self.options = layout, options
        self.known: dict[Any, dict[str, Any]] = {}
        self.added: dict[Any, list[Any]] = {Component: [], WagonModel: []}
        self.new_wagons: dict[int, int] = {}  # each one's model

    def reader(self, field: Field, texts: list[str]) -> Callable[[str], Any]:
        if field.related_model is Wagon:
            return self._wagon_reader(texts)
        if field.related_model:
            return lambda text: self._find_or_add(field.related_model, text).id
        return lambda text: getattr(self._find(WagonModel, text), "name", text)  # a card's model is only compared

    def knows(self, field: Field, name: str) -> bool:
        return bool(name and self._find(field.related_model or WagonModel, name))

    def keep_those_in(self, stored: Batch, report: Report) -> None:
        """Drop what was added for rows that were then skipped, and tell of the rest."""
        wagons = self.new_wagons.keys() & stored["wagon"] if self.new_wagons else set()
        if unused := self.new_wagons.keys() - wagons:
            Wagon.objects.filter(id__in=unused).delete()
        models = (
            {self.new_wagons[wagon] for wagon in wagons} if self.new_wagons else set(stored.columns.get("model", ()))
        )
        for model, used, code, message in (
            (
                Component,
                set(stored.columns.get("component", ())),
                "components_added",
                _("New components: %(names)s."),
            ),
            (WagonModel, models, "models_added", _("New wagon models: %(names)s.")),
        ):
            if kept := [record.name for record in self.added[model] if record.id in used]:
                report.note(code, message % {"names": listing(kept)})
            for record in self.added[model]:
                if record.id not in used:
                    record.delete()
        if wagons:
            message = _(
                "Wagons known only from these cards: %(count)s. Wagons that never failed are missing, so the failure "
                "flow is overstated until you import the list of all wagons."
            )
            report.note("wagons_from_cards", message % {"count": number_text(len(wagons))})

    def _wagon_reader(self, texts: list[str]) -> Callable[[str], int]:
        numbers = {text: names.wagon_number(text) for text in texts}
        ids = names.wagon_ids(numbers.values())
        if mended := {text: in_one_alphabet(number) for text, number in numbers.items() if number not in ids}:
            ids |= names.wagon_ids(mended.values())
            numbers |= {text: number for text, number in mended.items() if number in ids}
        refusals: dict[str, str] = {}
        if self.layout.kind is kinds.CARDS and "model" in self.layout.places:
            unknown = {text: number for text, number in numbers.items() if number not in ids}
            ids |= self._add_wagons(unknown, refusals) if unknown else {}

        def read(text: str) -> int:
            if numbers[text] not in ids:
                raise ValidationError(refusals.get(numbers[text]) or names.unknown_wagon(numbers[text]))
            return ids[numbers[text]]

        return read

    def _add_wagons(self, unknown: dict[str, str], refusals: dict[str, str]) -> dict[str, int]:
        """Each takes the model that most of its cards name. The rules then refuse the cards that name another."""
        columns = (self.layout.cells_at(self.layout.places[column]) for column in ("number", "model"))
        pairs: Counter[tuple[Cell, Cell]] = Counter(zip(*columns, strict=True))
        checked, models = Office.current().check_numbers, {}
        for (cell, model), _count in pairs.most_common():
            number, name = unknown.get(text_of(cell), ""), text_of(model)
            if not any(map(str.isalnum, number)) or number in models or not any(map(str.isalnum, name)):
                continue
            try:
                Wagon._meta.get_field("number").run_validators(number)
                if not (checked and names.misspelling(number)):
                    models[number] = self._find_or_add(WagonModel, name).id
            except ValidationError as error:
                refusals[number] = error.messages[0]
        values: dict[str, list[Any]] = {"number": list(models), "model": list(models.values())}
        bulk.insert(Batch(kinds.WAGONS, len(models), values | {"from_cards": [True] * len(models)}))
        ids = names.wagon_ids(models)
        self.new_wagons = {ids[number]: model for number, model in models.items()}
        return ids

    def _find(self, model: Any, text: str) -> Any:
        if model not in self.known:
            by_name: dict[str, Any] = names.components_by_name() if model is Component else names.models_by_name()
            self.known[model] = {look(name): record for name, record in by_name.items()} | by_name
        return self.known[model].get(names.folded(text)) or self.known[model].get(look(text))

    def _find_or_add(self, model: Any, text: str) -> Any:
        if record := self._find(model, text):
            return record
        if TURNED_INTO_A_DATE.fullmatch(text):
            message = _("A spreadsheet has turned this name into the date %(text)s. Format the column as text.")
            raise ValidationError(message % {"text": text})
        if model is WagonModel and not self.options.may(kinds.MODELS.permission("add")):
            raise ValidationError(_("There is no wagon model “%(name)s”. An engineer can add it.") % {"name": text})
        if len(self.added[model]) == MOST_NEW_NAMES:
            raise ValidationError(_("One file may add at most %(limit)s names.") % {"limit": MOST_NEW_NAMES})
        model._meta.get_field("name").run_validators(text)
        name = " ".join(text.split())
        record = model.objects.create(name=in_one_alphabet(name) if model is Component else name)
        self.known[model][look(text)] = record
        self.added[model].append(record)
        return record
