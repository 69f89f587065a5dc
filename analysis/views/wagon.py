from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.charts.wagon import timeline
from analysis.charts.wheels import axle_charts
from analysis.studies.wagon_history import wagon_history
from analysis.studies.wheels.wagon import wagon_wheels
from analysis.units import units_of
from fleet.models import Wagon
from fleet.snapshots import snapshot

EVENTS_A_PAGE = 50


def wagon_page(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        wagon = get_object_or_404(Wagon.objects.select_related("model"), pk=pk)
        history, wheels = wagon_history(wagon), wagon_wheels(wagon)
    with_readings = "readings" in request.GET
    events = [event for event in history.events if with_readings or event.sort != "reading"]
    context = {
        "wagon": wagon,
        "history": history,
        "timeline": timeline(history),
        "with_readings": with_readings,
        "page": Paginator(events, EVENTS_A_PAGE).get_page(request.GET.get("page")),
    }
    if wheels:
        context |= {"wheels": wheels, "wheel_charts": axle_charts(wheels), "units": units_of(wheels, "")}
    return render(request, "analysis/wagon.html", context)
