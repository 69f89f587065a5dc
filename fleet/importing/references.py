"""The wagons, models and components that a file's cells name."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch
from fleet.importing.report import Options, Report, listing
from fleet.kinds import Field
from fleet.models import Component, Wagon

MOST_NEW_NAMES = 1000  # more than this is a wrong column, not a catalogue


class References:
    """Turns names into ids. Unknown components are added, and so are models if the user may add them."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.added: dict[str, list[Any]] = {"component": [], "model": []}

    def reader(self, field: Field, texts: list[str]) -> Callable[[str], int]:
        return self._wagon_reader(texts) if field.related_model is Wagon else self._name_reader(field)

    def keep_those_in(self, stored: Batch, report: Report) -> None:
        """Drop what was added for rows that were then skipped, and tell of the rest."""
        messages = {
            "component": _("New components were added: %(names)s."),
            "model": _("New wagon models were added: %(names)s."),
        }
        for field, added in self.added.items():
            used = set(stored.columns.get(field, ()))
            if kept := [record.name for record in added if record.id in used]:
                report.note(f"{field}s_added", messages[field] % {"names": listing(kept)})
            for record in added:
                if record.id not in used:
                    record.delete()

    def _wagon_reader(self, texts: list[str]) -> Callable[[str], int]:
        numbers = {text: names.wagon_number(text) for text in texts}
        ids = names.wagon_ids(numbers.values())

        def read(text: str) -> int:
            if numbers[text] not in ids:
                raise ValidationError(names.unknown_wagon(numbers[text]))
            return ids[numbers[text]]

        return read

    def _name_reader(self, field: Field) -> Callable[[str], int]:
        is_component = field.related_model is Component
        known: dict[str, Any] = names.components_by_name() if is_component else names.models_by_name()
        model: Any = field.related_model
        may_add = is_component or self.options.may(kinds.MODELS.permission("add"))
        added = self.added[field.name]

        def read(text: str) -> int:
            name = names.folded(text)
            if name not in known:
                if not may_add:
                    message = _("There is no wagon model “%(name)s”. An engineer can add it.")
                    raise ValidationError(message % {"name": text})
                if len(added) == MOST_NEW_NAMES:
                    raise ValidationError(_("One file may add at most %(limit)s names.") % {"limit": MOST_NEW_NAMES})
                model._meta.get_field("name").run_validators(text)
                known[name] = model.objects.create(name=" ".join(text.split()))
                added.append(known[name])
            return int(known[name].id)

        return read
