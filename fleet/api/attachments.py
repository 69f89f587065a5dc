"""The bytes of attachments. Their records have the same routes as every other kind's."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, parsers, permissions, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fleet import kinds
from fleet.api.conventions import AnyAccept, refuse_unknown
from fleet.api.fields import NamedField
from fleet.api.serializers import serializer_for
from fleet.attachments import transfer
from fleet.models import Attachment

AttachmentSerializer = serializer_for(kinds.ATTACHMENTS)


class TooLarge(exceptions.APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class UploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(allow_empty_file=True)
    card = NamedField(kinds.CARDS.model, required=False)
    claim = NamedField(kinds.CLAIMS.model, required=False)
    action = NamedField(kinds.ACTIONS.model, required=False)
    description = serializers.CharField(required=False, allow_blank=True, max_length=500)


class UploadView(APIView):
    parser_classes = [parsers.MultiPartParser]
    permission_classes = [permissions.DjangoModelPermissions]
    queryset = Attachment.objects.none()

    @extend_schema(request=UploadSerializer, responses={201: AttachmentSerializer})
    def post(self, request: Request) -> Response:
        """Attach a file of at most 25 MB to one card, claim or action. The same file again adds nothing."""
        if transfer.is_too_large(request):
            raise TooLarge(transfer.too_large())
        given = UploadSerializer(data=request.data)
        refuse_unknown(request.data, given.fields)
        given.is_valid(raise_exception=True)
        values = dict(given.validated_data)
        try:
            record = transfer.attach(values.pop("file"), values, request.user.get_username())
        except ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error)) from error
        return Response(AttachmentSerializer(record).data, status.HTTP_201_CREATED)


class FileView(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The file's bytes, as they were attached."""
        return transfer.file_response(request, get_object_or_404(Attachment, pk=pk))
