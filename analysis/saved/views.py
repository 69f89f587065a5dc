"""The pages of saved results."""

import hashlib
import json
from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from rest_framework.exceptions import ValidationError

from analysis.calculators.mechanism.calculator import UNITS
from analysis.saved.answering import LANGUAGES, SOURCES, answer_typed, page_address
from analysis.saved.comparing import compare, has_open_period
from analysis.saved.models import CARD_COLUMNS, SavedResult
from analysis.saved.storing import store
from fleet import clock
from fleet.models import FailureCard
from fleet.views.lists import PAGE_ROWS


class SavingForm(forms.ModelForm[SavedResult]):
    class Meta:
        model = SavedResult
        fields = ("title", "conclusion")
        widgets = {"conclusion": forms.Textarea({"rows": 3})}


@require_safe
def saved_results(request: HttpRequest) -> HttpResponse:
    listed = SavedResult.objects.defer("inputs", "page_query", "result", "cards", "pages").order_by("-id")
    search = request.GET.get("search", "").replace("\0", "").strip()
    if search:
        listed = listed.filter(Q(title__icontains=search) | Q(conclusion__icontains=search) | Q(author=search))
    page = Paginator(listed, PAGE_ROWS).get_page(request.GET.get("page"))
    return render(request, "saved/list.html", {"page": page, "search": search})


@permission_required("saved.add_savedresult", raise_exception=True)
def save_result(request: HttpRequest) -> HttpResponse:
    """Show the answer as it will be kept. A calculator posts its inputs here, since they may be long."""
    sent = request.POST if request.method == "POST" else request.GET
    name, query = sent.get("study", ""), sent.get("query", "")
    try:
        answered = answer_typed(name, QueryDict(query).dict())
    except (ValidationError, Http404):
        messages.error(request, _("These inputs give no answer, so nothing was saved."))
        return redirect("saved-results")
    figures = hashlib.sha256(answered.pages["en"].encode()).hexdigest()
    subject = (answered.result.get("selection") or {}).get("model")
    initial = {"title": f"{answered.name}, {subject}" if subject else answered.name}
    form = SavingForm(request.POST if "figures" in request.POST else None, initial=initial, label_suffix="")
    if form.is_valid():
        if request.POST["figures"] == figures:
            saved = store(answered, request.user.get_username(), **form.cleaned_data)
            messages.success(request, _("The result is saved."))
            return redirect("saved-result", saved.pk)
        form.add_error(None, _("The answer has changed since you opened this page. Check it below, then save again."))
    context = {"form": form, "saved": answered, "query": query, "figures": figures}
    return render(request, "saved/new.html", context)


@require_safe
def saved_result(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(SavedResult.objects.defer("cards"), pk=pk)
    return render(request, "saved/result.html", _shared(saved) | {"inputs": _labelled_inputs(saved)})


@require_safe
def saved_cards(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(SavedResult.objects.defer("pages"), pk=pk)
    page = Paginator(saved.cards, PAGE_ROWS).get_page(request.GET.get("page"))
    cards = [dict(zip(CARD_COLUMNS, card, strict=False)) for card in page]
    for card in cards:
        as_text = clock.month_text if card.get("month_only") else clock.day_text
        card["detected"] = as_text(date.fromisoformat(card["detected_at"]))
    present = set(FailureCard.objects.filter(pk__in=[card["id"] for card in cards]).values_list("pk", flat=True))
    return render(request, "saved/cards.html", _shared(saved) | {"page": page, "cards": cards, "present": present})


@require_safe
def beside_today(request: HttpRequest, pk: int) -> HttpResponse:
    saved, is_latest = get_object_or_404(SavedResult, pk=pk), request.GET.get("period") == "latest"
    try:
        comparison = compare(saved, LANGUAGES, same_period=not is_latest)
    except (ValidationError, Http404):
        comparison = None
    return render(request, "saved/today.html", _shared(saved) | {"comparison": comparison, "is_latest": is_latest})


@require_POST
@permission_required("saved.approve_savedresult", raise_exception=True)
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    if not get_object_or_404(SavedResult.objects.only("pk"), pk=pk).approve(request.user.get_username()):
        messages.warning(request, _("This result is already approved."))
    return redirect("saved-result", pk)


@require_POST
@permission_required("saved.delete_savedresult", raise_exception=True)
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    if not get_object_or_404(SavedResult.objects.only("pk"), pk=pk).discard():
        messages.error(request, _("An approved result cannot be deleted."))
        return redirect("saved-result", pk)
    messages.success(request, _("The saved result is deleted."))
    return redirect("saved-results")


def _shared(saved: SavedResult) -> dict[str, Any]:
    can_open = saved.study in SOURCES and saved.page_query is not None
    return {
        "saved": saved,
        "has_cards": "selection" in saved.result,
        "has_open_period": has_open_period(saved),
        "page_address": page_address(saved.study) if can_open else None,
        "page_query": urlencode(saved.page_query or {}),
    }


def _labelled_inputs(saved: SavedResult) -> list[tuple[str, str]]:
    """An input that this release no longer has is shown by its name."""
    fields: Any = SOURCES[saved.study].inputs().fields if saved.study in SOURCES else {}
    labelled = []
    for name, value in saved.inputs.items():
        label, words = getattr(fields.get(name), "label", None), getattr(fields.get(name), "choices", {})
        if name == "unit":
            label, words = _("Unit of age or time"), UNITS
        if name != "model":  # the heading shows it
            labelled.append(
                (str(label or name), str(words.get(value, value) if isinstance(value, str) else _text(value)))
            )
    return labelled


def _text(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
