"""A model's report for a period: the studies' own answers, figures and warnings, one after another."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.controls import Control
from analysis.exports.workbook import result_sheets
from analysis.registry import STUDIES, Study
from analysis.studies.inputs import Inputs, purpose_name
from analysis.studies.notes import Note
from analysis.studies.result import Result
from analysis.units import PER_KM, units_of
from analysis.views import bar
from analysis.views.card_lists import SCOPE
from fleet.exporting.sheets import download
from fleet.models import Office
from fleet.snapshots import snapshot

MOST_ROWS = 10
CHART_FONT_SIZE = 9


@dataclass(frozen=True)
class Part:
    study: str
    blocks: tuple[str, ...] = ()  # of the study's page, shown after its answer
    charts: dict[str, Any] = field(default_factory=dict)  # their captions, by name
    inputs: dict[str, str | None] = field(default_factory=dict)
    title: Any = None


PARTS = (
    Part("indicators", ("lead",)),
    Part("requirements", ("lead",)),
    # An alert needs the two years before it, however short the report's period.
    Part("alerts", inputs={"from": None}),
    Part(
        "flow",
        charts={
            "by_age": gettext_lazy("Failure flow by age"),
            "by_month": gettext_lazy("Failure flow by calendar month"),
        },
    ),
    Part("weak-spots", ("results", "tables")),
    Part("compare", ("tables",), inputs={"by": "enterprise"}, title=gettext_lazy("Repair enterprises")),
    Part("life"),
    Part(
        "strategy",
        ("effects",),
        charts={
            "depot": gettext_lazy("Around a depot repair"),
            "overhaul": gettext_lazy("Around an overhaul"),
        },
    ),
    Part("overhaul", charts={"cost": gettext_lazy("Unit cost against the interval between overhauls")}),
)


@dataclass(frozen=True)
class Section:
    part: Part
    study: Study
    result: Result
    query: str
    notes: list[Note]  # those that no earlier section gave

    @property
    def title(self) -> str:
        return str(self.part.title or self.study.title)

    @property
    def repeats_warnings(self) -> bool:
        return any(note.is_warning and note not in self.notes for note in self.result.notes)


def reports(request: HttpRequest) -> HttpResponse:
    inputs = Inputs(data=_scope(request))
    valid = inputs.is_valid()
    return render(request, "reports/index.html", {"controls": _controls(inputs)}, status=200 if valid else 400)


def model_report(request: HttpRequest) -> HttpResponseBase:
    asked = _scope(request)
    inputs = Inputs(data=asked)
    if not inputs.is_valid():
        return reports(request)
    sections, currency = _sections(asked), Office.current().currency
    first = sections[0].result
    title = _("Reliability report: %(model)s") % {"model": first.selection.model or _("Whole fleet")}
    if "workbook" in request.GET:
        sheets = [sheet for each in sections for sheet in result_sheets(each.study, each.result)]
        return download(f"{title} {first.selection.from_} {first.selection.to}", "xlsx", sheets)
    context = {
        "title": title,
        "selection": first.selection,
        "is_simulated": "simulated" in first.codes,
        "made": timezone.now(),
        "controls": _controls(inputs, first),
        "sections": [(each, _page_context(each, currency)) for each in sections],
    }
    return render(request, "reports/model.html", context)


def _scope(request: HttpRequest) -> dict[str, str]:
    return {name: text for name, text in bar.given(request).items() if name in SCOPE}


def _controls(inputs: Inputs, result: Result | None = None) -> list[Control]:
    return [each for each in bar.controls(inputs, inputs.errors, result) if each.name in SCOPE]


def _sections(asked: dict[str, str]) -> list[Section]:
    """In one snapshot, so that a card entered meanwhile cannot set one section against another."""
    studies = {study.name: study for study in STUDIES}
    sections, said = [], {Note("simulated").message}
    with snapshot():
        usual = bar.usual_cycle(asked)
        for part in PARTS:
            study = studies[part.study]
            query = {name: text for name, text in (asked | part.inputs).items() if text}
            if "cycle" in study.inputs().fields:
                query |= usual
            result = study.answer(study.inputs(data=query))
            new = [note for note in result.notes if note.message not in said]
            said.update(note.message for note in new)
            sections.append(Section(part, study, result, urlencode(query), new))
    return sections


def _page_context(section: Section, currency: str) -> dict[str, Any]:
    """What the blocks of the study's own page expect."""
    result, part = section.result, section.part
    charts = section.study.charts(result, currency) if part.blocks or part.charts else {}
    for chart in charts.values():
        chart["layout"]["font"]["size"] = CHART_FONT_SIZE
    return {
        "result": result,
        "units": units_of(result, currency),
        "charts": charts if "results" in part.blocks else {},
        "own_charts": [(charts[name], caption) for name, caption in part.charts.items() if name in charts],
        "per_km": PER_KM,
        "most_rows": MOST_ROWS,
        "api_query": section.query,
        "cards_query": f"{section.query}&purpose={result.selection.purpose}",
        "purpose": purpose_name(result.selection.purpose),
    }
