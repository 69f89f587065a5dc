"""The OpenAPI schema of a result, from its dataclass."""

import types
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from analysis.stats.laws.families import MORE_LAWS
from analysis.studies.notes import Note
from analysis.studies.result import json_name

TEXT = {"type": "string"}
ON_REQUEST = frozenset[str](MORE_LAWS)  # keys that a result has only if they were asked for
PLAIN = {
    bool: {"type": "boolean"},
    float: {"type": "number"},
    int: {"type": "integer"},
    str: TEXT,
    date: TEXT | {"format": "date"},
}


def schema_of(hint: Any) -> dict[str, Any]:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        [schema] = (schema_of(each) for each in arguments if each is not type(None))
        return schema | {"nullable": True} | ({"enum": [*schema["enum"], None]} if "enum" in schema else {})
    if origin is list:
        return {"type": "array", "items": schema_of(arguments[0])}
    if origin is dict:
        keys, each = get_args(arguments[0]), schema_of(arguments[1])
        return _object(dict.fromkeys(keys, each)) if keys else {"type": "object", "additionalProperties": each}
    if origin is Literal:
        return TEXT | {"enum": list(arguments)}
    if hint is Note:
        return _object({"code": TEXT, "message": TEXT})
    if is_dataclass(hint):
        hints = get_type_hints(hint)
        return _object({json_name(field.name): schema_of(hints[field.name]) for field in fields(hint)})
    return PLAIN[hint]


def _object(properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": properties,
        "required": [name for name in properties if name not in ON_REQUEST],
    }
