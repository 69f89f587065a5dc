from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe
from rest_framework.exceptions import ValidationError

from analysis.exports.workbook import workbook
from analysis.registry import Study
from analysis.studies.asking import ask
from analysis.views import bar


@require_safe
def study_workbook(request: HttpRequest, study: Study) -> HttpResponseBase:
    inputs = study.inputs(data=bar.given(request))
    try:
        inputs.is_valid(raise_exception=True)
        return workbook(study, ask(study.compute, inputs.validated_data))
    except ValidationError:
        return redirect(reverse(study.name, query=request.GET))  # which shows each fault at its field
