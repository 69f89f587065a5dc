"""The cards behind a figure: those counted, and those left out, each with its reason."""

from urllib.parse import urlencode

import numpy as np
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from analysis.observation.fates import Fate
from analysis.observation.observed import Observation
from analysis.observation.turns import turn
from analysis.studies.asking import select
from analysis.studies.inputs import AgeInputs
from analysis.views import bar
from fleet.kinds import CARDS
from fleet.snapshots import snapshot
from fleet.views.lists import PAGE_ROWS


def counted_cards(request: HttpRequest) -> HttpResponse:
    shared = bar.shared_part(request)
    inputs = AgeInputs(data=shared)
    if not inputs.is_valid():
        raise BadRequest
    wanted = next((fate for fate in Fate if fate.name.lower() == request.GET.get("fate")), None)
    with snapshot():
        selection, models, _options = select(inputs.validated_data)
        with turn(models):
            observation = Observation.load(selection, models)
            cards, fates, in_period = observation.cards, observation.fates(), observation.service.card_in_period
        places = np.flatnonzero(in_period if wanted is None else in_period & (fates == wanted))
        page = Paginator(places[np.argsort(-cards.detected[places], kind="stable")], PAGE_ROWS).get_page(
            request.GET.get("page")
        )
        stored = CARDS.records().in_bulk([int(cards.id[place]) for place in page])
    counts = np.bincount(fates[in_period], minlength=len(Fate)).tolist()
    context = {
        "selection": selection,
        "shared": urlencode(shared),
        "total": sum(counts),
        "fates": [(fate, counts[fate]) for fate in Fate if counts[fate]],
        "wanted": wanted,
        "page": page,
        "rows": [(stored[int(cards.id[place])], Fate(fates[place])) for place in page],
    }
    return render(request, "analysis/counted_cards.html", context)
