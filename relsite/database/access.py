"""Making a database available to Django: the one in DATABASE_URL, or the embedded one."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import cast

import psycopg
from django.conf import settings
from django.db import connections
from django.db.backends.postgresql.base import DatabaseWrapper
from django.utils.translation import gettext as _

from relsite.console import StartupError, first_line
from relsite.database.embedded import EmbeddedDatabase


@contextmanager
def running_database(*, any_encoding: bool = False) -> Iterator[EmbeddedDatabase | None]:
    connection = _connection()
    embedded = None if os.environ.get("DATABASE_URL") else EmbeddedDatabase(settings.HOME)
    with ExitStack() as stack:
        if embedded:
            connection.settings_dict.update(stack.enter_context(embedded.running()))
        else:
            try:
                encoding = probe()
            except psycopg.Error as error:
                message = _("Cannot reach the database in DATABASE_URL: %(reason)s")
                raise StartupError(message % {"reason": first_line(error)}) from error
            if encoding != "UTF8" and not any_encoding:
                message = _(
                    "The database in DATABASE_URL is in %(encoding)s, and Relsite needs UTF8. Create one with "
                    "TEMPLATE template0 ENCODING 'UTF8'; the backup and restore commands move any records to it."
                )
                raise StartupError(message % {"encoding": encoding})
        stack.callback(connection.close_pool)
        stack.callback(connection.close)
        yield embedded


def revive(embedded: EmbeddedDatabase) -> None:
    """Start the embedded database if it has died, and follow it to its new port, whichever process started it."""
    connection, port = _connection(), embedded.ensure_running()
    if port != connection.settings_dict["PORT"]:
        connection.settings_dict["PORT"] = port
        connection.close_pool()


def probe() -> str | None:
    """Connect once outside the pool, which would retry in silence and lose the reason. Return the encoding."""
    with psycopg.connect(**_connection().get_connection_params()) as server:
        return server.info.parameter_status("server_encoding")


def replace_pooled_connections() -> None:
    """They are not tested first, since the test of a frozen one would never end."""
    if pool := _connection().pool:
        pool.drain()


def _connection() -> DatabaseWrapper:
    return cast(DatabaseWrapper, connections["default"])
