"""What the card form shows beside what has been typed so far."""

from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fleet import clock, kinds, names, warranty
from fleet.importing.values.typed import read_text
from fleet.kinds.runs import usual_run_column
from fleet.models import FaultCode, PlannedRepair, RepairKind, Wagon
from fleet.models.runs import counter_km
from fleet.notation.codes import SeveralCodes
from fleet.notation.dates import read_date
from fleet.notation.numbers import read_number

DUPLICATE_WITHIN = timedelta(days=1)


def card_hints(request: HttpRequest) -> HttpResponse:
    typed = {name: text.replace("\0", "").strip() for name, text in request.GET.dict().items()}
    code = read_text(kinds.CARDS.fields["fault_code"], typed.get("fault_code", ""))
    context: dict[str, Any] = {"typed_code": code.codes[0] if isinstance(code, SeveralCodes) else code}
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
            context["cover"] = _cover(wagon, day or clock.today(), typed)
            context["is_renumbered"] = wagon.number != names.wagon_number(number)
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
        "last_run": _last_run(wagon, day or clock.today(), F("run_km")),
        "last_counter": _last_run(wagon, day or clock.today(), counter_km()),
        "run_column": usual_run_column(wagon.pk),
        "last_repair": repairs.order_by("started_at").last(),
        "twins": twins,
    }


def _cover(wagon: Wagon, day: date, typed: dict[str, str]) -> warranty.Cover | None:
    km = None
    with suppress(ValidationError):
        km = float(read_number(typed.get("run_km") or typed.get("run_since_repair_km", "")))
    return warranty.covers([(wagon.pk, clock.instant_of(day), km)])[0]


def _last_run(wagon: Wagon, day: date, run: Any) -> tuple[float, date] | None:
    """Return the latest known value of the expression `run` up to a day, with its own day."""
    found = []
    for kind in kinds.RUN_RECORDS:
        known = kind.in_period(kind.model.objects.filter(wagon=wagon), None, day).annotate(km=run).exclude(km=None)
        known = known.filter(**{kind.excluded_by: ""}) if kind.excluded_by else known
        if last := known.order_by(str(kind.dated_by), "km").values_list(str(kind.dated_by), "km").last():
            found.append((clock.day_of(last[0]), last[1]))
    return max(found)[::-1] if found else None
