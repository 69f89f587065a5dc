from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PureWindowsPath

from django.db import connection, transaction

from fleet.history.models import Action, Way

WRITE_LOCK = 0x52454C02
ANNOUNCED = "relsite.action"  # the setting from which the journal's triggers learn whose work they see


@contextmanager
def writing(author: str = "", files: Sequence[str] = (), way: Way = Way.EDIT) -> Iterator[Action]:
    """A transaction that writers enter in turn, so that what the rules saw still holds at the commit.

    All that it writes is one action of the journal; one opened inside another is part of that one.
    `author` is the user's name, blank for a command; `files` are those of an import.
    """
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s), current_setting(%s, true)", [WRITE_LOCK, ANNOUNCED])
            [(_locked, outer)] = cursor.fetchall()
        if outer:
            yield Action.objects.get(id=outer)
            return
        names = [_file_name(each) for each in files]
        action = Action.objects.create(author=author, files=names, way=Way.IMPORT if files else way)
        _announce(str(action.id))
        yield action
        if not transaction.get_rollback():  # which takes the setting back by itself
            _announce("")


def _announce(action: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT set_config(%s, %s, true)", [ANNOUNCED, action])


def _file_name(path: str) -> str:
    """Without its folders, in either system's spelling, and without what the database cannot hold."""
    return "".join(each if each.isprintable() else "?" for each in PureWindowsPath(path).name)
