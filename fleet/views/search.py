"""The one search box: a wagon by its number, a card by its own, or a model by its name."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from fleet import names
from fleet.models import FailureCard, Wagon

LONGEST_TEXT = 200
MOST_SHOWN = 20


@require_safe
def search(request: HttpRequest) -> HttpResponse:
    """Goes straight to the record if only one matches."""
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_TEXT]
    if not text:
        return render(request, "fleet/search.html")
    number, name = names.wagon_number(text), names.folded(text)
    digits = text.replace(" ", "")
    like = Q(number__in=_spellings(number)) | Q(number__contains=digits) | Q(number__contains=digits.upper())
    like |= Q(former_number__contains=number) | Q(former_number__contains=digits.upper())
    wagons = list(Wagon.objects.filter(like).select_related("model").order_by("number")[: MOST_SHOWN + 1])
    cards = list(FailureCard.objects.exclude(card_no="").filter(card_no__in=_spellings(text)).select_related("wagon"))
    models = {
        model.name: reverse("indicators", query={"model": model.name})
        for known, model in sorted(names.models_by_name().items())
        if name in known
    }
    links = [
        *(reverse("wagon", args=[wagon.pk]) for wagon in wagons),
        *(reverse("record", args=["failure-cards", card.pk]) for card in cards),
        *models.values(),
    ]
    if len(links) == 1:
        return redirect(links[0])
    found = {"wagons": wagons[:MOST_SHOWN], "more_wagons": len(wagons) > MOST_SHOWN, "cards": cards, "models": models}
    return render(request, "fleet/search.html", found | {"text": text, "misspelling": names.misspelling(number)})


def _spellings(text: str) -> set[str]:
    return {text, text.upper(), text.lower()}
