"""Reading the records as they stood at one moment, on one connection or on two."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.db import Error, connection, transaction

Answer = TypeVar("Answer")
# Another connection would not see what a transaction that may write has written.
EXPORT = "SELECT CASE WHEN current_setting('transaction_read_only')::bool THEN pg_export_snapshot() END"
log = logging.getLogger(__name__)


@contextmanager
def snapshot() -> Iterator[None]:
    """A transaction that sees the records, and their data version, as of one moment. Inside another, that one."""
    if connection.in_atomic_block:
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


def side_by_side(works: Sequence[Callable[[], Answer]]) -> list[Answer]:
    """What each of these readings gives. Inside a snapshot, a second connection that sees the same takes a share."""
    with connection.cursor() as cursor:
        cursor.execute(EXPORT)
        [(name,)] = cursor.fetchall()
    waiting, answers = deque(range(len(works))), dict[int, Answer]()

    def work_off() -> None:
        while (index := _next(waiting)) is not None:
            answers[index] = works[index]()

    if name:
        with ThreadPoolExecutor(1) as thread:
            helping = thread.submit(_in_snapshot, name, work_off)
            work_off()
            helping.result()
    return [answers[index] if index in answers else work() for index, work in enumerate(works)]


def _next(waiting: deque[int]) -> int | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None


def _in_snapshot(name: str, work: Callable[[], None]) -> None:
    """If it fails, the first connection does what is left."""
    try:
        with snapshot(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION SNAPSHOT %s", [name])
            # Whoever wants a table alone waits for the first connection, which waits for this one.
            cursor.execute("SET LOCAL lock_timeout = '1s'")
            work()
    except Error as error:
        log.warning("Reading on one connection: %s", error)
    finally:
        connection.close()
