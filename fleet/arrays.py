"""Reading a queryset's columns straight into numpy arrays, with no Python object per row."""

from functools import reduce
from operator import add
from typing import Any

import numpy as np
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import BooleanField, F, FloatField, Func, IntegerField, QuerySet
from django.db.models.expressions import RawSQL
from numpy.typing import NDArray


class Seconds(Func):
    """An instant as `fleet.clock` counts it."""

    template = "date_part('epoch', %(expressions)s)"
    output_field = FloatField()


class Days(Func):
    """A day as `fleet.clock` counts it."""

    template = "(%(expressions)s - DATE '1970-01-01')"
    output_field = IntegerField()


class Money(Func):
    """The same float as a cast gives, without the cast's way through text."""

    template = "((%(expressions)s * 100)::int8::float8 / 100)"
    output_field = FloatField()


class Flag(Func):
    """A condition as 1 or 0."""

    template = "(%(expressions)s)::int"
    output_field = IntegerField()


def of_wagons(model: Any, ids: NDArray[Any]) -> QuerySet[Any]:
    """These wagons' records. The ids go as one array, which is far quicker to build and to plan than a list."""
    listed = "{" + ",".join(map(str, ids.astype(np.int64).tolist())) + "}"
    return model.objects.filter(RawSQL("wagon_id = ANY(%s::bigint[])", [listed], BooleanField()))


def fetch(rows: QuerySet[Any], **columns: Any) -> dict[str, NDArray[Any]]:
    """Each named field or expression as an array of floats, NULL as NaN; each Flag as booleans. Rows are unordered.

    PostgreSQL packs the values into a few long strings, which is several times quicker than sending rows. Its cost
    is by the call, so the flags share one number, and numbers travel in pairs, as points.
    """
    flags = [name for name, each in columns.items() if isinstance(each, Flag)]
    numbers = [name for name in columns if name not in flags]
    expressions = [F(columns[name]) if isinstance(columns[name], str) else columns[name] for name in numbers]
    if flags:
        expressions.append(reduce(add, (columns[name] * 2**bit for bit, name in enumerate(flags))))
    arrays = _packed(
        rows.order_by().values(**{f"c{index}": each for index, each in enumerate(expressions)}), len(expressions)
    )
    bits = arrays[len(numbers)].astype(np.int64) if flags else np.empty(0, np.int64)
    return dict(zip(numbers, arrays, strict=False)) | {name: bits >> bit & 1 == 1 for bit, name in enumerate(flags)}


def _packed(rows: QuerySet[Any, Any], width: int) -> list[NDArray[np.float64]]:
    try:
        query = connection.ops.compose_sql(*rows.query.sql_with_params())  # type: ignore[attr-defined]
    except EmptyResultSet:
        return [np.empty(0)] * width
    values = [*(f"coalesce(c{index}::float8, 'NaN')" for index in range(width)), "0"]
    pairs = [f"string_agg(point_send(point({x}, {y})), '')" for x, y in zip(values[::2], values[1::2], strict=False)]
    statement = f"COPY (SELECT {', '.join(pairs)} FROM ({query}) AS rows) TO STDOUT (FORMAT binary)"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        copy.set_types(["bytea"] * len(pairs))
        [row] = copy.rows()
    return [np.frombuffer(data or b"", ">f8")[side::2].astype(np.float64) for data in row for side in (0, 1)]
