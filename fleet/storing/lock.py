from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import connection, transaction

WRITE_LOCK = 0x52454C02


@contextmanager
def writing(author: str = "", files: Sequence[str] = ()) -> Iterator[None]:
    """A transaction that writers enter in turn, so that what the rules saw still holds at the commit.

    `author` is the user's name, blank for a command; `files` are those of an import.
    """
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])
        yield
