"""The lock that keeps requests out while the tables are being migrated or restored.

PostgreSQL does not hide a dropped and refilled table from a transaction that began earlier: it shows it as empty. So a
request holds this lock in common with the others from start to end, and whoever replaces the tables holds it alone.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import psycopg
from django.db import Error, InterfaceError, OperationalError, connection

from relsite.console import first_line
from relsite.database.access import drop_dead_connections, probe

GATE = 0x52454C01
log = logging.getLogger(__name__)
_in_doubt = threading.Event()


class UnavailableError(Exception):
    """The database does not answer, or is being migrated or restored."""


def shared(*, wait: bool = False) -> AbstractContextManager[None]:
    """Without `wait` it is refused even to one who holds the lock alone, if another is waiting to."""
    if wait:
        _wait_for("pg_advisory_lock_shared")
    elif not _enter():
        raise UnavailableError
    return _releasing("pg_advisory_unlock_shared")


def alone() -> AbstractContextManager[None]:
    """Waits for the requests that are under way, and turns new ones away meanwhile."""
    _wait_for("pg_advisory_lock")
    return _releasing("pg_advisory_unlock")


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


def _wait_for(lock: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {lock}(%s)", [GATE])


@contextmanager
def _releasing(unlock: str) -> Iterator[None]:
    try:
        yield
    finally:
        if connection.connection:
            with suppress(psycopg.Error):  # a lost connection has lost its locks too
                connection.connection.execute(f"SELECT {unlock}(%s)", [GATE])
