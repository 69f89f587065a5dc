from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe
from rest_framework.exceptions import ValidationError

from analysis.exports.workbook import workbook
from analysis.registry import Study
from analysis.studies.plans.planning import WHOLE_LIST
from analysis.views import bar


@require_safe
def study_workbook(request: HttpRequest, study: Study) -> HttpResponseBase:
    inputs = study.inputs(data=bar.given(request))
    if "limit" in inputs.fields:  # a page shows the head of a list, and a workbook the whole
        inputs.fields["limit"].default = WHOLE_LIST
    try:
        return workbook(study, study.answer(inputs))
    except ValidationError:
        return redirect(reverse(study.name, query=request.GET))  # which shows each fault at its field
