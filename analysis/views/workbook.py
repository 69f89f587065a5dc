from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe
from rest_framework.exceptions import ValidationError

from analysis.exports.workbook import workbook
from analysis.registry import Study
from analysis.views import bar


@require_safe
def study_workbook(request: HttpRequest, study: Study) -> HttpResponseBase:
    try:
        return workbook(study, study.answer(study.inputs(data=bar.given(request))))
    except ValidationError:
        return redirect(reverse(study.name, query=request.GET))  # which shows each fault at its field
