"""The records of other kinds that a file's cells name."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Options, Report
from fleet.importing.tables.layout import Layout
from fleet.kinds import Kind
from fleet.models import Office, Wagon
from fleet.notation.letters import in_one_alphabet, look
from fleet.notation.listing import listing
from fleet.notation.numbers import number_text
from fleet.storing import bulk

MOST_NEW_NAMES = 1000  # more than this is a wrong column, not a catalogue
TURNED_INTO_A_DATE = re.compile(r"\d{4}-\d\d-\d\d(?: 00:00:00)?")  # as a spreadsheet does to model 12-2123


class References:
    """Turns names into ids. A kind may declare that its unknown names are added, or that its rows add wagons."""

    def __init__(self, layout: Layout, options: Options) -> None:
        self.layout, self.options = layout, options
        self.known: dict[Kind, dict[str, Any]] = {}
        self.added: dict[Kind, list[Any]] = defaultdict(list)
        self.new_wagons: dict[int, int] = {}  # each one's model

    def kind_named_in(self, column: str) -> Kind | None:
        """Return the kind of the records that a column's cells name."""
        if column == self.layout.kind.model_column:
            return kinds.MODELS
        related = self.layout.kind.fields[column].related_model if column in self.layout.kind.fields else None
        return Kind.of(related) if related else None

    def reader(self, column: str, named: Kind, texts: list[str]) -> Callable[[str], Any]:
        if column == self.layout.kind.model_column:  # it is only compared with the wagon's
            return lambda text: getattr(self._find(named, text), "name", text)
        if column == self.layout.kind.wagon_column:
            return self._wagon_reader(texts)
        if named.added_by_name:
            return lambda text: self._find_or_add(named, text).id
        ids = named.ids_of(texts)

        def read(text: str) -> int:
            if text not in ids:
                raise ValidationError(named.not_found(text))
            return ids[text]

        return read

    def knows(self, named: Kind, name: str) -> bool:
        return bool(name and self._find(named, name))

    def keep_those_in(self, stored: Batch, report: Report) -> None:
        """Drop what was added for rows that were then skipped, and report the rest."""
        wagons = self.new_wagons.keys() & stored["wagon"] if self.new_wagons else set()
        if unused := self.new_wagons.keys() - wagons:
            Wagon.objects.filter(id__in=unused).delete()
        for kind, records in self.added.items():
            links = [link.name for link in stored.kind.relations if link.related_model is kind.model]
            used = {pk for name in links for pk in stored[name]} if links else {self.new_wagons[pk] for pk in wagons}
            assert kind.added_by_name
            if needed := [str(kind.name_of(record)) for record in records if record.id in used]:
                report.note(kind.added_by_name.note_code, kind.added_by_name.note % {"names": listing(needed)})
            kind.model.objects.filter(id__in={record.id for record in records} - used).delete()
        if wagons:
            message = _(
                "Wagons known only from these cards: %(count)s. Wagons that never failed are missing, so the failure "
                "flow is overstated until you import the list of all wagons."
            )
            report.note("wagons_from_cards", message % {"count": number_text(len(wagons))})

    def _wagon_reader(self, texts: list[str]) -> Callable[[str], int]:
        numbers = {text: names.wagon_number(text) for text in texts}
        ids = names.wagon_ids(numbers.values())
        if corrected := {text: in_one_alphabet(number) for text, number in numbers.items() if number not in ids}:
            ids |= names.wagon_ids(corrected.values())
            numbers |= {text: number for text, number in corrected.items() if number in ids}
        refusals: dict[str, str] = {}
        if self.layout.kind.adds_wagons and self.layout.kind.model_column in self.layout.indexes:
            unknown = {text: number for text, number in numbers.items() if number not in ids}
            ids |= self._add_wagons(unknown, refusals) if unknown else {}

        def read(text: str) -> int:
            if numbers[text] not in ids:
                raise ValidationError(refusals.get(numbers[text]) or names.unknown_wagon(numbers[text]))
            return ids[numbers[text]]

        return read

    def _add_wagons(self, unknown: dict[str, str], refusals: dict[str, str]) -> dict[str, int]:
        """Each takes the model that most of its cards name. The rules then refuse the cards that name another."""
        named = (self.layout.kind.wagon_column, self.layout.kind.model_column)
        columns = (self.layout.cells_at(self.layout.indexes[str(column)]) for column in named)
        pairs: Counter[tuple[Cell, Cell]] = Counter(zip(*columns, strict=True))
        checked, models = Office.current().check_numbers, {}
        for (cell, model), _count in pairs.most_common():
            number, name = unknown.get(text_of(cell), ""), text_of(model)
            if not any(map(str.isalnum, number)) or number in models or not any(map(str.isalnum, name)):
                continue
            try:
                Wagon._meta.get_field("number").run_validators(number)
                if not (checked and names.misspelling(number)):
                    models[number] = self._find_or_add(kinds.MODELS, name).id
            except ValidationError as error:
                refusals[number] = error.messages[0]
        values: dict[str, list[Any]] = {"number": list(models), "model": list(models.values())}
        bulk.insert(Batch(kinds.WAGONS, len(models), values | {"from_cards": [True] * len(models)}))
        ids = names.wagon_ids(models)
        self.new_wagons = {ids[number]: model for number, model in models.items()}
        return ids

    def _find(self, kind: Kind, text: str) -> Any:
        if kind not in self.known:
            fields = (*kind.other_names, kind.named_by)
            named = ((getattr(record, field), record) for record in kind.model.objects.all() for field in fields)
            by_name = {names.folded(name): record for name, record in named if name}
            self.known[kind] = {look(name): record for name, record in by_name.items()} | by_name
        return self.known[kind].get(names.folded(text)) or self.known[kind].get(look(text))

    def _find_or_add(self, kind: Kind, text: str) -> Any:
        if record := self._find(kind, text):
            return record
        adding = kind.added_by_name
        assert adding
        if TURNED_INTO_A_DATE.fullmatch(text):
            message = _("A spreadsheet has turned this name into the date %(text)s. Format the column as text.")
            raise ValidationError(message % {"text": text})
        if adding.refusal and not self.options.may(kind.permission("add")):
            raise ValidationError(adding.refusal % {"name": text})
        if len(self.added[kind]) == MOST_NEW_NAMES:
            raise ValidationError(_("One file may add at most %(limit)s names.") % {"limit": MOST_NEW_NAMES})
        kind.model._meta.get_field(kind.named_by).run_validators(text)
        name = " ".join(text.split())
        record = kind.model.objects.create(**{kind.named_by: in_one_alphabet(name) if adding.in_one_alphabet else name})
        self.known[kind][look(text)] = record
        self.added[kind].append(record)
        return record
