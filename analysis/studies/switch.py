"""A yes-or-no input."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


@extend_schema_field({"type": "boolean"})
class Switch(serializers.ChoiceField):
    """Pages show it as a choice. The API takes a boolean, which is false by default."""

    schema = {"type": "boolean", "default": False}

    def __init__(self, **options: Any) -> None:
        super().__init__([("false", _("no")), ("true", _("yes"))], default="false", **options)

    def run_validation(self, data: Any = serializers.empty) -> bool:
        return data is not serializers.empty and serializers.BooleanField().run_validation(data)
