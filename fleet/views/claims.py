"""Making a claim from a card, and printing its act and its letter."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fleet import clock, warranty
from fleet.kinds import CARDS, CLAIMS
from fleet.models import Attachment, Claim, FailureCard
from fleet.names import folded
from fleet.storing.lock import writing
from fleet.storing.records import save_record

LONGEST_PARTY = Claim._meta.get_field("party").max_length
FACTS = (
    *("card_no", "document_no", "station", "repaired_by", "run_km", "run_since_repair_km", "fault_class"),
    *("symptoms", "cause", "parts_replaced", "restoration_hours"),
)


@require_POST
@permission_required(CLAIMS.permission("add"), raise_exception=True)
def make_claim(request: HttpRequest, pk: int) -> HttpResponse:
    """Open the card's claim, which is made first if it has none. Where no party is known, the form asks for one."""
    author = request.user.get_username()
    try:
        with writing(author):
            card = get_object_or_404(FailureCard, pk=pk)
            if not (claim := card.claims.order_by("id").last()):
                party = request.POST.get("party", "").replace("\0", "")[:LONGEST_PARTY]  # as the list showed it
                save_record(claim := Claim(), {"card": card, "party": party, "act_on": clock.today()}, author)
                messages.success(request, _("A draft of the claim is made. Check it, and print its act and letter."))
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(reverse("add", args=[CLAIMS], query={"card": pk}))
    return redirect("record", CLAIMS, claim.pk)


@require_safe
def document(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    """The document may be in another language than the page around it."""
    claim = get_object_or_404(Claim, pk=pk)
    card = CARDS.records().get(pk=claim.card_id)
    asked = request.GET.get("language", "")
    language = asked if asked in dict(settings.LANGUAGES) else translation.get_language()
    files = Attachment.objects.filter(Q(card=card) | Q(claim=claim)).order_by("id")
    cover = warranty.cover_of(card)
    if cover and folded(cover.party) != folded(claim.party):
        cover = None  # another party's warranty is no ground for this claim
    context = {"claim": claim, "card": card, "cover": cover, "files": files, "name": name}
    context["answer_by"] = claim.deadline_on if claim.sent_on else None
    with translation.override(language):
        context |= _about(card)
        text = render_to_string(f"claims/{name}.html", context, request)
    page = {"text": text, "document_language": language, "languages": settings.LANGUAGES}
    return render(request, "claims/document.html", context | page)


def _about(card: FailureCard) -> dict[str, Any]:
    """Return the card's facts in words, in the active language."""
    named = (card.effective_component, card.known_code or card.fault_code, card.fault_code_2, card.fault_code_3)
    fault = ", ".join(str(each) for each in named if each)
    facts = [(_("detected"), card.detected_text), (_("What failed"), fault)]
    facts += [(str(CARDS.fields[column].verbose_name), CARDS.shown_text(card, column)) for column in FACTS]
    failed = card.detected_text.partition(" ")[0]
    return {"fault": fault, "failed": failed, "facts": [(label, text) for label, text in facts if text]}
