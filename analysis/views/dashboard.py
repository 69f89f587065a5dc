"""Today, the front page."""

import operator
from datetime import timedelta
from functools import reduce
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from analysis.charts.today import month_charts, sparkline
from analysis.observation.selection import DEFAULT_CONFIDENCE
from analysis.studies.inputs import Inputs
from analysis.studies.overview import year_start
from analysis.studies.recent_months import month_starts
from analysis.units import PER_KM
from analysis.views import bar
from analysis.views.attention import fleet_rows, needs_attention
from analysis.views.doubts import doubts
from analysis.views.overviews import Row, model_rows
from fleet import clock, kinds
from fleet.models import Office

PERIOD = ("from", "to")
SHOWN_MODELS = 10
STALE_DAYS = 45


def dashboard(request: HttpRequest) -> HttpResponse:
    asked = {name: text for name, text in bar.given(request).items() if name in PERIOD}
    inputs = Inputs(data=asked)
    rows = model_rows(inputs.validated_data["from"], inputs.validated_data["to"]) if inputs.is_valid() else []
    controls = bar.controls(inputs, inputs.errors, rows[0].overview.indicators if rows else None)
    lines = [(row, sparkline(row.overview.months.uncouplings, row.selection.from_, row.selection.to)) for row in rows]
    context = {
        "rows": rows,
        "first_steps": None if any(row.overview.indicators.cards.total for row in rows) else _first_steps(),
        "is_empty": not rows and not inputs.errors,
        "today": clock.today(),
        "asked": asked,
        "topics": needs_attention(rows) if rows else [],
        "doubts": doubts(rows),
        "shown_models": lines[:SHOWN_MODELS],
        "folded_models": lines[SHOWN_MODELS:],
        "has_hours": any(row.overview.last_year.mttr_hours for row in rows),
        "has_requirements": any(row.overview.requirements.requirements for row in rows),
        "controls": [each for each in controls if each.name in PERIOD],
        "per_km": PER_KM,
        "confidence": DEFAULT_CONFIDENCE,
    }
    if rows:
        context |= _months(fleet_rows(rows))
    return render(request, "analysis/dashboard.html", context, status=400 if inputs.errors else 200)


def _months(fleet: list[Row]) -> dict[str, Any]:
    selection, months = fleet[0].selection, reduce(operator.add, (row.overview.months for row in fleet))
    starts = [max(each, selection.from_) for each in month_starts(selection.to)]

    def month(index: int) -> dict[str, Any]:
        first, last = starts[index - 1], min(starts[index] - timedelta(days=1), selection.to)
        query = urlencode({"from": first, "to": last, "purpose": "all"})
        return {"first": first, "last": last, "count": int(months.uncouplings[index]), "query": query}

    return {
        "selection": selection,
        "year_start": year_start(selection),
        "is_stale": (clock.today() - selection.to).days > STALE_DAYS,
        "this_month": month(-1),
        "last_month": month(-2) if starts[-3] < starts[-2] else None,
        "charts": month_charts(months, selection.from_, selection.to, Office.current().currency),
        "months_query": urlencode({"from": starts[0], "to": selection.to}),
    }


def _first_steps() -> list[tuple[kinds.Kind, bool]] | None:
    """The kinds of record that the first figures need, and whether each has any. None once there is a card."""
    needed: tuple[kinds.Kind, ...] = (kinds.MODELS, kinds.WAGONS, kinds.READINGS, kinds.CARDS)
    steps = [(kind, kind.model.objects.exists()) for kind in needed]
    return None if steps[-1][1] else steps
