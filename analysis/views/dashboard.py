from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.observation.selection import DEFAULT_CONFIDENCE, Selection, period
from analysis.studies.asking import cached
from analysis.studies.causes.alerts import USUAL_FALSE_ALARMS
from analysis.studies.inputs import Inputs
from analysis.studies.overview import Overview, overview
from analysis.units import PER_KM
from analysis.views import bar, warming, warnings
from fleet import kinds
from fleet.models import WagonModel
from fleet.snapshots import snapshot

PERIOD = ("from", "to")


@dataclass(frozen=True)
class Row:
    model: WagonModel
    overview: Overview
    query: str
    doubts: list[warnings.Shown]

    @property
    def needs_attention(self) -> bool:
        found = self.overview
        return bool(self.doubts or found.norm_is_costly or found.alerts.current or found.requirements.not_met)


def dashboard(request: HttpRequest) -> HttpResponse:
    asked = {name: text for name, text in bar.given(request).items() if name in PERIOD}
    inputs = Inputs(data=asked)
    rows = []
    if inputs.is_valid():
        period_of = cache(
            lambda simulated: period(inputs.validated_data["from"], inputs.validated_data["to"], simulated)
        )
        with snapshot():
            for model in WagonModel.objects.order_by("name"):
                found = cached(overview, Selection(model.name, *period_of(model.simulated)), [model], {})
                query = {"model": model.name} | asked
                doubts = warnings.shown(found.doubts, "indicators", query)
                rows.append(Row(model, found, urlencode(query), doubts))
    rows.sort(key=lambda row: (not row.model.simulated, row.overview.urgency), reverse=True)
    controls = bar.controls(inputs, inputs.errors, rows[0].overview.indicators if rows else None)
    context = {
        "rows": rows,
        "first_steps": None if any(row.overview.indicators.cards.total for row in rows) else _first_steps(),
        "is_empty": not rows and not inputs.errors,
        "attention": [row for row in rows if row.needs_attention],
        "controls": [each for each in controls if each.name in PERIOD],
        "per_km": PER_KM,
        "false_alarm_rate": USUAL_FALSE_ALARMS,
        "confidence": DEFAULT_CONFIDENCE,
    }
    return render(request, "analysis/dashboard.html", context, status=400 if inputs.errors else 200)


@warming.register
def warm_overviews() -> Iterator[warming.Step]:
    for model in WagonModel.objects.order_by("name"):
        yield partial(_usual_overview, model.id)


def _usual_overview(model_id: int) -> None:
    with snapshot():
        model = get_object_or_404(WagonModel, id=model_id)  # read again, so that it is of this snapshot
        cached(overview, Selection(model.name, *period(None, None, model.simulated)), [model], {})


def _first_steps() -> list[tuple[kinds.Kind, bool]] | None:
    """The kinds of record that the first figures need, and whether each has any. None once there is a card."""
    needed: tuple[kinds.Kind, ...] = (kinds.MODELS, kinds.WAGONS, kinds.READINGS, kinds.CARDS)
    steps = [(kind, kind.model.objects.exists()) for kind in needed]
    return None if steps[-1][1] else steps
