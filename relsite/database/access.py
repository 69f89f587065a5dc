"""Making a database available to Django: the one in DATABASE_URL, or the embedded one."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import cast

import psycopg
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connections
from django.db.backends.postgresql.base import DatabaseWrapper
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from relsite.console import StartupError, say
from relsite.database.embedded import EmbeddedDatabase

MIGRATION_LOCK = 0x52454C01


@contextmanager
def running_database() -> Iterator[None]:
    connection = _connection()
    with ExitStack() as stack:
        if os.environ.get("DATABASE_URL"):
            _probe(connection)
        else:
            connection.settings_dict.update(stack.enter_context(EmbeddedDatabase(settings.HOME).running()))
        stack.callback(connection.close_pool)
        stack.callback(connection.close)
        yield


def migrate() -> None:
    """Apply the migrations that are due. Of processes that start together, one does it and the rest wait."""
    connection = _connection()
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                say(_("Preparing the database's tables ..."))
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
            cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])
    except DatabaseError as error:
        raise StartupError(_("Cannot prepare the database: %(reason)s") % {"reason": _first_line(error)}) from error


def _connection() -> DatabaseWrapper:
    return cast(DatabaseWrapper, connections["default"])


def _probe(connection: DatabaseWrapper) -> None:
    """Connect once outside the pool, which would retry in silence and lose the reason."""
    try:
        psycopg.connect(**connection.get_connection_params()).close()
    except psycopg.Error as error:
        message = _("Cannot reach the database in DATABASE_URL: %(reason)s")
        raise StartupError(message % {"reason": _first_line(error)}) from error


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
