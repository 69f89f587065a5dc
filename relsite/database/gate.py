"""The lock that keeps requests out while the tables are being migrated or restored.

PostgreSQL does not hide a dropped and refilled table from a transaction that began earlier: it shows it as empty. So a
request holds this lock in common with the others from start to end, and whoever replaces the tables holds it alone.
"""

import logging
import selectors
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import psycopg
from django.db import Error, InterfaceError, OperationalError, connection
from psycopg.errors import error_from_result
from psycopg.pq import ExecStatus
from psycopg_pool import PoolTimeout

from relsite.console import first_line
from relsite.database.access import probe, replace_pooled_connections

GATE = 0x52454C01
ANSWER_SECONDS = 5
log = logging.getLogger(__name__)
_in_doubt = threading.Event()


class UnavailableError(Exception):
    """The database does not answer, or is being migrated or restored."""


class FrozenError(psycopg.OperationalError):
    """The database took a query that needs no time, and did not answer."""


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
            if isinstance(error, FrozenError) or isinstance(error.__cause__, PoolTimeout):
                return False  # this request has waited long enough
    try:
        connection.close()
        probe()
        replace_pooled_connections()
        _in_doubt.clear()
        return _try_lock()
    except (Error, psycopg.Error):
        return False


def _try_lock() -> bool:
    connection.ensure_connection()
    return _call_promptly("pg_try_advisory_lock_shared")


def _call_promptly(function: str) -> bool:
    """Call a lock function through libpq, since a cursor would wait for ever on a frozen server."""
    line = connection.connection.pgconn
    line.send_query(f"SELECT {function}({GATE})".encode())
    results = []
    with selectors.DefaultSelector() as selector:
        selector.register(line.socket, selectors.EVENT_READ)
        while True:
            while line.is_busy():
                if not selector.select(ANSWER_SECONDS):
                    connection.connection.close()
                    raise FrozenError(f"no answer in {ANSWER_SECONDS} s")
                line.consume_input()
            if (result := line.get_result()) is None:
                break
            results.append(result)
    if results[0].status != ExecStatus.TUPLES_OK:
        raise error_from_result(results[0])
    return results[0].get_value(0, 0) == b"t"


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
                _call_promptly(unlock)
