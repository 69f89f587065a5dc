"""The values of a column that the preview offers for the user to explain, and those that it asks about."""

from collections import Counter
from collections.abc import Collection
from itertools import islice

from django.db import models
from django.utils.translation import gettext as _

from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Options, Question, Report, ValueReading
from fleet.importing.tables.headings import LONGEST_VALUE, folded_value
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import fields_of
from fleet.importing.tables.memory import value_control_of
from fleet.importing.values import choices
from fleet.models.cards import CODE_FIELDS
from fleet.notation.blanks import NO_VALUE
from fleet.notation.values import NUMERIC

CELLS_COUNTED = 50_000
MOST_CHOICES, MOST_OTHERS = 30, 8
FEWEST_FOR_A_HABIT = 20


def offer_values(layout: Layout, column: str, faulty: Collection[Cell], options: Options, report: Report) -> None:
    """`faulty` are the cells that could not be read."""
    index, field = layout.indexes[column], fields_of(layout.kind)[column]
    reading, key = report.columns[index], layout.table.keys[index]
    reading.choices = choices.choices_of(field)
    cells = layout.whole.cells[index]
    counts = Counter(filter(None, cells if reading.choices else islice(cells, CELLS_COUNTED)))
    is_entry = choices.choice_finder(choices.JOURNAL_ENTRIES) if field in choices.JOURNAL_FIELDS else None
    offered: dict[str, ValueReading] = {}
    # Among numbers and dates, only a value that recurs can be a stand-in for something else.
    least = (
        0 if reading.choices or not isinstance(field, (*NUMERIC, models.DateField)) else max(2, counts.total() // 50)
    )
    for cell, count in counts.most_common(MOST_CHOICES if reading.choices else MOST_OTHERS):
        if count >= least and len(text := text_of(cell)) <= LONGEST_VALUE:
            meaning = layout.values[index].get(folded_value(text))
            understood = bool(meaning is not None or (is_entry(text) if is_entry else cell not in faulty))
            value = ValueReading(text, value_control_of(layout.kind, key, text), meaning, understood)
            offered.setdefault(value.control, value)
    reading.values = sorted(
        offered.values(), key=lambda value: (len(value.text), value.text) if reading.choices else ()
    )
    unread = [cell for cell in counts if cell in faulty]
    if reading.choices and len(counts) <= MOST_CHOICES:
        # A few words that are not known are slips. Numbers, or most of a column, are the office's own codes.
        coded = unread and all(text_of(cell).isdigit() for cell in counts)
        reading.values_asked = bool(coded) or 2 * sum(map(counts.__getitem__, unread)) > counts.total()
    earlier = (each for each in reading.explained if each.control not in options.answers and each.meaning != each.text)
    if not options.values and (explained := [f"{each.text} → {_shown(each, reading.choices)}" for each in earlier]):
        message = _("Values in “%(heading)s” were read as the office chose before: %(values)s.")
        report.note("values_remembered", message % {"heading": reading.heading, "values": ", ".join(explained)})
    if column in CODE_FIELDS[1:] and reading.values and reading.values[0].text == text_of(counts.most_common(1)[0][0]):
        _ask_about_filler(report, index, counts, min(len(cells), CELLS_COUNTED))


def _shown(value: ValueReading, labels: dict[str, str]) -> str:
    return _("blank") if value.meaning in NO_VALUE else labels.get(value.meaning or "", value.meaning or "")


def _ask_about_filler(report: Report, index: int, counts: Counter[Cell], rows: int) -> None:
    """Few stops have a second fault. A code that most rows bear is likely a program's way of writing "none"."""
    reading, [(cell, count)] = report.columns[index], counts.most_common(1)
    value = reading.values[0]
    if count < FEWEST_FOR_A_HABIT or 3 * count < 2 * rows or cell in NO_VALUE or not value.text.strip("0.,"):
        return
    readings = {"-": _("no code: leave it blank"), value.text: _("a fault code")}
    if value.meaning is None:
        message = _(
            "Most rows have %(text)s in “%(heading)s”. If that stands for no code, say that it is blank (values)."
        )
        report.note("likely_blank", message % {"text": value.text, "heading": reading.heading})
    if value.meaning is None or value.meaning in readings:
        reading.question = Question(value.control, value.text, readings, value.meaning or "")
