from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.charts.wagon import timeline
from analysis.studies.wagon_history import wagon_history
from fleet.models import Wagon
from fleet.snapshots import snapshot

EVENTS_A_PAGE = 50


def wagon_page(request: HttpRequest, pk: int) -> HttpResponse:
    with snapshot():
        wagon = get_object_or_404(Wagon.objects.select_related("model"), pk=pk)
        history = wagon_history(wagon)
    with_readings = "readings" in request.GET
    events = [event for event in history.events if with_readings or event.sort != "reading"]
    context = {
        "wagon": wagon,
        "history": history,
        "timeline": timeline(history),
        "with_readings": with_readings,
        "page": Paginator(events, EVENTS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "analysis/wagon.html", context)
