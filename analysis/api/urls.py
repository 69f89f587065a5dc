import sys
from typing import get_type_hints

from django.http import FileResponse, HttpResponse
from django.urls import URLPattern, path
from django.utils.translation import get_language
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from analysis.api.schema import schema_of
from analysis.exports.workbook import workbook
from analysis.registry import STUDIES, Study
from analysis.studies.result import Result, as_json
from fleet import clock
from fleet.api.conventions import AnyAccept, file_responses, refuse_unknown
from fleet.caching import until_any_write


def study_route(study: Study) -> URLPattern:
    class StudyView(APIView):
        @extend_schema(
            operation_id=f"analysis_{study.name}",
            description=sys.modules[study.compute.__module__].__doc__,
            parameters=[study.inputs],
            responses={200: schema_of(get_type_hints(study.compute)["return"])},
        )
        def get(self, request: Request) -> HttpResponse:
            renderer, media_type = request.accepted_renderer, request.accepted_media_type
            question = (study.name, request.META.get("QUERY_STRING"), media_type, get_language(), clock.today())
            content = until_any_write(question, lambda: renderer.render(as_json(_answer(study, request)), media_type))
            return HttpResponse(content, content_type=renderer.media_type)

    return path(f"{study.name}/", StudyView.as_view(), name=f"api-{study.name}")


def workbook_route(study: Study) -> URLPattern:
    class WorkbookView(APIView):
        """The same result as a workbook, in the language of `Accept-Language`."""

        content_negotiation_class = AnyAccept

        @extend_schema(
            operation_id=f"analysis_{study.name}_workbook", parameters=[study.inputs], responses=file_responses("xlsx")
        )
        def get(self, request: Request) -> FileResponse:
            return workbook(study, _answer(study, request))

    return path(f"{study.name}/workbook/", WorkbookView.as_view())


def _answer(study: Study, request: Request) -> Result:
    inputs = study.inputs(data={name: text for name, text in request.query_params.dict().items() if text})
    refuse_unknown(request.query_params, {*inputs.fields, *inputs.common})
    return study.answer(inputs)


urlpatterns = [route(study) for study in STUDIES for route in (study_route, workbook_route)]
