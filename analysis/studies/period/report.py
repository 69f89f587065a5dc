"""How did this period go, beside the one before it, the same one a year before, and the year so far?

With no dates, it is the last whole month of the records.
"""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.labels import BLANK
from analysis.observation.observed import Observation
from analysis.observation.selection import period as recorded_period
from analysis.observation.selection import selected_models
from analysis.studies import cautions, notes
from analysis.studies.causes.weak_spots import NOTABLY_BLANK, class_words, fault_codes
from analysis.studies.inputs import Inputs, choice
from analysis.studies.labels import Label
from analysis.studies.notes import Message, Note, first_few
from analysis.studies.period.calendar import DAY, MONTH, Days, Which, compared_periods, last_whole
from analysis.studies.period.figures import Change, Figures, Tally, changes
from analysis.studies.period.rows import By, WagonRows, rows_by
from analysis.studies.result import Result, common
from fleet import clock, kinds
from fleet.filters import named_model
from fleet.models import FaultCode
from fleet.models.catalogues import in_language
from fleet.names import folded

EARLIER: tuple[Which, ...] = ("previous", "year_before")
LEAST_RECORDED = 0.9  # of a period's days, for it to be compared
BY_WORDS: dict[str, Any] = {
    "component": _("component"),
    "fault_code": _("fault code"),
    "fault_class": _("fault class"),
    "cause_group": _("cause group"),
    "station": _("station"),
    "repaired_by": _("repaired by"),
    "model": _("model"),
    "group": _("group of wagons"),
    "owner": _("owner"),
    "home_depot": _("home depot"),
    "maker": _("maker"),
    "enterprise": _("enterprise of the last repair"),
}
PERIOD_LABELS: dict[Which, Label] = {
    "current": Label(_("This period")),
    "previous": Label(_("The period before")),
    "year_before": Label(_("A year before")),
    "year_to_date": Label(_("The year so far")),
}

notes.declare(
    warnings={
        "period_unrecorded": Message(
            _(
                "The records cover %(first)s – %(last)s, which leaves out part of this period. Its figures are too "
                "low, so they are not tested against earlier ones."
            ),
            asks_for=[kinds.CARDS],
        ),
        "earlier_unrecorded": _(
            "The cards of these models seem not to have been kept in an earlier period: %(models)s. Its figures are "
            "too low, so no rise or fall is named against it."
        ),
        "sums_incomplete": Message(
            _(
                "Of %(cards)s cards, those with no cost: %(costs)s; with no restoration time: %(hours)s. The sums "
                "hold only what is known."
            ),
            in_data_quality=True,
        ),
    },
    remarks={"rows_overlap": _("A card counts in full in each row that it belongs to, so the rows exceed the total.")},
)


class PeriodInputs(Inputs):
    usual_purpose = "all"
    by = choice(_("Break down by"), None, **BY_WORDS)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["to"] and not attrs["from"]:
            attrs["from"] = min(attrs["to"], clock.today()).replace(day=1)
        elif not attrs["from"]:
            attrs["from"], attrs["to"] = last_whole(MONTH, is_simulated(attrs["model"]))
        return super().validate(attrs)


def is_simulated(model: str | None) -> bool:
    return any(each.simulated for each in selected_models(named_model(model) if model else None))


@dataclass(frozen=True)
class Span:
    from_: Annotated[date, Label(_("From"))]
    to: Annotated[date, Label(_("To"))]
    recorded: Annotated[bool, Label(_("Covered by the records"))]  # if not, its counts are too low


@dataclass(frozen=True)
class Row:
    name: Annotated[str | None, Label(_("Name"))]  # None for the total, and for what has no name
    title: Annotated[str | None, Label(_("Meaning"))]
    title_uk: str | None
    current: Annotated[Figures, PERIOD_LABELS["current"]]
    previous: Annotated[Figures, PERIOD_LABELS["previous"]]
    year_before: Annotated[Figures, PERIOD_LABELS["year_before"]]
    year_to_date: Annotated[Figures, PERIOD_LABELS["year_to_date"]]
    # None where there is nothing to compare.
    against_previous: Annotated[Change | None, Label(_("Against the period before"))]
    against_year_before: Annotated[Change | None, Label(_("Against a year before"))]

    @property
    def has_changed(self) -> bool:
        return any(each and each.verdict != "not_proven" for each in (self.against_previous, self.against_year_before))


@dataclass(frozen=True)
class PeriodReport(Result):
    by: Annotated[By, Label(_("Break down by"), words=BY_WORDS)]
    periods: Annotated[dict[Which, Span], Label(_("Period"), parts=PERIOD_LABELS)]
    total: Annotated[Row, Label(_("Total"))]
    rows: Annotated[list[Row], Label(_("Breakdown"))]  # those with the most cards first, and the nameless one last

    @property
    def shown_periods(self) -> list[Which]:
        """Pages leave out a period that repeats another, or that began before the records."""
        current = self.periods["current"]
        shown: dict[Days, Which] = {}
        for which, span in self.periods.items():
            overlaps = which == "year_before" and span.to >= current.from_
            is_part = which == "year_to_date" and span.from_ >= current.from_
            if which == "current" or (span.recorded and not overlaps and not is_part):
                shown.setdefault((span.from_, span.to), which)
        return list(shown.values())

    @property
    def changed_rows(self) -> list[Row]:
        return [row for row in self.rows if row.has_changed]

    def label(self, row: Row) -> str:
        return row_label(self.by, row.name, row.title, row.title_uk)


