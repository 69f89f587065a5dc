import json
import sys
from typing import Any, get_type_hints

from django.core.exceptions import RequestDataTooBig
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.api.schema import schema_of
from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import object_schema
from analysis.calculators.mechanism.inputs import refuse
from analysis.registry.calculators import CALCULATORS
from analysis.studies.result import as_json
from fleet.api.conventions import refuse_unknown

JSON = "application/json"


def calculator_route(calculator: Calculator) -> URLPattern:
    class CalculatorView(APIView):
        @extend_schema(
            operation_id=f"calc_{calculator.name}",
            description=sys.modules[calculator.inputs.__module__].__doc__,
            request={JSON: object_schema(calculator.inputs().get_fields())},
            responses={200: schema_of(get_type_hints(calculator.compute)["return"])},
        )
        def post(self, request: Request) -> Response:
            refuse_unknown(request.query_params, ())
            _inputs, result = calculator.answer(_body(request))
            return Response(as_json(result))

    return path(f"{calculator.name}/", CalculatorView.as_view(), name=f"api-calc-{calculator.name}")


def _body(request: Request) -> Any:
    """Parse the JSON body. DRF's parser would let a body that is nested too deeply through as a server error."""
    if not request.content_type.startswith(JSON):
        raise UnsupportedMediaType(request.content_type)
    try:
        return json.loads(request.body or b"{}")
    except RequestDataTooBig:
        refuse("non_field_errors", _("The request is too large."))
    except (ValueError, RecursionError):
        refuse("non_field_errors", _("This is not valid JSON, or it is nested too deeply."))


urlpatterns = [calculator_route(calculator) for calculator in CALCULATORS]
