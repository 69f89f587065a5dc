"""The pages that merge the cards of one stop, and two records of one wagon."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import kinds
from fleet.caching import key_of
from fleet.filters import ListFilter
from fleet.forms.fields import NamedField
from fleet.forms.records import label_of
from fleet.merging.stops import merge_stops, merged_cards, split_stops
from fleet.merging.wagons import merge_wagons
from fleet.notation.numbers import number_text
from fleet.snapshots import snapshot

PERMISSION = "fleet.merge_records"
STOPS_A_PAGE = 25


class OtherWagonForm(forms.Form):
    other = NamedField(kinds.WAGONS.model, label=gettext_lazy("Number of the other record"))


def merge_stops_page(request: HttpRequest) -> HttpResponse:
    wanted, causes = ListFilter(kinds.CARDS, request.GET).without_search().without_further().with_model_choices(), []
    if request.method == "POST":
        if not request.user.has_perm(PERMISSION):
            raise PermissionDenied
        try:
            chosen = _chosen(_stops(wanted), request.POST.get("merge", ""))
            deleted = merge_stops(chosen, request.user.get_username())
        except ValidationError as error:
            causes = error.messages
        else:
            message = _("Stops merged: %(stops)s. Cards deleted, which can be brought back: %(cards)s.")
            messages.success(request, message % {"stops": number_text(len(chosen)), "cards": number_text(deleted)})
            return redirect(request.get_full_path())
    with snapshot():
        stops = _stops(wanted)
        page = Paginator(stops, STOPS_A_PAGE).get_page(request.GET.get("page"))
        cards = kinds.CARDS.records().in_bulk([pk for stop in page for pk in stop])
        results = merged_cards(list(page))
    shown = [
        {
            "key": key_of(stop),
            "cards": [(cards[pk], kinds.CARDS.shown_text(cards[pk], "run_km")) for pk in stop],
            "merged": merged,
        }
        for stop, merged in zip(page, results, strict=True)
    ]
    context = {
        "filter": wanted,
        "page": page,
        "stops": shown,
        "all_key": key_of(stops),
        "extra_cards": sum(len(stop) - 1 for stop in stops),
        "cost_label": label_of(kinds.CARDS.fields["cost"]),
        "may_merge": request.user.has_perm(PERMISSION),
        "causes": causes,
    }
    return render(request, "fleet/merge_stops.html", context)


@permission_required(PERMISSION, raise_exception=True)
def merge_wagons_page(request: HttpRequest, pk: int) -> HttpResponse:
    kept, causes = get_object_or_404(kinds.WAGONS.records(), pk=pk), []
    form = OtherWagonForm(request.GET if "other" in request.GET else None, label_suffix="")
    other = form.cleaned_data["other"] if form.is_valid() else None
    if other == kept:
        form.add_error("other", _("This number belongs to the same record. Give the other record's number."))
        other = None
    if other and request.method == "POST":
        try:
            merge_wagons(kept.pk, other.pk, request.user.get_username())
        except ValidationError as error:
            causes = error.messages
        else:
            messages.success(request, _("%(other)s is merged into %(kept)s.") % {"other": other, "kept": kept})
            return redirect("wagon", kept.pk)
    rows = _compared(kept, kinds.WAGONS.records().get(pk=other.pk)) if other else []
    context = {"kept": kept, "other": other, "form": form, "rows": rows, "causes": causes}
    return render(request, "fleet/merge_wagons.html", context)


def _stops(wanted: ListFilter) -> list[list[int]]:
    return split_stops(wanted.narrowed(kinds.CARDS.model.objects.all())) if wanted.is_valid() else []


def _chosen(stops: list[list[int]], key: str) -> list[list[int]]:
    """Return the one group, or all of them, that the user saw under this key."""
    if chosen := stops if key == key_of(stops) else [stop for stop in stops if key == key_of(stop)]:
        return chosen
    raise ValidationError(_("These cards have changed since the page was shown. Look through them again."))


def _compared(*wagons: Any) -> list[list[str]]:
    fields = kinds.WAGONS.fields.items()
    rows = [[label_of(field), *(kinds.WAGONS.shown_text(each, column) for each in wagons)] for column, field in fields]
    for kind in (each for each in kinds.KINDS if each.has_wagon):
        rows.append([kind.title, *(number_text(kind.model.objects.filter(wagon=each).count()) for each in wagons)])
    return [row for row in rows[1:] if any(row[1:])]