def row_label(by: str, name: str | None, title: str | None = None, title_uk: str | None = None) -> str:
    if name is None:
        return str(_("in no group") if by == "group" else _("not stated"))
    if by in ("fault_class", "cause_group"):
        return str(class_words(by).get(name, name))
    shown = in_language(title or "", title_uk or "")
    return shown if title == name else f"{name} {shown}".strip()


def period(observation: Observation, by: By | None = None) -> PeriodReport:
    selection, by = observation.selection, by or _usual_breakdown(observation)
    days = compared_periods(selection.from_, selection.to)
    recorded = recorded_period(None, None, any(model.simulated for model in observation.models))[:2]
    spans = {which: Span(*each, _is_recorded(each, recorded)) for which, each in days.items()}
    whole, parted = WagonRows.whole(observation), rows_by(observation, by)
    tallies, silent = {}, {}
    for each in dict.fromkeys(days.values()):
        seen = observation if each == days["current"] else observation.during(*each)
        tallies[each] = Tally.of(seen, whole), Tally.of(seen, parted)
        silent[each] = [str(note.parts["model"]) for note in cautions.silence_notes(seen)]
    is_whole = {which: spans[which].recorded and not silent[each] for which, each in days.items()}
    usable = [is_whole["current"] and is_whole[which] and days[which][1] < selection.from_ for which in EARLIER]
    totals, parts = ({which: tallies[each][side] for which, each in days.items()} for side in (0, 1))
    [total] = _rows(totals, usable, [None], {}, selection.confidence)
    nameless, *named = _rows(parts, usable, parted.names, _titles(observation, by), selection.confidence)
    named.sort(key=lambda row: (-row.current.failures, -row.year_to_date.failures, folded(row.name or "")))
    rows = [row for row in (*named, nameless) if _has_content(row)]

    said = cautions.run_notes(observation) + _blank_notes(observation)
    if not spans["current"].recorded:
        said.insert(0, Note("period_unrecorded", {"first": recorded[0], "last": recorded[1]}))
    if models := sorted({name for which in EARLIER if spans[which].recorded for name in silent[days[which]]}):
        said.append(Note("earlier_unrecorded", {"models": first_few(models, cautions.MOST_NAMED)}))
    if sum(row.current.failures for row in rows) > total.current.failures:
        said.append(Note("rows_overlap"))
    return PeriodReport(**common(observation, said), by=by, periods=spans, total=total, rows=rows)


def _usual_breakdown(observation: Observation) -> By:
    """Return `component`, unless most cards have a fault code and no component."""
    unnamed = observation.counted & np.isnan(observation.cards.component)
    if 2 * unnamed.sum() <= observation.counted.sum():
        return "component"
    coded = unnamed & (fault_codes(observation)[0].place != BLANK)
    return "fault_code" if 2 * coded.sum() > observation.counted.sum() else "component"


def _is_recorded(days: Days, recorded: Days) -> bool:
    covered = min(days[1], recorded[1]) - max(days[0], recorded[0]) + DAY
    return covered >= LEAST_RECORDED * (days[1] - days[0] + DAY)


def _rows(
    tallies: dict[Which, Tally],
    usable: list[bool],
    names: list[str | None],
    titles: dict[str, tuple[str | None, str | None]],
    confidence: float,
) -> list[Row]:
    """`usable` tells which of the EARLIER periods can be tested against."""
    is_year = tallies["previous"] is tallies["year_before"]  # one question, which must not be counted twice
    earlier = [tallies[which] if each else None for which, each in zip(EARLIER, usable, strict=True)]
    tested = changes(tallies["current"], earlier[:1] if is_year else earlier, confidence)
    return [
        Row(
            name,
            *titles.get(folded(name or ""), (None, None)),
            current=tallies["current"].figures[row],
            previous=tallies["previous"].figures[row],
            year_before=tallies["year_before"].figures[row],
            year_to_date=tallies["year_to_date"].figures[row],
            against_previous=tested[row][0],
            against_year_before=tested[row][-1],
        )
        for row, name in enumerate(names)
    ]


def _titles(observation: Observation, by: By) -> dict[str, tuple[str | None, str | None]]:
    if by == "component":
        return {folded(each.name): (each.name, each.name_uk or None) for each in observation.components.values()}
    codes = FaultCode.objects.all() if by == "fault_code" else ()
    return {folded(each.code): (each.name or None, each.name_uk or None) for each in codes}


def _has_content(row: Row) -> bool:
    """A row of wagons is kept even with no card, since that is news too."""
    periods = (row.current, row.previous, row.year_before, row.year_to_date)
    return any(each.failures for each in periods) or bool(row.current.overhauls is not None and row.current.wagons)


def _blank_notes(observation: Observation) -> list[Note]:
    """Warn of a sum that is shown although many cards lack its value. One that no card gives is not shown."""
    cards, count = observation.cards, int(observation.counted.sum())
    costs, hours = (int(np.isnan(each[observation.counted]).sum()) for each in (cards.cost, cards.restoration_hours))
    if any(NOTABLY_BLANK * count < blank < count for blank in (costs, hours)):
        return [Note("sums_incomplete", {"cards": count, "costs": costs, "hours": hours})]
    return []
