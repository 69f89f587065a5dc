"""A model's report for a period: the studies' own results, one after another."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.http import FileResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.exports.workbook import result_sheets
from analysis.observation.selection import Selection
from analysis.registry import STUDIES, Study
from analysis.studies.asking import ask_usual_cycle, select
from analysis.studies.inputs import NARROWING, Inputs
from analysis.studies.notes import Note
from analysis.studies.result import Result
from fleet.exporting.sheets import download
from fleet.snapshots import snapshot

SCOPE = ("model", "from", "to", *NARROWING)
LEAST_DAYS_BY_AGE = 730  # in less, few wagons are followed from one planned repair to the next


class ReportInputs(Inputs):
    """Each part of a report has its own usual cards."""

    def get_fields(self) -> dict[str, Any]:
        return {name: each for name, each in super().get_fields().items() if name in SCOPE}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return super().validate(attrs | {"purpose": None, "component": None})


@dataclass(frozen=True)
class Part:
    study: str
    blocks: tuple[str, ...] = ()  # of the study's page, shown after its answer
    charts: dict[str, Any] = field(default_factory=dict)  # their captions, by name
    inputs: dict[str, str | None] = field(default_factory=dict)
    title: Any = None
    needs_dates: bool = False  # with none, its study would not take the whole of the records
    needs_years: bool = False  # it is left out of a short period's report


PARTS = (
    Part("period", ("totals",), inputs={"by": "component"}, title=gettext_lazy("All uncouplings"), needs_dates=True),
    Part("weak-spots", ("results", "tables")),
    # An alert needs the two years before it, however short the report's period.
    Part("alerts", inputs={"from": None}),
    Part("indicators", ("lead",)),
    Part("requirements", ("lead",)),
    Part(
        "flow",
        charts={
            "by_age": gettext_lazy("Failure flow by age"),
            "by_month": gettext_lazy("Failure flow by calendar month"),
        },
    ),
    Part("compare", ("tables",), inputs={"by": "enterprise"}, title=gettext_lazy("Repair enterprises")),
    Part("life", needs_years=True),
    Part(
        "strategy",
        ("effects",),
        charts={
            "depot": gettext_lazy("Around a depot repair"),
            "overhaul": gettext_lazy("Around an overhaul"),
        },
        needs_years=True,
    ),
    Part(
        "overhaul",
        charts={"cost": gettext_lazy("Unit cost against the interval between overhauls")},
        needs_years=True,
    ),
)


@dataclass(frozen=True)
class Section:
    part: Part
    study: Study
    result: Result
    query: str
    notes: list[Note]  # those that no earlier section gave
    opens_count: bool  # it is the first that counts these cards

    @property
    def title(self) -> str:
        return str(self.part.title or self.study.title)

    @property
    def repeats_warnings(self) -> bool:
        return any(note.is_warning and note not in self.notes for note in self.result.notes)


@dataclass(frozen=True)
class ModelReport:
    selection: Selection
    sections: list[Section]
    left_out: list[str]  # the studies that the period is too short for

    @classmethod
    def of(cls, inputs: ReportInputs) -> "ModelReport":
        """Read it in one snapshot, so that a card entered meanwhile cannot set one section against another."""
        studies, asked = {study.name: study for study in STUDIES}, dict(inputs.initial_data)
        sections: list[Section] = []
        said = {Note("simulated").message}
        with snapshot():
            selection = select(inputs.validated_data)[0]
            is_short = (selection.to - selection.from_).days + 1 < LEAST_DAYS_BY_AGE
            cycle = ask_usual_cycle(inputs.validated_data)
            for part in (each for each in PARTS if not (is_short and each.needs_years)):
                study = studies[part.study]
                dates = {"from": str(selection.from_), "to": str(selection.to)} if part.needs_dates else {}
                query = {name: text for name, text in (asked | dates | part.inputs).items() if text}
                if "cycle" in study.inputs().fields and cycle != Selection.cycle:
                    query["cycle"] = cycle
                result = study.answer(study.inputs(data=query))
                new = [note for note in result.notes if note.message not in said]
                said.update(note.message for note in new)
                opens = all(each.result.selection.purpose != result.selection.purpose for each in sections)
                sections.append(Section(part, study, result, urlencode(query), new, opens))
        return cls(selection, sections, [part.study for part in PARTS if is_short and part.needs_years])

    @property
    def title(self) -> str:
        return _("Reliability report: %(model)s") % {"model": self.selection.model or _("Whole fleet")}

    def workbook(self) -> FileResponse:
        sheets = [sheet for each in self.sections for sheet in result_sheets(each.study, each.result)]
        return download(f"{self.title} {self.selection.from_} {self.selection.to}", "xlsx", sheets)
