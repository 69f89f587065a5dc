"""Storing a checked batch with COPY."""

from collections.abc import Sequence
from typing import Any

from django.db import connection

from fleet.batch import Batch

ANALYZE_FROM_ROWS = 1000


def store(batch: Batch) -> None:
    """Update the records that have ids, and insert the others."""
    ids = batch["id"]
    update(batch.take([index for index, pk in enumerate(ids) if pk is not None]))
    if new := [index for index, pk in enumerate(ids) if pk is None]:
        insert(batch.take(new))


def insert(batch: Batch) -> None:
    """Records take new ids, unless they bear the ones that they had before they were deleted."""
    table, have_ids = batch.kind.model._meta.db_table, any(batch["id"])
    _copy(
        table, [field for field in batch.kind.model._meta.concrete_fields if have_ids or not field.primary_key], batch
    )
    analyze(batch.size, table)


def analyze(rows_written: int, *tables: str) -> None:
    """Until autovacuum comes round, queries would be planned for the tables as they were."""
    if rows_written >= ANALYZE_FROM_ROWS:
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(tables)}")


def update(batch: Batch) -> None:
    if not batch.size:
        return
    table = batch.kind.model._meta.db_table
    fields = [field for field in batch.kind.model._meta.concrete_fields if field.name in batch.columns]
    changes = ", ".join(f'"{field.column}" = new."{field.column}"' for field in fields if not field.primary_key)
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE changed AS SELECT {_names(fields)} FROM {table} WITH NO DATA")
        _copy("changed", fields, batch)
        cursor.execute(f"UPDATE {table} SET {changes} FROM changed AS new WHERE {table}.id = new.id")
        cursor.execute("DROP TABLE changed")


def _copy(table: str, fields: Sequence[Any], batch: Batch) -> None:
    if not batch.size:
        return
    fields = [field for field in fields if not _is_all_null(field, batch)]  # each cell takes time to write
    statement = f"COPY {table} ({_names(fields)}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in zip(*(batch[field.name] for field in fields), strict=True):
            copy.write_row(row)


def _is_all_null(field: Any, batch: Batch) -> bool:
    return field.null and not field.has_db_default() and all(value is None for value in batch[field.name])


def _names(fields: Sequence[Any]) -> str:
    return ", ".join(f'"{field.column}"' for field in fields)
