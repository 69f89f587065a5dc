"""What the card form shows beside what has been typed so far."""

from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fleet import clock, kinds, names
from fleet.models import FaultCode, PlannedRepair, RepairKind, Wagon
from fleet.notation.dates import read_date

DUPLICATE_WITHIN = timedelta(days=1)


def card_hints(request: HttpRequest) -> HttpResponse:
    typed = {name: text.replace("\0", "").strip() for name, text in request.GET.dict().items()}
    context: dict[str, Any] = {"typed_code": typed.get("fault_code", "")}
    context["code"] = FaultCode.objects.filter(code=context["typed_code"]).first()
    day = None
    with suppress(ValidationError):
        day = read_date(typed.get("detected_at", ""))
    if number := typed.get("number"):
        try:
            wagon = names.find_wagon(number)
        except ValidationError as error:
            context |= {"problem": error.messages[0], "number": number}
        else:
            context |= _about(wagon, day, typed.get("card", ""))
    return render(request, "fleet/card_hints.html", context)


def _about(wagon: Wagon, day: date | None, edited_id: str) -> dict[str, Any]:
    until = clock.last_moment_of(day or clock.today())
    repairs = PlannedRepair.objects.filter(wagon=wagon, started_at__lte=until).exclude(kind=RepairKind.MAINTENANCE)
    twins = []
    if day:
        near = (clock.start_of(day - DUPLICATE_WITHIN), until + DUPLICATE_WITHIN)
        cards = kinds.CARDS.records().filter(wagon=wagon, detected_at__range=near)
        twins = [card for card in cards[:6] if str(card.pk) != edited_id]
    return {
        "wagon": wagon,
        "last_run": _last_run(wagon, day or clock.today()),
        "last_repair": repairs.order_by("started_at").last(),
        "twins": twins,
    }


def _last_run(wagon: Wagon, day: date) -> tuple[float, date] | None:
    runs = []
    for kind in kinds.RUN_RECORDS:
        until = day if kind is kinds.READINGS else clock.last_moment_of(day)
        known = kind.model.objects.filter(wagon=wagon, run_km__isnull=False, **{f"{kind.dated_by}__lte": until})
        if last := known.order_by("run_km", kind.dated_by).values_list("run_km", kind.dated_by).last():
            runs.append((last[0], clock.day_of(last[1])))
    return max(runs, default=None)
