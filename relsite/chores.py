"""What a server does beside answering: the daily backup, e-mail, warming its caches, and watching the database."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

from relsite import heap
from relsite.backups.folder import make_daily
from relsite.console import first_line
from relsite.database.access import revive
from relsite.database.embedded import EmbeddedDatabase
from relsite.database.gate import UnavailableError
from relsite.database.reserve import keep_reserve
from relsite.mail.delivery import send_due
from relsite.warming import Warmer

BACKUP_CHECK_SECONDS = 600
MAIL_CHECK_SECONDS = 15
DATABASE_CHECK_SECONDS = 2
CHANGE_CHECK_SECONDS = 1
TRIM_SECONDS = 2
log = logging.getLogger(__name__)


@contextmanager
def running(embedded: EmbeddedDatabase | None, idle: threading.Event) -> Iterator[None]:
    """`idle` is set while the server has no request to answer."""
    stopping = threading.Event()
    # An office's computer is often off at night, so the backup has no hour: it is made once the day has none.
    _repeat(make_daily, BACKUP_CHECK_SECONDS, stopping)
    _repeat(send_due, MAIL_CHECK_SECONDS, stopping)
    _repeat(Warmer(idle, stopping).warm_if_changed, CHANGE_CHECK_SECONDS, stopping)
    _repeat(heap.trim, TRIM_SECONDS, stopping)
    keeper = embedded and _repeat(lambda: _watch(embedded), DATABASE_CHECK_SECONDS, stopping)
    try:
        yield
    finally:
        stopping.set()
        if keeper:
            keeper.join()  # or it could start the database that is about to be stopped


def _watch(embedded: EmbeddedDatabase) -> None:
    keep_reserve()
    revive(embedded)


def _repeat(chore: Callable[[], None], seconds: float, stopping: threading.Event) -> threading.Thread:
    def loop() -> None:
        while not stopping.is_set():
            try:
                with suppress(UnavailableError):
                    chore()
            except Exception as error:  # the next round must come, whatever went wrong in this one
                if not stopping.is_set():
                    log.error("%s", first_line(error))
            with suppress(Error):
                connection.close()
            stopping.wait(seconds)

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    return thread
