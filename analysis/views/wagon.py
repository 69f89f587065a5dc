from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from analysis.charts.wagon import timeline
from analysis.studies.wagon_history import wagon_history
from fleet.models import Wagon


def wagon_page(request: HttpRequest, pk: int) -> HttpResponse:
    wagon = get_object_or_404(Wagon.objects.select_related("model"), pk=pk)
    history = wagon_history(wagon)
    return render(request, "analysis/wagon.html", {"wagon": wagon, "history": history, "timeline": timeline(history)})
