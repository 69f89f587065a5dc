from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from rest_framework.exceptions import ValidationError

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.form import Form
from analysis.calculators.mechanism.records import Records
from analysis.registry.calculators import GROUPS
from fleet.models import Component, Office, WagonModel

LONGEST_QUERY = 6000  # proxies commonly refuse a request line of over 8 kB


def index(request: HttpRequest) -> HttpResponse:
    return render(request, "calculators/index.html", {"calculator_groups": GROUPS})


def calculator_page(request: HttpRequest, calculator: Calculator) -> HttpResponse:
    """The form is posted, since a pasted table may be long, and goes into the address whenever it fits."""
    posted, records = request.method == "POST", None
    if posted:
        form = Form(calculator, request.POST.dict())
        if len(query := urlencode(form.texts)) <= LONGEST_QUERY:
            return redirect(f"{request.path}?{query or 'blank'}")
    elif calculator.fill and "model" in request.GET:
        records = Records(request.GET["model"], request.GET.get("component", ""))
        try:
            form = Form.holding(calculator, calculator.fill(records))
        except ValidationError as error:
            raise Http404 from error
    else:
        form = Form(calculator, request.GET.dict()) if request.GET else Form.holding(calculator, calculator.example)

    answered, notes = form.answer(Office.current().currency), records.notes if records else []
    context: dict[str, Any] = {
        "calculator": calculator,
        "can_fill": bool(calculator.fill),
        "form": form,
        "records": records,
        "is_example": not (posted or request.GET),
        "too_long": posted,
        "query": urlencode(form.texts),
        "models": WagonModel.objects.order_by("name").values_list("name", flat=True),
        "components": lambda: sorted(Component.objects.all(), key=str),
    }
    if answered:
        asked, result = answered
        presentation, notes = (
            calculator.present(result, asked),
            notes + [note for note in result.notes if note not in notes],
        )
        context |= {"asked": asked, "result": result, "presentation": presentation, **presentation.context}
    context |= {
        "warnings": [note for note in notes if note.is_warning],
        "remarks": [note for note in notes if not note.is_warning],
    }
    # Records that lack a figure are no fault of the request.
    return render(request, "calculators/calculator.html", context, status=200 if answered or records else 400)
