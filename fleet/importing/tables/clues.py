"""What a table's values and title show of its columns, where a heading alone could name either of two things.

Each function looks for the columns that it knows, so it does nothing in a table of a kind that lacks them.
"""

import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from fleet.importing.report import RowError
from fleet.importing.tables.headings import key_of, own_names
from fleet.importing.tables.meanings import TIMES, VAGUE, Meaning, fields_of
from fleet.importing.tables.words import ideas_in, ideas_of, words_of
from fleet.importing.values import choices, units
from fleet.importing.values.number_columns import rough_number
from fleet.models import CauseGroup, FaultClass
from fleet.models.cards import CODE_FIELDS
from fleet.notation.dates import day_and_time, written_day
from fleet.notation.months import written_month

if TYPE_CHECKING:
    from fleet.importing.tables.layout import Layout

TIME_OF_DAY = re.compile(r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?(?: ?[AaPp][Mm])?")
BARE_TIME = frozenset(map(key_of, ("time", "час", "время", "година", "time of day", "час доби", "время суток")))
CLASS_DIGIT = re.compile(r"[123](?:[.,]0)?|I{1,3}|І{1,3}")
AMOUNT = re.compile(r"(?<![\d.])\d{1,3}(?:[.,]\d+)? ?[^\W\d]+")
MOST_MONTH_KM = 30_000  # few wagons run more in a month, and few have run less since they were built


def is_day(text: str) -> bool:
    return written_day(day_and_time(text)[0]) is not None


def follow_clues(layout: "Layout") -> None:
    _attach_times(layout)
    _number_codes(layout)
    _tell_classes(layout)
    _tell_codes(layout)
    _find_repair_types(layout)
    _drop_false_dates(layout)
    _tell_restoration(layout)
    _take_units_from_title(layout)
    _tell_months(layout)
    _tell_monthly_runs(layout)


def _attach_times(layout: "Layout") -> None:
    """A bare "Time" belongs to the date before it, and "Time of failure" with no date beside it is the date."""
    times = {date: time for time, date in TIMES.items() if time in fields_of(layout.kind)}
    for index, heading in enumerate(layout.table.headings[1:], 1):
        before = layout.meanings[index - 1]
        bare = key_of(heading) in BARE_TIME or key_of(heading.split("(")[0]) in BARE_TIME
        if bare and not layout.given[index] and before and before.column in times:
            layout.meanings[index] = Meaning(times[before.column])
    alone = layout.guessed("repair_started_time") and not {"repair_started_at", "detected_time"} & set(layout.indexes)
    if alone and not layout.mostly("repair_started_time", is_day):
        layout.rename("repair_started_time", "detected_time")
    for date, time in times.items():
        if time in layout.indexes and date not in layout.indexes:
            layout.rename(time, date)
        elif layout.guessed(time) and layout.mostly(time, is_day):
            layout.rename(date, None)
            layout.rename(time, date)


def _number_codes(layout: "Layout") -> None:
    """Columns side by side under one heading are the first, the second and the third code."""
    same = layout.all_indexes("fault_code")
    alike = len({key_of(layout.table.headings[index]) for index in same}) == 1
    if 1 < len(same) <= len(CODE_FIELDS) and alike and not set(CODE_FIELDS[1:]) & set(layout.indexes):
        for index, column in zip(same, CODE_FIELDS, strict=False):
            layout.meanings[index] = Meaning(column)


def _tell_classes(layout: "Layout") -> None:
    """Words show that a column holds the fault classes. Digits may be cause groups too, and are asked about."""
    if "fault_class" not in fields_of(layout.kind) or "fault_class" in layout.indexes:
        return
    find = choices.choice_finder(dict(FaultClass.choices))
    for index, heading in enumerate(layout.table.headings):
        ideas, meaning = ideas_in(heading[:200]), layout.meanings[index]
        free = not meaning or meaning.column in ("cause_group", "symptoms", "cause")
        if layout.given[index] or not free or not ideas & {"kind", "group", "cause", "description"}:
            continue
        values = layout.samples(index)
        digits = [text for text in values if CLASS_DIGIT.fullmatch(text)]
        if 2 * sum(bool(find(text)) for text in values if text not in digits) > len(values):
            layout.meanings[index] = Meaning("fault_class")
            return
        railways = meaning and "defect" in ideas and key_of(heading) not in own_names(layout.kind)
        if meaning and railways and 2 * len(digits) > len(values):
            _ask_class_or_group(layout, index, meaning.column, max(digits, key=lambda text: text in ("2", "II")))


def _ask_class_or_group(layout: "Layout", index: int, column: str, digit: str) -> None:
    fault_class = choices.choice_finder(dict(FaultClass.choices))(digit) or ""
    group = choices.choice_finder(dict(CauseGroup.choices))(digit) or ""
    readings = {
        "fault_class": _("the classifier's class “%(name)s”") % {"name": FaultClass(fault_class).label},
        "cause_group": _("the cause group “%(name)s”") % {"name": CauseGroup(group).label},
    }
    message = _(
        "The digits in “%(heading)s” could be the classifier's classes, in which 2 is wear and 3 is damage, or cause "
        "groups, in which 2 is misuse and 3 is ordinary. Choose its meaning (columns): fault_class or cause_group."
    )
    layout.doubts.append(
        RowError(layout.table.heading_row, column, message % {"heading": layout.table.headings[index]})
    )
    layout.questions[index] = (digit, readings)


def _tell_codes(layout: "Layout") -> None:
    """A column headed "Fault" holds codes if its cells begin with three digits, and else a description."""
    coded = re.compile(r"0?\d{3}(?:\W.*)?", re.DOTALL).fullmatch
    described = layout.guessed("symptoms")
    if described and described.weak and "fault_code" not in layout.indexes and layout.mostly("symptoms", coded):
        layout.rename("symptoms", "fault_code")
    for column in CODE_FIELDS[1:]:
        if (meaning := layout.guessed(column)) and meaning.weak and not layout.mostly(column, coded):
            layout.rename(column, None)


def _find_repair_types(layout: "Layout") -> None:
    """A column of such words as ТР-2 and ДР gives each row's type of repair, whatever its heading."""
    if "repair_type" not in fields_of(layout.kind):
        return
    find = choices.choice_finder(choices.JOURNAL_ENTRIES)
    if "repair_type" in layout.indexes:
        entries = set(map(find, layout.samples(layout.indexes["repair_type"])))
        planned = entries and not entries & {choices.CURRENT, None}
        if planned and layout.guessed("repair_type") and "last_repair_on" in layout.indexes:
            layout.rename("repair_type", None if "last_repair_kind" in layout.indexes else "last_repair_kind")
        return
    for index, meaning in enumerate(layout.meanings):
        found = [] if meaning or layout.given[index] else [find(text) for text in layout.samples(index)]
        if choices.CURRENT in found and 2 * found.count(None) < len(found):
            layout.meanings[index] = Meaning("repair_type")
            return


def _drop_false_dates(layout: "Layout") -> None:
    """A "Service life" may be a number of years, and a "Restoration" the work that was done."""
    for column, weak in (("restored_at", VAGUE), ("repair_started_at", VAGUE), ("service_ends_on", 1)):
        if (meaning := layout.guessed(column)) and meaning.weak >= weak and not layout.mostly(column, is_day):
            layout.rename(column, None)


def _tell_restoration(layout: "Layout") -> None:
    """The "time of restoration" is how long it took, or when it ended, or the hour beside the day it ended."""
    if not layout.guessed("restoration_hours"):
        return
    index = layout.indexes["restoration_hours"]
    heading = layout.table.headings[index]
    words = [ideas_of(word) for word in words_of(heading)]
    if any(word & {"duration", "standstill"} or ("hours" in word and "time" not in word) for word in words):
        return
    if "restored_at" not in layout.indexes:
        if layout.mostly("restoration_hours", is_day):
            layout.rename("restoration_hours", "restored_at")
        return
    values = [text for text in layout.samples(index) if len(text) > 1]
    timed = any(day_and_time(text)[1] for text in layout.samples(layout.indexes["restored_at"]))
    if timed or "restored_time" in layout.indexes or not values or not all(map(TIME_OF_DAY.fullmatch, values)):
        return
    if "detected_time" in layout.indexes:
        layout.rename("restoration_hours", "restored_time")
        return
    message = _(
        "“%(heading)s” could be how long the repair took, or the time of day at which it ended. "
        "Choose its meaning (columns): restoration_hours or restored_time."
    )
    layout.doubts.append(RowError(layout.table.heading_row, "restoration_hours", message % {"heading": heading}))


def _take_units_from_title(layout: "Layout") -> None:
    """A title that says "thousand km" gives the unit of each column of runs whose heading names none."""
    # In "over 100 thousand km" the words are the unit of that number alone.
    title = AMOUNT.sub(" ", f"{layout.table.title}; {layout.table.sheet.name}")
    words = [ideas_of(word) for word in words_of(title)]
    for measure, base in (("run", "km"), ("money", "currency")):
        scales = {idea for word, after in pairwise(words) if base in after for idea in word & {"thousand", "million"}}
        unit = units.unit_named(measure, scales) if len(scales) == 1 else None
        for column, index in layout.indexes.items():
            meaning, named = layout.guessed(column), ideas_in(layout.table.headings[index]) & units.unit_ideas(measure)
            if unit and meaning and not named and units.measure_of(fields_of(layout.kind)[column]) == measure:
                layout.meanings[index] = replace(meaning, unit=unit)
                layout.titled.append(index)


def _tell_months(layout: "Layout") -> None:
    """A column of dates may hold months, and a column of months beside the dates says nothing more."""
    for day, month in (("detected_at", "detected_month"), ("date", "month")):
        if month not in fields_of(layout.kind):
            continue
        meaning = layout.guessed(month)
        if meaning and day in layout.indexes:
            exported = key_of(layout.table.headings[layout.indexes[month]]) in own_names(layout.kind)
            if not exported or (day == "date" and "month_km" not in layout.indexes):
                layout.rename(month, None)
        elif day in layout.indexes and month not in layout.indexes:
            values = layout.samples(layout.indexes[day])
            if values and all(map(written_month, values)):
                layout.rename(day, month)


def _tell_monthly_runs(layout: "Layout") -> None:
    """Beside a month, a bare "Run" is that month's if it is small, and else the wagon's at the month's end."""
    meaning = layout.guessed("run_km")
    if meaning and "month" in layout.indexes and "month_km" not in layout.indexes:
        index = layout.indexes["run_km"]
        runs = sorted(run * meaning.unit.factor for run in map(rough_number, layout.samples(index)) if run)
        bare = not ideas_in(layout.table.headings[index]) & {"whole", "since", "meter"}
        if bare and runs and runs[len(runs) * 9 // 10] <= MOST_MONTH_KM:
            layout.meanings[index] = replace(meaning, column="month_km")
    if "month_km" in layout.indexes and "month" not in layout.indexes and layout.guessed("date"):
        layout.rename("date", "month")
