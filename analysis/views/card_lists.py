"""Lists of cards, as pages that print and as workbooks."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.exports.model_report import SCOPE
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from analysis.observation.turns import turn
from analysis.studies.asking import select
from analysis.studies.causes import card_lists
from analysis.studies.causes.card_lists import CardList
from analysis.studies.causes.weak_spots import CLASSING_WORDS, WeakSpotsInputs, class_words
from analysis.studies.inputs import purpose_name
from analysis.studies.notes import Note
from analysis.studies.period.report import BY_WORDS, row_label
from analysis.views import bar
from fleet import clock
from fleet.exporting.sheets import TEXT, OutputSheet, download
from fleet.kinds import CARDS
from fleet.models import Component, FailureCard
from fleet.notation.numbers import number_text
from fleet.snapshots import snapshot

PAGE_CARDS = 500
MOST_WORKBOOK_CARDS = 100_000
COLUMNS = (
    "detected_at",
    "number",
    "model",
    "card_no",
    "run_km",
    "component",
    "fault_code",
    "symptoms",
    "conditions",
    "cause",
    "consequences",
    "parts_replaced",
    "parts_count",
    "restoration_hours",
    "labour_hours",
    "cost",
)


def spot_cards(request: HttpRequest) -> HttpResponseBase:
    given, taken = bar.given(request), (*SCOPE, "purpose", "component")
    by: Any = given.get("by")
    if by in BY_WORDS:
        name = given.get("row")
        component = Component.objects.filter(name=name).first() if by == "component" else None
        title = f"{_('Failure cards')}, {BY_WORDS[by]}: {component or row_label(by, name)}"
        return _listing(request, title, lambda seen: card_lists.row_cards(seen, by, name), taken)
    code, without = given.get("fault_code"), given.get("without")
    lacking = {"fault_code": _("with no fault code"), "component": _("with no component")}.get(without or "")
    about = [code and _("fault code %(code)s") % {"code": code}, lacking]
    by_class, value = given.get("by_class"), given.get("class")
    if by_class not in CLASSING_WORDS or by_class == "none":
        by_class = None
    else:
        about.append(
            f"{CARDS.fields[by_class].verbose_name}: {class_words(by_class).get(value or '', _('not stated'))}"
        )
    title = ", ".join(filter(None, [_("Failure cards"), *about]))
    return _listing(request, title, lambda seen: card_lists.spot_cards(seen, code, without, by_class, value), taken)


def maker_cards(request: HttpRequest) -> HttpResponseBase:
    given = bar.given(request)
    maker, without = given.get("maker"), given.get("without")
    named = maker or (_("no liable party") if without == "maker" else None)
    taken = tuple(name for name in SCOPE if name != "maker")  # here it names the liable party
    title = ": ".join(filter(None, [_("Faults of manufacture and repair"), named]))
    return _listing(request, title, lambda seen: card_lists.maker_cards(seen, maker, without), taken)


def misuse_cards(request: HttpRequest) -> HttpResponseBase:
    return _listing(request, _("Failures through misuse"), card_lists.misuse_cards, SCOPE)


def _listing(
    request: HttpRequest, title: str, choose: Callable[[Observation], CardList], taken: tuple[str, ...]
) -> HttpResponseBase:
    given = bar.given(request)
    inputs = WeakSpotsInputs(data={name: text for name, text in given.items() if name in taken})
    context: dict[str, Any] = {"title": title, "most": MOST_WORKBOOK_CARDS}
    if inputs.is_valid():
        with snapshot():
            selection, models, _options = select(inputs.validated_data)
            with turn(models):
                found = choose(Observation.load(selection, models))
            notes = [Note("simulated")] if any(model.simulated for model in models) else []
            heading = [title, *_scope(selection, inputs)]
            context["refused"] = "workbook" in given and found.ids.size > MOST_WORKBOOK_CARDS
            if "workbook" in given and not context["refused"]:
                return download(" ".join(heading), "xlsx", _sheets(found, heading, notes))
            size = card_lists.MOST_LISTED_CARDS if "whole" in given else PAGE_CARDS
            page = Paginator(found.ids, size).get_page(given.get("page"))
            rows = [_row(*each, found) for each in enumerate(card_lists.cards_of(page.object_list), page.start_index())]  # type: ignore[arg-type]
        context |= {
            "selection": selection,
            "scope": heading[1:],
            "found": found,
            "notes": notes,
            "page": page,
            "rows": rows,
        }
    listed = SimpleNamespace(selection=context["selection"]) if "selection" in context else None
    context["controls"] = [each for each in bar.controls(inputs, inputs.errors, listed) if each.name in taken]
    context["carried"] = {
        name: given[name]
        for name in ("maker", "fault_code", "without", "by_class", "class", "by", "row")
        if name in given and name not in taken
    }
    return render(
        request, "reports/cards.html", context, status=400 if inputs.errors or context.get("refused") else 200
    )


def _scope(selection: Selection, inputs: WeakSpotsInputs) -> list[str]:
    purpose = selection.purpose != inputs.usual_purpose and purpose_name(selection.purpose)
    period = f"{clock.day_text(selection.from_)} – {clock.day_text(selection.to)}"
    named = [selection.model or _("Whole fleet"), inputs.validated_data["component"], purpose]
    named += [selection.group, selection.maker, selection.fault_code, period]
    return [str(each) for each in named if each]


def _value(card: FailureCard, column: str) -> Any:
    """A card that is dated only to its month must not seem to have a day."""
    return card.detected_text if column == "detected_at" and card.detected_month else CARDS.shown_value(card, column)


def _maker(card: FailureCard) -> str:
    return card.wagon.maker or card.wagon.model.maker


def _row(place: int, card: FailureCard, found: CardList) -> dict[str, Any]:
    fault = ", ".join(
        map(
            str,
            filter(
                None,
                [card.effective_component, card.known_code or card.fault_code, card.fault_code_2, card.fault_code_3],
            ),
        )
    )
    story = "; ".join(filter(None, [card.symptoms, card.conditions, card.cause, card.consequences]))
    party = found.parties[place - 1] if found.parties else ""
    return {"place": place, "card": card, "party": party, "fault": fault, "story": story}


def _sheets(found: CardList, heading: list[str], notes: list[Note]) -> list[OutputSheet]:
    labels = [capfirst(CARDS.fields[column].verbose_name) for column in COLUMNS]
    rows = (
        [*(_value(card, column) for column in COLUMNS), _maker(card), card.wagon.built_on]
        for card in card_lists.cards_of(found.ids)
    )
    labels += [capfirst(_("maker")), capfirst(_("built on"))]
    if found.parties:
        labels.append(capfirst(_("liable party")))
        rows = ([*row, party] for row, party in zip(rows, found.parties, strict=True))
    formats = [TEXT if column in ("number", "card_no", "fault_code") else None for column in COLUMNS]
    sums = [(each.maker or _("no liable party"), each) for each in found.makers] + [(_("Total"), found.totals)]
    totals = [
        [name, each.cards, each.wagons, each.restoration_hours, each.cost, each.without_cost] for name, each in sums
    ]
    said = [*heading, *(note.message for note in notes)]
    if found.excluded:
        said.append(
            _("Cards that an engineer excluded are left out: %(count)s.") % {"count": number_text(found.excluded)}
        )
    columns = ["", _("Cards"), _("Wagons"), f"{_('Downtime')}, {_('h')}", _("Cost"), _("Cards with no cost")]
    return [
        OutputSheet(_("Failure cards"), labels, rows, formats),
        OutputSheet(_("Total"), columns, [*totals, [], *([line] for line in said)]),
    ]
