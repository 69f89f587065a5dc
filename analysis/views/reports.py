"""The page of reports, and a model's report as a page that prints."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import as_serializer_error

from analysis.exports.model_report import SCOPE, ModelReport, ReportInputs, Section
from analysis.exports.wagon_months import wagon_months
from analysis.studies.causes.weak_spots import MOST_SPOTS
from analysis.studies.inputs import purpose_name
from analysis.units import PER_KM, units_of
from analysis.views import bar
from fleet.models import Office

CHART_FONT_SIZE = 9


def reports(request: HttpRequest) -> HttpResponse:
    inputs = _inputs(request)
    inputs.is_valid()
    return _index(request, inputs, inputs.errors)


def model_report(request: HttpRequest) -> HttpResponseBase:
    inputs = _inputs(request)
    if not inputs.is_valid():
        return _index(request, inputs, inputs.errors)
    report, currency = ModelReport.of(inputs), Office.current().currency
    if "workbook" in request.GET:
        return report.workbook()
    first = report.sections[0].result
    context = {
        "title": report.title,
        "selection": report.selection,
        "is_simulated": "simulated" in first.codes,
        "left_out": report.left_out,
        "controls": bar.controls(inputs, {}, first),
        "sections": [(each, _page_context(each, currency)) for each in report.sections],
    }
    return render(request, "reports/model.html", context)


def wagon_months_file(request: HttpRequest) -> HttpResponseBase:
    inputs = _inputs(request)
    try:
        inputs.is_valid(raise_exception=True)
        return wagon_months(inputs.validated_data)
    except ValidationError as error:
        return _index(request, inputs, as_serializer_error(error))


def _inputs(request: HttpRequest) -> ReportInputs:
    return ReportInputs(data={name: text for name, text in bar.given(request).items() if name in SCOPE})


def _index(request: HttpRequest, inputs: ReportInputs, errors: Any) -> HttpResponse:
    context = {"controls": bar.controls(inputs, errors)}
    return render(request, "reports/index.html", context, status=400 if errors else 200)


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
        "most_rows": MOST_SPOTS,
        "api_query": section.query,
        "cards_query": f"{section.query}&purpose={result.selection.purpose}",
        "purpose": purpose_name(result.selection.purpose),
    }
