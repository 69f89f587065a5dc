"""One shape for every error of the API, and its place in the schema."""

import json
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import parsers, renderers, views
from rest_framework.exceptions import ParseError
from rest_framework.response import Response

TEXT = {"type": "string"}
SCHEMAS = {
    "FieldErrors": {"type": "object", "additionalProperties": {"type": "array", "items": TEXT}},
    "Refusal": {"type": "object", "properties": {"detail": TEXT}, "required": ["detail"]},
}
ANY_METHOD = {
    "400": "Bad input: the messages of each field, or of `non_field_errors`.",
    "401": "No valid token.",
    "404": "No such model, record or page.",
    "429": "Too many requests. `Retry-After` gives the seconds to wait.",
    "503": "The database is away, or a save waited too long behind an import. `Retry-After` gives the seconds to wait.",
}
WRITING = {
    "403": "The user's role may not do this.",
    "409": "It conflicts with other records, or with someone else's change.",
    "413": "The body is too large.",
    "415": "The body is of another type than those listed.",
    "507": "The server's disk is full. Nothing was stored.",
}


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return super().parse(stream, media_type, parser_context)
        except RecursionError as error:
            raise ParseError(_("This is not valid JSON, or it is nested too deeply.")) from error


class JSONRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        try:
            return super().render(data, accepted_media_type, renderer_context)
        except UnicodeEncodeError:  # an error repeats a name, and JSON can spell half of a character
            return json.dumps(data).encode()


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    response = views.exception_handler(error, context)
    if response and isinstance(error, ParseError):
        response.data = {"non_field_errors": [error.detail]}
    return response


def add_to_schema(result: dict[str, Any], **_unused: Any) -> dict[str, Any]:
    result["components"].setdefault("schemas", {}).update(SCHEMAS)
    for route, operations in result["paths"].items():
        for method, operation in operations.items():
            errors = ANY_METHOD | (WRITING if method != "get" else {})
            for status, description in errors.items():
                if "/calc/" in route and status in ("404", "409", "507"):  # calculators know no records
                    continue
                shape = {"$ref": f"#/components/schemas/{'FieldErrors' if status == '400' else 'Refusal'}"}
                answer = operation["responses"].setdefault(status, {})
                answer["description"] = answer.get("description") or description
                content = answer.setdefault("content", {}).setdefault("application/json", {"schema": shape})
                if status == "400" and content["schema"] != shape:  # an import's report of its rows
                    content["schema"] = {"anyOf": [content["schema"], shape]}
    return result
