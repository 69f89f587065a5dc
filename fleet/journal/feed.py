"""The journal as a feed: every write after a cursor, record by record, with none missed.

A change gets its id before its transaction commits, so a gap in the ids is either a write that was rolled back or one
that is still to appear. The feed passes a gap only while no other transaction is writing to the journal.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

from django.db import connection
from django.db.models import Max

from fleet.journal.models import Change

START = "0-0-0"
CURSOR = re.compile(r"(\d{1,18})-(\d{1,18})-(\d{1,18})", re.ASCII)
# A transaction takes this lock before its first change gets an id, and holds it until its changes are visible.
WRITERS = """
SELECT EXISTS (
    SELECT FROM pg_locks WHERE relation = 'history_change'::regclass AND mode = 'RowExclusiveLock'
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND pid IS DISTINCT FROM pg_backend_pid()
)
"""


class LostCursorError(Exception):
    """The journal no longer holds the cursor's change: the database was restored from an earlier backup."""


@dataclass(frozen=True)
class Batch:
    entries: list[tuple[Change, int]]  # each with the id of one of its records
    cursor: str
    more: bool  # whether more can be read at once
    waiting: bool  # whether later changes are held back until a write in progress ends


def read(cursor: str, tables: Collection[str], limit: int) -> Batch:
    """Return up to `limit` writes to these tables. Call it outside a snapshot. Raises ValueError for a bad cursor."""
    if not (parts := CURSOR.fullmatch(cursor)):
        raise ValueError(cursor)
    change_id, record_id, stamp = map(int, parts.groups())
    changes = Change.objects.select_related("action").defer("values").order_by("id")
    if change_id and ((known := changes.filter(id=change_id).first()) is None or _stamp(known) != stamp):
        raise LostCursorError
    # In this order: whoever holds an id below the newest either still shows as a writer, or has ended.
    newest = Change.objects.aggregate(id=Max("id"))["id"] or 0
    gaps_are_final = not _others_are_writing()
    entries: list[tuple[Change, int]] = []
    for change in changes.filter(id__gte=change_id, id__lte=newest)[: limit + 1]:
        if change.id > change_id + 1 and not gaps_are_final:
            return Batch(entries, cursor, more=False, waiting=True)
        first = max(record_id + 1, change.first_id) if change.id == change_id else change.first_id
        ids = range(first, change.last_id + 1) if change.table in tables else range(0)
        taken = ids[: limit - len(entries)]
        entries += [(change, each) for each in taken]
        change_id, record_id = change.id, change.last_id - (len(ids) - len(taken))
        cursor = f"{change_id}-{record_id}-{_stamp(change)}"
        if len(taken) < len(ids):
            return Batch(entries, cursor, more=True, waiting=False)
    return Batch(entries, cursor, more=change_id < newest, waiting=False)


def _stamp(change: Change) -> int:
    """Tell a change from one that got the same id after a restore."""
    return int(change.action.at.timestamp()) * 10**6 + change.action.at.microsecond


def _others_are_writing() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(WRITERS)
        return bool(cursor.fetchall()[0][0])
