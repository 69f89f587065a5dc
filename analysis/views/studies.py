from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import as_serializer_error

from analysis.registry import STUDIES, Study
from analysis.units import PER_KM, units_of
from analysis.views import bar, warnings
from fleet.models import Office

RARE_IN_EVERY_STUDY = ("confidence", "run", "scale", "cycle", "prices")


def study_page(request: HttpRequest, study: Study) -> HttpResponse:
    given, shared = bar.given(request), bar.shared_part(request)
    inputs = study.inputs(data=given, context={"is_typed": True})
    taken = inputs.get_fields()
    usual = bar.usual_cycle(given) if "cycle" in taken else {}
    if usual:
        inputs.fields["cycle"].default = usual["cycle"]
    result, errors = None, {}
    context: dict[str, Any] = {"study": study, "shared": urlencode(shared), "per_km": PER_KM}
    try:
        result = study.answer(inputs)
    except ValidationError as error:
        errors = as_serializer_error(error)
    else:
        currency = Office.current().currency
        used = usual | {name: text for name, text in given.items() if name in taken}
        context |= {
            "result": result,
            "units": units_of(result, currency),
            "charts": study.charts(result, currency),
            "warnings": warnings.shown(result.notes, study.name, given),
            "remarks": [note for note in result.notes if not note.is_warning],
            "cards_query": urlencode(usual | shared | {"purpose": result.selection.purpose}),
            "api_query": urlencode(used),
        }
    controls = bar.controls(inputs, errors, result, context.get("units"))
    controls = [replace(each, is_rare=True) if each.name in RARE_IN_EVERY_STUDY else each for each in controls]
    own = [each for each in controls if each.name not in bar.SHARED]
    context |= {
        "model_name": result.selection.model if result else given.get("model"),
        "shared_controls": [each for each in controls if each.name in bar.SHARED],
        "own_controls": own,
        "open_controls": [each for each in own if not each.is_folded],
        "folded_controls": [each for each in own if each.is_folded],
        "carried": [
            (name, text, bar.has_unit(name)) for name, text in bar.tab_query(given, study).items() if name not in taken
        ],
        "tab_queries": {each.name: urlencode(bar.tab_query(given, each)) for each in STUDIES},
    }
    return render(request, f"studies/{study.name}.html", context, status=400 if errors else 200)
