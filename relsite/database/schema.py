"""Which migrations and which tables the database has. Whatever else shares its schema is left alone."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from psycopg.sql import Identifier

TABLES = """
SELECT relname, array_agg(attname::text ORDER BY attnum)
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
WHERE relkind = 'r' AND relnamespace = to_regnamespace(quote_ident(current_schema())) AND relname ^@ ANY(%s)
GROUP BY relname ORDER BY relname
"""
FUNCTIONS = """
SELECT oid::regprocedure::text FROM pg_proc
WHERE pronamespace = to_regnamespace(quote_ident(current_schema())) AND proname ^@ ANY(%s)
"""
SEQUENCES = """
SELECT sequencename, last_value FROM pg_sequences
WHERE schemaname = current_schema() AND sequencename ^@ ANY(%s) AND last_value IS NOT NULL
"""


def applied_migrations() -> list[str]:
    return sorted(f"{app}.{name}" for app, name in MigrationRecorder(connection).applied_migrations())


def unknown_migrations(names: Iterable[str]) -> list[str]:
    """Those of a later release than this one."""
    return sorted(set(names) - {f"{app}.{name}" for app, name in MigrationLoader(None).disk_migrations})


def migrations_are_due() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def tables() -> dict[str, list[str]]:
    """Each table with the columns that can be written. The catalogue is asked, as the code may be another release's."""
    return dict(_own(TABLES))


def sequences() -> dict[str, int]:
    return dict(_own(SEQUENCES))


def drop_everything() -> None:
    """Fails if someone's own view or table depends on ours, rather than drop that too."""
    functions, names = _own(FUNCTIONS), tables()
    with connection.cursor() as cursor:
        for [function] in functions:
            cursor.execute(f"DROP ROUTINE IF EXISTS {function} CASCADE")
        if names:
            cursor.execute(f"DROP TABLE {quoted(*names)}")


def quoted(*names: str) -> str:
    return ", ".join(Identifier(name).as_string() for name in names)


def prefixes() -> tuple[str, ...]:
    """Tables, sequences and functions are ours if they are named after an app that has migrated here."""
    return ("django_", *{f"{name.partition('.')[0]}_" for name in applied_migrations()})


def _own(query: str) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, [list(prefixes())])
        return cursor.fetchall()
