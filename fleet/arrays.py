"""Reading a queryset's columns straight into numpy arrays, with no Python object per row."""

from typing import Any

import numpy as np
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import F, FloatField, Func, QuerySet
from numpy.typing import NDArray


class Seconds(Func):
    """An instant as `fleet.clock` counts it."""

    template = "date_part('epoch', %(expressions)s)"
    output_field = FloatField()


class Days(Func):
    """A day as `fleet.clock` counts it."""

    template = "(%(expressions)s - DATE '1970-01-01')"
    output_field = FloatField()


class Flag(Func):
    """A condition as 1 or 0."""

    template = "(%(expressions)s)::int"
    output_field = FloatField()


def fetch(rows: QuerySet[Any], **columns: Any) -> dict[str, NDArray[np.float64]]:
    """Each named field or expression as an array of floats, NULL as NaN. Rows come in no stated order.

    PostgreSQL packs each column into one value, which is several times quicker than sending rows.
    """
    named = {f"c{place}": F(each) if isinstance(each, str) else each for place, each in enumerate(columns.values())}
    try:
        query, parameters = rows.order_by().values(**named).query.sql_with_params()
    except EmptyResultSet:
        return {name: np.empty(0) for name in columns}
    packed = ", ".join(f"string_agg(float8send(coalesce({name}::float8, 'NaN')), '')" for name in named)
    statement = f"COPY (SELECT {packed} FROM ({query}) AS rows) TO STDOUT (FORMAT binary)"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement, parameters) as copy:
        copy.set_types(["bytea"] * len(named))
        [row] = copy.rows()
    return {name: np.frombuffer(data or b"", ">f8").astype(np.float64) for name, data in zip(columns, row, strict=True)}
