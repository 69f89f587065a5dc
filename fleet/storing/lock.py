"""The lock that writers take, and the author under whose name the journal records their work."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import PureWindowsPath

from django.db import Error, IntegrityError, OperationalError, connection, transaction
from psycopg.errors import DeadlockDetected, LockNotAvailable, SerializationFailure

from fleet import disk, waiting
from fleet.journal.models import Action, Source

WRITE_LOCK = 0x52454C02
BULK_LOCK = 0x52454C03  # taken before the other, by whoever writes many records, and by a dry run
ANNOUNCED = "relsite.action"  # the setting from which the journal's triggers learn whose work they see


class ConcurrentWriteError(Exception):
    """The import preview conflicted with a concurrent write."""


@contextmanager
def writing(author: str = "", files: Sequence[str] = (), way: Source = Source.EDIT) -> Iterator[Action]:
    """Open a transaction that only one writer is in at a time, so that what the rules saw still holds at the commit.

    All that it writes is one action of the journal; one opened inside another is part of that one.
    `author` is the user's name, blank for a command; `files` are those of an import.
    Raises NotSavedError if the disk is full, or if the current request cannot wait as long as other writers take.
    """
    way = Source.IMPORT if files else way
    disk.require_room()
    try:
        with transaction.atomic():
            if seconds := waiting.seconds_left():  # it covers the rows that a preview has locked, too
                _execute("SELECT set_config('lock_timeout', %s, true)", f"{round(1000 * seconds)}ms")
            lock_writes(bulk=way != Source.EDIT)
            with _action(author, files, way) as action:
                yield action
    except OperationalError as error:
        if isinstance(error.__cause__, LockNotAvailable):
            raise waiting.BusyError from error
        if disk.recognise(error):
            raise disk.DiskFullError from error
        raise


@contextmanager
def dry_run() -> Iterator[Action]:
    """Open a transaction that is always rolled back, and so need not keep the writers of single records waiting.

    It sees the records as of one moment. Bulk writers wait for it, since they could want the same rows.
    """
    disk.require_room()
    outermost = not connection.in_atomic_block
    # Taken before the transaction, whose moment would otherwise be that before the wait.
    _execute("SELECT pg_advisory_lock(%s)", BULK_LOCK)
    try:
        waiting.stop_if_abandoned()
        with transaction.atomic():
            if outermost:
                _execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            # Triggers then renew these tables in place of the real ones, whose rows other writers need.
            for table in ("fleet_dataversion", "fleet_wagonversion"):
                _execute(f"CREATE TEMPORARY TABLE {table} (LIKE {table} INCLUDING ALL)")
            with _action("", (), Source.IMPORT) as action:
                yield action
                transaction.set_rollback(True)
    except (IntegrityError, OperationalError) as error:
        if isinstance(error, IntegrityError) or isinstance(error.__cause__, SerializationFailure | DeadlockDetected):
            raise ConcurrentWriteError from error
        raise
    finally:
        with suppress(Error):  # a lost connection has lost its locks too
            _execute("SELECT pg_advisory_unlock(%s)", BULK_LOCK)


def lock_writes(*, bulk: bool) -> None:
    """Wait for other writers, and keep them waiting until this transaction ends."""
    for lock in (BULK_LOCK, WRITE_LOCK) if bulk else (WRITE_LOCK,):
        _execute("SELECT pg_advisory_xact_lock(%s)", lock)


@contextmanager
def _action(author: str, files: Sequence[str], way: Source) -> Iterator[Action]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(%s, true)", [ANNOUNCED])
        [(outer,)] = cursor.fetchall()
    if outer:
        yield Action.objects.get(id=outer)
        return
    action = Action.objects.create(author=author, files=[_file_name(each) for each in files], way=way)
    _announce(str(action.id))
    yield action
    if not transaction.get_rollback():  # which takes the setting back by itself
        _announce("")


def _announce(action: str) -> None:
    _execute("SELECT set_config(%s, %s, true)", ANNOUNCED, action)


def _execute(statement: str, *parameters: int | str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)


def _file_name(path: str) -> str:
    """Without its folders, in either system's spelling, and without what the database cannot hold."""
    return "".join(each if each.isprintable() else "?" for each in PureWindowsPath(path).name)
