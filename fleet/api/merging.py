"""Merging two records of one wagon."""

from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fleet.api.conventions import Conflict, refuse_unknown
from fleet.api.fields import NamedField
from fleet.api.serializers import serializer_for
from fleet.kinds import WAGONS
from fleet.merging.wagons import merge_wagons


class WagonMergeSerializer(serializers.Serializer[Any]):
    other = NamedField(WAGONS.model, help_text="The number of the record that is merged into this one and deleted.")


class MergeWagonsView(APIView):
    @extend_schema(request=WagonMergeSerializer, responses=serializer_for(WAGONS))
    def post(self, request: Request, pk: int) -> Response:
        """Take over the records and the number of another record of the same wagon. 409 says why not."""
        if not request.user.has_perm("fleet.merge_records"):
            raise exceptions.PermissionDenied
        kept, given = get_object_or_404(WAGONS.records(), pk=pk), WagonMergeSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        refuse_unknown(request.data, given.fields)
        try:
            merge_wagons(kept.pk, given.validated_data["other"].pk, request.user.get_username())
        except ValidationError as error:
            raise Conflict(" ".join(error.messages)) from error
        return Response(serializer_for(WAGONS)(WAGONS.records().get(pk=pk)).data)
