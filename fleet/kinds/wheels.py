"""Wheel measurements: a wagon's flanges and rims on one day. A file may give them by wagon, by wheelset or by wheel."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from django.db import models
from django.db.models.functions import Least
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.declaration import Section, TimelineEvent, Titles, event_title, named_fields
from fleet.kinds.phrases import COUNTERS, RUN
from fleet.kinds.runs import RunKind
from fleet.models import WheelMeasurement
from fleet.models.runs import RUN_FIELDS
from fleet.models.wheels import AXLES, RANGES_MM, THICKNESSES, thickness_field
from fleet.notation.numbers import number_text

USUAL_AXLES = 4
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
SIDE_IDEAS = {"l": "left", "r": "right"}
POSITION = re.compile(r"[^\W\d_]+|\d+")
SIDES = {
    "l": re.compile(r"l|lh|left|л|л[іiие]в\w*"),
    "r": re.compile(r"r|rh|right|п|пр|прав\w*"),
}
POSITIONS = named_fields(
    axle=models.CharField(gettext_lazy("axle"), max_length=30, blank=True),
    side=models.CharField(gettext_lazy("side"), max_length=30, blank=True),
    wheel=models.CharField(gettext_lazy("wheel"), max_length=30, blank=True),
)
# The thicknesses of a row that stands for one wheel or one wheelset, with the side that their heading gives.
LOOSE = {
    "flange": ("flange", None, gettext_lazy("flange, mm")),
    "rim": ("rim", None, gettext_lazy("rim, mm")),
    "flange_left": ("flange", "l", gettext_lazy("left flange, mm")),
    "flange_right": ("flange", "r", gettext_lazy("right flange, mm")),
    "rim_left": ("rim", "l", gettext_lazy("left rim, mm")),
    "rim_right": ("rim", "r", gettext_lazy("right rim, mm")),
}


def something_is_measured(batch: Batch) -> Iterator[Fault]:
    blank = list(range(batch.size))
    for name in THICKNESSES:
        if values := blank and batch.columns.get(name):
            blank = [index for index in blank if values[index] is None]
    return (Fault(index, "flange_1l", _("Give the thickness of at least one flange or rim.")) for index in blank)


def _phrases() -> dict[str, list[str]]:
    about = "thickness wheel side reading measurement"
    return {
        "date": ["date / time reading measurement wheel", "state / date", "~date operation / time"],
        "run_km": [*RUN, "~~distance / wagon"],
        **COUNTERS,
        **{
            name: [f"{dimension} {ORDINALS[axle - 1]} {SIDE_IDEAS[side]} / {about} axle number ordinal"]
            for name, (dimension, axle, side) in THICKNESSES.items()
        },
        **{name: [f"{each[0]} {SIDE_IDEAS.get(each[1] or '', '')} / {about}"] for name, each in LOOSE.items()},
        "axle": ["axle / number position", "~wheel axle / number position"],
        "side": ["side / wheel wagon"],
        "wheel": ["wheel / number position", "~position"],
    }


class WheelMeasurements(RunKind):
    name = "wheels"
    route = "wheel-measurements"
    model = WheelMeasurement
    columns = ("number", "date", *RUN_FIELDS, *THICKNESSES)
    inputs = POSITIONS | named_fields(**{name: thickness_field(each[0], each[2]) for name, each in LOOSE.items()})
    needs_one_of = (*THICKNESSES, *LOOSE)
    key = ("wagon", "date")
    key_repeats = True  # a wagon may pass two detectors in a day
    dated_by = "date"
    listed = ("date", "number", "run_km", "flange", "rim")
    rules = (something_is_measured,)
    tab_order = 45
    form_template = "fleet/wheel_form.html"

    titles = Titles({"wheel", "flange"}, rank=2, unless={"fault"})
    phrases = _phrases()

    @property
    def form_columns(self) -> list[str]:
        return list(self.columns)

    def shown_text(self, record: Any, column: str) -> str:
        """The list gives the range of the flanges and of the rims, and sorts by the thinnest."""
        if column not in RANGES_MM:
            return super().shown_text(record, column)
        known = [mm for name in _columns_of(column) if (mm := getattr(record, name)) is not None]
        return " – ".join(number_text(mm, 1) for mm in sorted({min(known), max(known)})) if known else ""

    def sort_key(self, column: str) -> Any:
        return Least(*_columns_of(column)) if column in RANGES_MM else super().sort_key(column)

    def event(self, record: Any) -> TimelineEvent:
        return TimelineEvent("reading", event_title(self.noun), clock.instant_of(record.date))

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        leading, others = self.run_layout(record, typed)
        usual = [name for name, each in THICKNESSES.items() if each[1] <= USUAL_AXLES]
        further = [name for name in THICKNESSES if name not in usual]
        return [Section(("number", "date", leading)), Section(usual), Section(further, fold=_("Axles 5 to 8")), others]

    def complete(self, batch: Batch) -> list[Fault]:
        """Put the thicknesses that are given with an axle and a side into their own columns."""
        loose = {name: batch[name] for name in LOOSE if name in batch.columns}
        named = [name for name in POSITIONS if name in batch.columns]
        positions = list(zip(*(batch[name] for name in named), strict=True)) or [()] * batch.size
        faults, message = {}, _("Give the axle, from 1 to 8, and the side, as in “2 left”.")
        for name, values in loose.items():
            dimension, side, _label = LOOSE[name]
            for index, mm in enumerate(values):
                if mm is None:
                    continue
                axle, found = _position(positions[index])
                if axle not in AXLES:
                    faults[index] = Fault(index, (named or ["axle"])[0], message)
                elif not (side or found):
                    faults[index] = Fault(index, (named or ["side"])[-1], message)
                else:
                    column = f"{dimension}_{axle}{side or found}"
                    if column not in batch.columns:
                        batch.columns[column] = [None] * batch.size
                    batch.columns[column][index] = mm
        return list(faults.values())

    def fold(self, given: Batch) -> set[int]:
        """Join the rows of a wagon's wheels on one day. A wheel that repeats, or another run, begins a new record."""
        loose = {name for name in self.inputs if given.columns.pop(name, None)}
        if not loose & LOOSE.keys():
            return set()
        runs, sizes = ([given[name] for name in names if name in given.columns] for names in (RUN_FIELDS, THICKNESSES))
        heads: dict[Any, list[int]] = defaultdict(list)
        folded = set()
        for index, key in enumerate(given.rows("wagon", "date")):
            own, run = ([values for values in each if values[index] is not None] for each in (sizes, runs))
            # Only the latest few are tried, so that thousands of rows of one wheel and day take no quadratic time.
            for head in heads[key][-len(AXLES) :]:
                if all(each[head] is None for each in own) and all(each[head] in (None, each[index]) for each in run):
                    for values in (*own, *run):
                        values[head] = values[index]
                    folded.add(index)
                    break
            else:
                heads[key].append(index)
        return folded


def _columns_of(dimension: str) -> list[str]:
    return [name for name, each in THICKNESSES.items() if each[0] == dimension]


@lru_cache(maxsize=1000)
def _position(texts: tuple[str | None, ...]) -> tuple[int | None, str | None]:
    """Return the axle and the side that a row's `axle`, `side` and `wheel` give. The first number is the axle."""
    words = POSITION.findall(" ".join(filter(None, texts)).lower())
    sides = {side for word in words for side, pattern in SIDES.items() if pattern.fullmatch(word)}
    return next((int(word) for word in words if word.isdecimal()), None), sides.pop() if len(sides) == 1 else None


WHEELS = WheelMeasurements()
