from typing import Any

from django.http import FileResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.api.schema import TEXT, schema_of
from analysis.exports.model_report import ModelReport, ReportInputs
from analysis.exports.wagon_months import wagon_months
from analysis.observation.selection import Selection
from analysis.studies.inputs import Inputs
from analysis.studies.result import as_json
from fleet.api.conventions import AnyAccept, file_responses, refuse_unknown

SECTION = {"type": "object", "properties": {"study": TEXT, "title": TEXT, "result": {"type": "object"}}}
REPORT = {
    "type": "object",
    "properties": {
        "selection": schema_of(Selection),
        "sections": {"type": "array", "items": SECTION},
        "left_out": schema_of(list[str]),
    },
}


class ModelReportView(APIView):
    """The reliability report. Each section's `result` is what the route of its `study` gives."""

    @extend_schema(operation_id="reports_model", parameters=[ReportInputs], responses={200: REPORT})
    def get(self, request: Request) -> Response:
        report = ModelReport.of(_checked(ReportInputs, request))
        sections = [
            {"study": each.study.name, "title": each.title, "result": as_json(each.result)} for each in report.sections
        ]
        return Response({"selection": as_json(report.selection), "sections": sections, "left_out": report.left_out})


class ModelWorkbookView(APIView):
    """The reliability report as a workbook, in the language of `Accept-Language`."""

    content_negotiation_class = AnyAccept

    @extend_schema(operation_id="reports_model_workbook", parameters=[ReportInputs], responses=file_responses("xlsx"))
    def get(self, request: Request) -> FileResponse:
        return ModelReport.of(_checked(ReportInputs, request)).workbook()


class WagonMonthsView(APIView):
    """A CSV row for each wagon and month: run, hours, failures and cost. The sums are those of the indicators."""

    content_negotiation_class = AnyAccept

    @extend_schema(operation_id="reports_wagon_months", parameters=[Inputs], responses=file_responses("csv"))
    def get(self, request: Request) -> FileResponse:
        return wagon_months(_checked(Inputs, request).validated_data)


def _checked(sort: type[Inputs], request: Request) -> Any:
    inputs = sort(data={name: text for name, text in request.query_params.dict().items() if text})
    refuse_unknown(request.query_params, inputs.fields)
    inputs.is_valid(raise_exception=True)
    return inputs


urlpatterns = [
    path("model/", ModelReportView.as_view()),
    path("model/workbook/", ModelWorkbookView.as_view()),
    path("wagon-months/", WagonMonthsView.as_view(), name="api-wagon-months"),
]
