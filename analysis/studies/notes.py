"""What a result says about its own limits. A code never changes; its message follows the user's language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum, auto
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from fleet import clock, kinds
from fleet.notation.numbers import number_text


class Severity(IntEnum):
    REMARK = auto()  # it explains the method, and stands below the figures
    WARNING = auto()  # a figure is missing or may mislead, so it stands before the figures
    BAD_RECORDS = auto()  # a warning that correcting the records or the period lifts; the dashboard repeats it
    BLOCKING = auto()  # every other warning follows from this one, so a page shows it alone


@dataclass(frozen=True)
class Message:
    """A note's text, with its severity and the links that a page adds to it. A warning may be its text alone."""

    text: Any
    severity: Severity = Severity.WARNING
    asks_for: Sequence[kinds.Kind] = ()  # the kinds of record that the user should enter
    in_data_quality: bool = False  # whether the data-quality study lists the records at fault


WARNINGS: dict[str, Any] = {
    "no_wagons": Message(
        _("No wagon of this selection was in service in the period. Enter its wagons, or change the period."),
        Severity.BLOCKING,
        asks_for=[kinds.WAGONS],
    ),
    "only_failed_wagons": Message(
        _(
            "Wagons known from their failure cards alone: %(count)s (%(wagons)s). Wagons that never failed are then "
            "missing, so the flow is overstated, and lives and availability are understated. Import the full list of "
            "wagons, with their run readings."
        ),
        Severity.BAD_RECORDS,
        asks_for=[kinds.WAGONS],
    ),
    "unused_inputs": _("This case does not use these inputs: %(names)s."),
    "no_run": Message(
        _("No run is known for the period. Enter run readings: two for each wagon, or one and its build date."),
        Severity.BAD_RECORDS,
        asks_for=[kinds.READINGS],
    ),
    "wagons_without_run": Message(
        _(
            "Wagons with no known run in the period: %(count)s (%(wagons)s). Figures per km leave them out, and "
            "overstate the flow if these are the wagons that did not fail. Enter their run readings."
        ),
        Severity.BAD_RECORDS,
        asks_for=[kinds.READINGS],
    ),
    "run_estimated.mostly": Message(
        _(
            "Only %(percent)s percent of the run is measured. The rest is estimated from the wagons' usual daily run, "
            "and the intervals allow for that. If the measured wagons run more or less than the others, every "
            "figure per km is off by more than its interval shows."
        ),
        asks_for=[kinds.READINGS],
    ),
    "unaged_run": Message(
        _(
            "The age is unknown for %(share)s percent of the run, mostly that of wagons that did not fail. So the flow "
            "by age may be up to %(percent)s percent too high, and lives too short. The dates of the wagons' last "
            "planned repairs, or a reading of each, would settle it."
        ),
        asks_for=[kinds.WAGONS, kinds.READINGS],
    ),
    "split_stops": Message(
        _(
            "Cards that repeat the wagon, date and run of another: %(count)s. If each is one stop written on several "
            "rows, the flow is %(percent)s percent too high. Merge them."
        ),
        Severity.BAD_RECORDS,
        in_data_quality=True,
    ),
    "unknown_age.cycle": _(
        "These records give the run since the last planned repair, and seldom since an overhaul or the build. Cycles "
        "whose beginning is unknown: %(count)s, with cards: %(cards)s. Figures by age leave them out."
    ),
    "implausible_run": Message(
        _(
            "Wagons whose run grows by over 2,000 km a day: %(count)s (%(wagons)s). Look for a mistyped run or date, "
            "which distorts every figure per km."
        ),
        Severity.BAD_RECORDS,
        in_data_quality=True,
    ),
    "long_restoration": Message(
        _(
            "Wagons with a restoration time of over a year: %(count)s (%(wagons)s). If it is mistyped, it distorts "
            "the mean restoration time and the coefficients."
        ),
        Severity.BAD_RECORDS,
        in_data_quality=True,
    ),
    "no_later_reading": Message(
        _(
            "Wagons whose last known run is on a failure card: %(count)s (%(wagons)s). What they ran since without "
            "failing is missing, so figures per km overstate the flow. Enter a later run reading for them."
        ),
        Severity.BAD_RECORDS,
        asks_for=[kinds.READINGS],
    ),
    "silent_start": Message(
        _(
            "Model %(model)s has no card before %(day)s, yet its wagons are counted from %(start)s. If cards were not "
            "kept then, the flow is understated and availability overstated: start the period later, or set the "
            "wagons' “observed from”."
        ),
        Severity.BAD_RECORDS,
    ),
    "silent_end": Message(
        _(
            "Model %(model)s has no card after %(day)s, yet its wagons are counted to %(end)s. If cards were not kept "
            "then, the flow is understated and availability overstated: end the period earlier, or enter the missing "
            "cards."
        ),
        Severity.BAD_RECORDS,
    ),
    "start_assumed": Message(
        _(
            "The period starts on %(start)s, in the month of the earliest card, and all of these wagons are older. If "
            "their failures were recorded from new, start at the build, or the flow is overstated. If not, give the "
            "records start in the settings."
        ),
        Severity.BAD_RECORDS,
    ),
    "left_open": Message(
        _(
            "Wagons that ran on after a repair or idle period with no end: %(count)s (%(wagons)s). It counts as "
            "downtime to the end of the period, and such a repair begins no new cycle. Enter when it ended."
        ),
        Severity.BAD_RECORDS,
        in_data_quality=True,
    ),
    "overhauls_missing": Message(
        _(
            "Wagons that ran far past the norm from their build with no overhaul on record: %(count)s (%(wagons)s). "
            "If they had one, their ages are too large, which hides wear, and their cycles are numbered wrongly. "
            "Enter the overhauls since the build."
        ),
        asks_for=[kinds.REPAIRS],
    ),
    "one_component": _(
        "The records give the cost of a whole wagon's repair, which cannot be set against the failures of one "
        "component. Choose all components, or type the cost of renewing this one."
    ),
    "late_outliers": _(
        "Flagged lives whose wagon was already old when its records began: %(count)s. Such an age is large because "
        "the earlier failures were not recorded, not because the card is wrong."
    ),
    "mixed_models": _("The whole fleet mixes models that may wear differently. Decide for each model on its own."),
    "no_restoration_times": Message(
        _(
            "No counted card has a restoration time, so the coefficients cannot be calculated. Enter the cards' "
            "restoration times."
        ),
        in_data_quality=True,
    ),
    "overdispersed": _(
        "Wagons differ more than chance allows, or their failures come in groups. The intervals of the flow and the "
        "MTBF take no account of that, and should be about %(factor)s times as wide."
    ),
    "repairs_without_length": Message(
        _(
            "Planned repairs that are dated but have no length: %(count)s of %(total)s. Their time counts as work, "
            "so technical utilisation is too high. Enter their starts and finishes."
        ),
        asks_for=[kinds.REPAIRS],
    ),
    "no_failures": Message(
        _("No failure is counted, so there is nothing to fit. Enter failure cards, or widen the selection."),
        asks_for=[kinds.CARDS],
    ),
    "no_failures.placed": Message(
        _(
            "Cards are counted, but none of them gives a life or an age to fit. “Cards counted and left out” says "
            "why; most often their runs, or their wagons' build dates, are missing."
        ),
        asks_for=[kinds.CARDS],
    ),
    "no_failures.pasted": _("The sample has no failure, so there is nothing to fit."),
    "no_values": Message(
        _("No counted card has this value. Enter it on the cards, or widen the selection."), asks_for=[kinds.CARDS]
    ),
    "no_finite_maximum": _(
        "These failures do not determine a law: its likelihood has no maximum, as when every failure is at the largest "
        "age. More failures, or records from an earlier age, are needed."
    ),
    "few_failures": _("Failures in the sample: only %(count)s. Trust the intervals, not the single figures."),
    "unwatched_ages": _(
        "No wagon was observed over %(percent)s percent of these ages, so the observed curve lacks the failures there. "
        "Records of new or newly overhauled wagons would fill the gap."
    ),
    "too_few_to_screen": _("With fewer than %(least)s values none can lie outside the limits, whatever they are."),
    "no_overhaul_cost": Message(
        _("The cost of an overhaul is not known. Enter planned repairs with their costs, or type one."),
        asks_for=[kinds.REPAIRS],
    ),
    "no_minimum": _(
        "The unit cost still falls at the last cycle, so its least may lie further on. Finding it needs the cost and "
        "the length of the next cycle."
    ),
    "no_failure_cost": Message(
        _("The cost of a failure is not known. Enter costs on the cards, or type one."), in_data_quality=True
    ),
    "poor_fit": _(
        "The fitted law departs from the records more than chance explains: by up to %(percent)s percent of the "
        "failures. Compare the curves before you rely on its figures."
    ),
}
REMARKS = {
    "simulated": _("These records are simulated."),
    "unused_inputs.study": _("This study does not use these parts of the selection: %(names)s."),
    "run_estimated": _(
        "Of the run, %(percent)s percent is measured. The rest is estimated from the wagons' usual daily run, and the "
        "intervals allow for that."
    ),
    "unknown_age.counters": _(
        "Cycles whose beginning is unknown: %(count)s, with cards: %(cards)s. Figures by age leave them out. "
        "Enter the dates of the wagons' last planned repairs, or a reading of their counters."
    ),
    "overdispersed.by_run": _(
        "Wagons differ more than chance allows, or their failures come in groups. The interval of ω per km allows "
        "for that. The exact Poisson interval and those per hour do not, and should be about %(factor)s times as wide."
    ),
    "period_cut": _("The period is cut at today, since later days have not been observed."),
    "cards_without_run": _(
        "Cards whose run is unknown, or outside their wagon's known run: %(count)s. Figures per km leave them out. "
        "Enter their run, or readings before and after them."
    ),
    "unknown_age": _(
        "Cycles whose beginning is unknown: %(count)s, with cards: %(cards)s. Figures by age leave them out. "
        "Enter the wagons' build dates and the runs of their planned repairs."
    ),
    "zero_age": _("Cards at an age of zero, or at the very start of observation, are left out: %(count)s."),
    "restoration_imputed": _("Cards with no restoration time: %(count)s. Each is taken to last the mean time."),
    "screened": _("Failures that screening flagged are left out of this fit: %(count)s."),
}


