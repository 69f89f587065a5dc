from collections.abc import Callable
from typing import Any

from django.http import FileResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.api.schema import TEXT, schema_of
from analysis.exports.model_report import ModelReport, ReportInputs
from analysis.exports.wagon_months import wagon_months
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from analysis.observation.turns import turn
from analysis.studies.asking import select
from analysis.studies.causes import card_lists
from analysis.studies.causes.card_lists import MOST_LISTED_CARDS, CardList, Totals
from analysis.studies.inputs import Inputs
from analysis.studies.result import as_json
from fleet.api.conventions import AnyAccept, file_responses, refuse_unknown
from fleet.api.serializers import serializer_for
from fleet.kinds import CARDS
from fleet.notation.numbers import number_text
from fleet.snapshots import snapshot

SECTION = {"type": "object", "properties": {"study": TEXT, "title": TEXT, "result": {"type": "object"}}}
REPORT = {
    "type": "object",
    "properties": {
        "selection": schema_of(Selection),
        "sections": {"type": "array", "items": SECTION},
        "left_out": schema_of(list[str]),
    },
}
CARD_LIST = {
    "type": "object",
    "properties": {
        "selection": schema_of(Selection),
        "total": schema_of(Totals),
        "parties": schema_of(list[Totals]),
        "excluded": schema_of(int),
        "cards": {"type": "array", "items": {"type": "object"}},
    },
}


class ModelReportView(APIView):
    """The reliability report. Each section's `result` is what the route of its `study` gives."""

    @extend_schema(operation_id="reports_model", parameters=[ReportInputs], responses={200: REPORT})
    def get(self, request: Request) -> Response:
        report = ModelReport.of(_checked(ReportInputs, request))
        sections = [
            {"study": each.study.name, "title": each.title, "result": as_json(each.result)} for each in report.sections
        ]
        return Response({"selection": as_json(report.selection), "sections": sections, "left_out": report.left_out})


class ModelWorkbookView(APIView):
    """The reliability report as a workbook, in the language of `Accept-Language`."""

    content_negotiation_class = AnyAccept

    @extend_schema(operation_id="reports_model_workbook", parameters=[ReportInputs], responses=file_responses("xlsx"))
    def get(self, request: Request) -> FileResponse:
        return ModelReport.of(_checked(ReportInputs, request)).workbook()


class WagonMonthsView(APIView):
    """A CSV row for each wagon and month: run, hours, failures and cost. The sums are those of the indicators."""

    content_negotiation_class = AnyAccept

    @extend_schema(operation_id="reports_wagon_months", parameters=[Inputs], responses=file_responses("csv"))
    def get(self, request: Request) -> FileResponse:
        return wagon_months(_checked(Inputs, request).validated_data)


class LiableInputs(ReportInputs):
    maker = serializers.CharField(default=None, max_length=200, help_text="The liable party.")

    def validate_maker(self, name: str | None) -> str | None:
        return name


class CardListView(APIView):
    def answer(self, inputs: dict[str, Any], choose: Callable[[Observation], CardList]) -> Response:
        with snapshot():
            selection, models, _options = select(inputs)
            with turn(models):
                found = choose(Observation.load(selection, models))
            if found.ids.size > MOST_LISTED_CARDS:
                message = _("The list has more than %(limit)s cards. Choose a model or a shorter period.")
                raise ValidationError({"non_field_errors": [message % {"limit": number_text(MOST_LISTED_CARDS)}]})
            cards = serializer_for(CARDS)(card_lists.cards_of(found.ids), many=True).data
        for card, party in zip(cards, found.parties or (), strict=False):
            card["liable_party"] = party or None
        figures = {"total": found.totals, "parties": found.makers, "excluded": found.excluded}
        return Response(as_json({"selection": selection, **figures}) | {"cards": cards})


class MakerCardsView(CardListView):
    """The faults of manufacture and repair, by the party whose warranty covers them."""

    @extend_schema(operation_id="reports_maker_cards", parameters=[LiableInputs], responses={200: CARD_LIST})
    def get(self, request: Request) -> Response:
        inputs = _checked(LiableInputs, request).validated_data
        return self.answer(inputs | {"maker": None}, lambda seen: card_lists.maker_cards(seen, inputs["maker"], None))


class MisuseCardsView(CardListView):
    """The failures through misuse."""

    @extend_schema(operation_id="reports_misuse_cards", parameters=[ReportInputs], responses={200: CARD_LIST})
    def get(self, request: Request) -> Response:
        return self.answer(_checked(ReportInputs, request).validated_data, card_lists.misuse_cards)


def _checked(sort: type[Inputs], request: Request) -> Any:
    inputs = sort(data={name: text for name, text in request.query_params.dict().items() if text})
    refuse_unknown(request.query_params, inputs.fields)
    inputs.is_valid(raise_exception=True)
    return inputs


urlpatterns = [
    path("model/", ModelReportView.as_view()),
    path("model/workbook/", ModelWorkbookView.as_view()),
    path("maker-cards/", MakerCardsView.as_view()),
    path("misuse-cards/", MisuseCardsView.as_view()),
    path("wagon-months/", WagonMonthsView.as_view(), name="api-wagon-months"),
]
