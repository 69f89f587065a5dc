"""A failure card to print and fill in by hand at the wagon."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.forms.records import label_of
from fleet.kinds import CARDS
from fleet.models import Component

MOST_TICKED = 16  # a longer list of components is written in, not ticked
LAYOUT = {
    _("Wagon"): (
        "number",
        "model",
        "card_no",
        "detected_at",
        "station",
        "document_no",
        "run_km",
        "run_since_repair_km",
    ),
    _("What happened"): (
        "fault_code",
        "fault_code_2",
        "fault_code_3",
        "component",
        "revealed_by",
        "symptoms",
        "conditions",
        "cause",
        "consequences",
    ),
    _("Classes"): (
        "cause_group",
        "fault_class",
        "onset",
        "origin",
        "persistence",
        "extent",
        "dependent",
        "repeat",
        "damage",
    ),
    _("Repair"): (
        "repair_started_at",
        "restored_at",
        "repair_type",
        "repaired_by",
        "labour_hours",
        "cost",
        "parts_count",
        "return_document_no",
        "parts_replaced",
    ),
}


@dataclass(frozen=True)
class Box:
    label: str
    kind: str  # "line", "text", "choice" or "flag"
    options: list[Any]


def _box(column: str) -> Box:
    field, options = CARDS.fields[column], []
    if field.related_model is Component and Component.objects.count() <= MOST_TICKED:
        options = sorted(map(str, Component.objects.all()))
    elif field.choices:
        options = [str(label) for _value, label in field.flatchoices]
    kind = "flag" if isinstance(field, models.BooleanField) else "text" if (field.max_length or 0) > 1000 else "line"
    return Box(label_of(field), "choice" if options else kind, options)


def blank_card(request: HttpRequest) -> HttpResponse:
    sections = {title: list(map(_box, columns)) for title, columns in LAYOUT.items()}
    return render(request, "fleet/blank_card.html", {"title": _("Blank failure card"), "sections": sections})
