"""The wagons that got a corrective action, typed or pasted as lines of text."""

import re
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import names, rules
from fleet.batch import Batch
from fleet.forms.fields import DayField
from fleet.kinds import MODIFICATIONS, WAGONS
from fleet.models import CorrectiveAction
from fleet.notation.dates import read_date
from fleet.storing import bulk
from fleet.storing.lock import writing

MOST_LINES, MOST_FAULTS = 20_000, 10
DATE_AT_END = re.compile(r"(?<=[\s;,])(\d{1,4}[./-]\d{1,2}[./-]\d{1,4})$")
SEPARATORS = re.compile(r"[;,\t]")


class TreatedWagonsForm(forms.Form):
    wagons = forms.CharField(
        label=gettext_lazy("Wagons"),
        widget=forms.Textarea({"rows": 10, "autofocus": True}),
        max_length=60 * MOST_LINES,
        help_text=gettext_lazy("One number to a line, with its date after it. Two columns of a spreadsheet will do."),
    )
    done_on = DayField(
        label=gettext_lazy("Done on"), required=False, help_text=gettext_lazy("For the lines that have no date.")
    )

    def save(self, action: CorrectiveAction, author: str) -> int | None:
        """Store all the wagons and return their number; or store none, keep the faults and return None."""
        if not self.is_valid():
            return None
        self.faults: list[tuple[int, str]] = []
        with writing(author):
            found = self._wagons()
            stored = dict(action.modifications.values_list("wagon", "id"))
            rows = [(stored.get(wagon), wagon, action.pk, day) for wagon, (_line, day) in found.items()]
            batch = Batch.of_rows(MODIFICATIONS, ("id", "wagon", "action", "done_on"), rows)
            lines = [line for line, _day in found.values()]
            self.faults += [(lines[fault.index], fault.message) for fault in rules.faults_of(batch)]
            if not self.faults:
                bulk.store(batch)
                return batch.size
        for line, message in sorted(self.faults)[:MOST_FAULTS]:
            self.add_error("wagons", _("Line %(line)s: %(fault)s") % {"line": line, "fault": message})
        return None

    def clean_wagons(self) -> list[str]:
        lines: list[str] = self.data["wagons"].splitlines()  # unstripped, so that the lines keep their numbers
        if len(lines) > MOST_LINES:
            raise ValidationError(_("Paste at most %(limit)s lines, or import a file.") % {"limit": MOST_LINES})
        return lines

    def _wagons(self) -> dict[int, tuple[int, date]]:
        """Return each wagon's line and day, by its id."""
        entries: list[tuple[int, str, Any]] = []
        for line, text in enumerate(map(str.strip, self.cleaned_data["wagons"]), 1):
            written = DATE_AT_END.search(text)
            try:
                day = read_date(written[1]) if written else self.cleaned_data["done_on"]
            except ValidationError as error:
                self.faults.append((line, error.messages[0]))
                continue
            numbers = map(str.strip, SEPARATORS.split(text[: written.start()] if written else text))
            entries += [(line, number, day) for number in numbers if number]
        ids = WAGONS.ids_of([number for _line, number, _day in entries])
        found: dict[int, tuple[int, date]] = {}
        for line, number, day in entries:
            if number not in ids:
                self.faults.append((line, names.unknown_wagon(names.wagon_number(number))))
            elif not day:
                self.faults.append((line, _("Give its date, or one date for all the lines.")))
            elif found.setdefault(ids[number], (line, day))[1] != day:
                self.faults.append((line, _("An earlier line gives this wagon another date.")))
        return found
