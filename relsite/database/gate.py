"""The lock that keeps requests out while the tables are being migrated or restored.

PostgreSQL does not hide a dropped and refilled table from a transaction that began earlier: it shows it as empty. So a
request holds this lock in common with the others from start to end, and whoever replaces the tables holds it alone.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psycopg
from django.db import Error, InterfaceError, OperationalError, connection

from relsite.console import first_line
from relsite.database.access import drop_dead_connections, probe

GATE = 0x52454C01
log = logging.getLogger(__name__)
_in_doubt = threading.Event()


class UnavailableError(Exception):
    """The database does not answer, or is being migrated or restored."""


@contextmanager
def shared() -> Iterator[None]:
    if not _enter():
        raise UnavailableError
    try:
        yield
    finally:
        if connection.connection:
            with suppress(psycopg.Error):  # a lost connection has lost its locks too
                connection.connection.execute("SELECT pg_advisory_unlock_shared(%s)", [GATE])


@contextmanager
def alone() -> Iterator[None]:
    """Waits for the requests that are under way, and turns new ones away meanwhile."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [GATE])
    held_on = connection.connection
    try:
        yield
    finally:
        with suppress(psycopg.Error):
            held_on.execute("SELECT pg_advisory_unlock(%s)", [GATE])


def is_outage(error: BaseException | None) -> bool:
    """Whether an error means a lost connection or a stopping server, rather than a fault of one statement."""
    if not isinstance(error, OperationalError | InterfaceError | psycopg.OperationalError):
        return False
    state = getattr(error, "sqlstate", None) or getattr(error.__cause__, "sqlstate", None)
    return state is None or state.startswith(("08", "57P"))


def _enter() -> bool:
    """Taking the lock also tests the connection. After a failure the pool, which is slow to give up, is not asked."""
    if not _in_doubt.is_set():
        try:
            return _try_lock()
        except (Error, psycopg.Error) as error:
            if not is_outage(error):
                raise
            log.warning("The database does not answer: %s", first_line(error))
            _in_doubt.set()
    try:
        connection.close()
        probe()
        drop_dead_connections()
        _in_doubt.clear()
        return _try_lock()
    except (Error, psycopg.Error):
        return False


def _try_lock() -> bool:
    connection.ensure_connection()
    return connection.connection.execute("SELECT pg_try_advisory_lock_shared(%s)", [GATE]).fetchone()[0]