def declare(*, warnings: dict[str, Any] | None = None, remarks: dict[str, Any] | None = None) -> None:
    """Add the messages of the notes that one study alone gives."""
    for known, new in ((WARNINGS, warnings or {}), (REMARKS, remarks or {})):
        if taken := new.keys() & (WARNINGS.keys() | REMARKS.keys()):
            raise ValueError(f"these note codes are taken: {sorted(taken)}")
        known.update(new)


@dataclass(frozen=True)
class Note:
    code: str
    parts: dict[str, Any] = field(default_factory=dict)
    remedy: dict[str, date | str] = field(default_factory=dict)  # the "from", "to", "run" or "cycle" that would lift it
    case: str = ""  # picks the message filed under "code.case", where one code has several

    @property
    def key(self) -> str:
        return f"{self.code}.{self.case}" if self.case else self.code

    @property
    def declared(self) -> Message:
        if self.key in REMARKS:
            return Message(REMARKS[self.key], Severity.REMARK)
        warning = WARNINGS[self.key]
        return warning if isinstance(warning, Message) else Message(warning)

    @property
    def severity(self) -> Severity:
        return self.declared.severity

    @property
    def is_warning(self) -> bool:
        return self.severity > Severity.REMARK

    @property
    def message(self) -> str:
        return str(self.declared.text) % {name: _text(part) for name, part in self.parts.items()}


def about_models(names_by_code: Mapping[str, Sequence[str]]) -> list[Note]:
    """A note for each code that has any model to name."""
    return [Note(code, {"models": ", ".join(names)}) for code, names in names_by_code.items() if names]


def first_few(names: Sequence[Any], most: int) -> str:
    """A list for a sentence, which ends in "…" if it is cut."""
    return ", ".join(map(str, [*names[:most], "…"] if len(names) > most else names))


def _text(part: str | Promise | float | date) -> str:
    if isinstance(part, date):
        return clock.day_text(part)
    return str(part) if isinstance(part, str | Promise) else number_text(part)
