"""Answering a study or a calculator in the form that is stored: figures, cards and pages, all as of one moment."""

from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, QueryDict
from django.template.loader import render_to_string
from django.urls import resolve, reverse
from django.utils import translation
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

from analysis.calculators.mechanism.calculator import UNITS, Calculator
from analysis.calculators.mechanism.form import Form
from analysis.calculators.mechanism.presentation import Asked
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection, selected_models
from analysis.observation.turns import turn
from analysis.registry import STUDIES, Study
from analysis.registry.calculators import CALCULATORS
from analysis.saved.freezing import answer_of
from analysis.saved.models import SavedResult
from analysis.studies.result import as_json
from fleet import clock
from fleet.api.conventions import refuse_unknown
from fleet.filters import named_model
from fleet.models import FailureCard, Office, WagonModel
from fleet.models.runs import counter_km
from fleet.notation.numbers import editable_text
from fleet.snapshots import snapshot

SOURCES: dict[str, Study | Calculator] = {each.name: each for each in STUDIES}
SOURCES |= {f"calc/{each.name}": each for each in CALCULATORS}
LANGUAGES = [code for code, _name in settings.LANGUAGES]


def page_address(name: str) -> str:
    return reverse(name.replace("/", "-"))


def answer(name: str, inputs: dict[str, Any], languages: Sequence[str] = LANGUAGES) -> SavedResult:
    """Return the answer to the API's inputs, not yet stored. Raises ValidationError, or Http404."""
    source = _source(name)
    if isinstance(source, Study):
        return _study(source, inputs, languages)
    return _calculation(source, inputs, languages)


def answer_typed(name: str, texts: dict[str, str], languages: Sequence[str] = LANGUAGES) -> SavedResult:
    """Return the answer to what was typed on a page, not yet stored."""
    source = _source(name)
    if isinstance(source, Study):
        return _study(source, texts, languages, is_typed=True)
    form = Form(source, texts)
    inputs = form.data() | ({"unit": form.unit} if form.unit else {})
    if form.errors:
        raise ValidationError({control: list(messages) for control, messages in form.errors.items()})
    made = _calculation(source, inputs, languages)
    made.page_query = form.texts
    return made


def _source(name: str) -> Study | Calculator:
    if name not in SOURCES:
        message = _("This name is not known here. Known names: %(names)s.") % {"names": ", ".join(SOURCES)}
        raise ValidationError({"study": [message]})
    return SOURCES[name]


def _study(study: Study, given: dict[str, Any], languages: Sequence[str], is_typed: bool = False) -> SavedResult:
    given = {name: _as_in_a_query(value) for name, value in given.items() if value not in ("", None)}
    inputs = study.inputs(data=given, context={"is_typed": is_typed})
    refuse_unknown(given, {*inputs.fields, *inputs.common})
    with snapshot():
        result = study.answer(inputs)
        models = selected_models(named_model(result.selection.model) if result.selection.model else None)
        numbers = {name: each for name, each in inputs.validated_data.items() if name in given and type(each) is float}
        query = given | {name: editable_text(number) for name, number in numbers.items()}
        if "cycle" in inputs.fields:  # left to itself, the page may open on another cycle than the API does
            query["cycle"] = result.selection.cycle

        def page() -> str:
            request = _request(study.name, query)
            assert request.resolver_match
            response = request.resolver_match.func(request, **request.resolver_match.kwargs)
            if response.status_code != 200:
                raise ValidationError({"inputs": [_("The study's page does not take these inputs.")]})
            simulated = any(model.simulated for model in models)  # said here, since the demo may be removed later
            return (render_to_string("saved/simulated.html") if simulated else "") + answer_of(
                response.content.decode()
            )

        return SavedResult(
            study=study.name,
            inputs=given | numbers,
            page_query=query,
            result=as_json(result),
            cards=_counted_cards(result.selection, models),
            **_in_languages(study.title, page, languages),
        )


def _as_in_a_query(value: Any) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)


def _calculation(calculator: Calculator, given: dict[str, Any], languages: Sequence[str]) -> SavedResult:
    data, unit = {name: value for name, value in given.items() if name != "unit"}, given.get("unit", "")
    if unit not in ("", *UNITS):
        message = _("This name is not known here. Known names: %(names)s.") % {"names": ", ".join(UNITS)}
        raise ValidationError({"unit": [message]})
    _inputs, result = calculator.answer(data)
    currency = Office.current().currency

    def page() -> str:
        inputs, result = calculator.answer(data)  # a result may hold words of the active language
        asked = Asked(inputs, str(UNITS.get(unit, "")), currency, unit)
        presentation = calculator.present(result, asked)
        context = {
            "calculator": calculator,
            "warnings": [note for note in result.notes if note.is_warning],
            "remarks": [note for note in result.notes if not note.is_warning],
            "asked": asked,
            "result": result,
            "presentation": presentation,
            **presentation.context,
        }
        request = _request(f"calc/{calculator.name}", {})
        return answer_of(render_to_string("calculators/calculator.html", context, request))

    return SavedResult(
        study=f"calc/{calculator.name}",
        inputs=given,
        page_query=None if calculator.inputs().tables else Form.holding(calculator, given).texts,
        result=as_json(result),
        cards=[],
        **_in_languages(calculator.title, page, languages),
    )


def _in_languages(title: Any, page: Callable[[], str], languages: Sequence[str]) -> dict[str, dict[str, str]]:
    names, pages = {}, {}
    for language in languages:
        with translation.override(language):
            names[language], pages[language] = str(title), page()
    return {"names": names, "pages": pages}


def _request(name: str, query: dict[str, str]) -> HttpRequest:
    """A request of nobody's, so that the page holds no user's messages or buttons."""
    request: Any = HttpRequest()
    request.method, request.user = "GET", AnonymousUser()
    request.path = request.path_info = page_address(name)
    request.GET, request.resolver_match = QueryDict(urlencode(query)), resolve(request.path)
    return request


def _counted_cards(selection: Selection, models: list[WagonModel]) -> list[list[Any]]:
    with turn(models):
        observation = Observation.load(selection, models)
        ids = observation.cards.id[observation.counted].tolist()
    cards = FailureCard.objects.extra(where=["fleet_failurecard.id = ANY(%s)"], params=[ids])
    names = ("id", "wagon__number", "detected_at", "fault_code", "detected_month")
    rows = cards.order_by("detected_at", "id").values_list(*names, "run_km", "restoration_hours", "cost", counter_km())
    return [
        [pk, number, clock.day_of(at).isoformat(), code, *map(_as_float, amounts), month is not None]
        for pk, number, at, code, month, *amounts in rows
    ]


def _as_float(amount: Any) -> float | None:
    return None if amount is None else float(amount)
