"""The REST routes of saved results."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import permissions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from analysis.saved.answering import answer
from analysis.saved.comparing import compare
from analysis.saved.models import CARD_COLUMNS, SavedResult
from analysis.saved.storing import store
from fleet.api.conventions import Conflict, refuse_unknown
from fleet.api.pages import PAGING, Pages


class SavedSummarySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    study = serializers.CharField(help_text="A study's name, or `calc/` and a calculator's.")
    title = serializers.CharField(max_length=200, allow_blank=True, default="")
    conclusion = serializers.CharField(max_length=10_000, allow_blank=True, default="")
    author = serializers.CharField(read_only=True)
    saved_at = serializers.DateTimeField(read_only=True)
    release = serializers.CharField(read_only=True)
    approved_by = serializers.CharField(read_only=True, allow_blank=True)
    approved_at = serializers.DateTimeField(read_only=True, allow_null=True)


class SavedResultSerializer(SavedSummarySerializer):
    inputs = serializers.DictField(default=dict, help_text="The study's parameters, or the calculator's body.")
    result = serializers.DictField(read_only=True)


class SavedCardsSerializer(serializers.Serializer[Any]):
    cards = serializers.ListField(child=serializers.DictField(), help_text=f"Each has {', '.join(CARD_COLUMNS)}.")


class ComparisonSerializer(serializers.Serializer[Any]):
    result = serializers.DictField(source="today.result")
    same_figures = serializers.BooleanField()
    cards_added = serializers.IntegerField()
    cards_removed = serializers.IntegerField()
    cards_changed = serializers.IntegerField()


class SavedResultViewSet(viewsets.ReadOnlyModelViewSet[SavedResult]):
    """Studies and calculations as they were answered when they were saved, the newest first."""

    pagination_class = Pages
    permission_classes = [permissions.DjangoModelPermissions]
    lookup_value_regex = r"\d{1,18}"

    def get_serializer_class(self) -> type[SavedSummarySerializer]:
        return SavedSummarySerializer if self.action == "list" else SavedResultSerializer

    def get_queryset(self) -> QuerySet[SavedResult]:
        unread = ["inputs", "result"] if self.action == "list" else []
        return SavedResult.objects.defer("cards", "pages", "page_query", *unread).order_by("-id")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        refuse_unknown(self.request.query_params, {"list": PAGING, "today": ["period"]}.get(self.action, ()))
        return queryset

    def create(self, request: Request) -> Response:
        """Answer the study or the calculator now, and keep the answer."""
        given = SavedResultSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        refuse_unknown(request.data, given.fields)
        asked = given.validated_data
        answered = answer(asked["study"], asked["inputs"])
        saved = store(answered, request.user.get_username(), asked["title"], asked["conclusion"])
        return Response(self.get_serializer(saved).data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a result that is not approved."""
        if not self.get_object().discard():
            raise Conflict(_("An approved result cannot be deleted."))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Approve it in the name of the token's user, who must be an engineer."""
        if not request.user.has_perm("saved.approve_savedresult"):
            raise PermissionDenied
        if not self.get_object().approve(request.user.get_username()):
            raise Conflict(_("This result is already approved."))
        return self.retrieve(request)

    @extend_schema(responses=SavedCardsSerializer)
    @action(detail=True)
    def cards(self, request: Request, pk: str) -> Response:
        """The cards that were counted, as they stood then."""
        return Response({"cards": [dict(zip(CARD_COLUMNS, card, strict=False)) for card in self.get_object().cards]})

    @extend_schema(responses=ComparisonSerializer, parameters=[OpenApiParameter("period", enum=["same", "latest"])])
    @action(detail=True)
    def today(self, request: Request, pk: str) -> Response:
        """Today's answer for the same period. With `period=latest`, a period that was left open runs on."""
        saved, period = self.get_object(), request.query_params.get("period") or "same"
        if period not in ("same", "latest"):
            raise ValidationError({"period": [_("Choose same or latest.")]})
        try:
            return Response(ComparisonSerializer(compare(saved, [], period == "same")).data)
        except (ValidationError, Http404) as error:
            raise Conflict(_("This question cannot be asked today: something that it names is gone.")) from error


router = SimpleRouter()
router.register("saved-results", SavedResultViewSet, basename="api-saved-results")
urlpatterns = router.urls
