"""How far an import has come, for a page that may ask any web process.

It is kept as the name of the import's database connection: PostgreSQL shows that to other connections at once,
though the import's transaction is still open, and forgets it if the import dies.
"""

import re
from contextlib import suppress
from types import TracebackType

from django.db import DatabaseError, connection
from django.utils.translation import gettext_lazy as _

from fleet.waiting import stop_if_abandoned

TICKET = re.compile(r"[0-9a-f]{32}")
STAGES = {
    "read": _("Reading the files"),
    "wait": _("Waiting for another import to end"),
    "values": _("Reading the values"),
    "match": _("Comparing with the stored records"),
    "check": _("Checking"),
    "store": _("Storing"),
}


class Progress:
    def __init__(self, ticket: str, dry_run: bool = False) -> None:
        self.ticket, self.dry_run = ticket, dry_run

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        if self.ticket:
            with suppress(DatabaseError), connection.cursor() as cursor:
                cursor.execute("RESET application_name")

    def tell(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Record the stage. A preview stops here if its client has left."""
        if self.dry_run:
            stop_if_abandoned()
        if self.ticket:
            with connection.cursor() as cursor:
                name = f"{self.ticket} {stage} {done} {total}"
                cursor.execute("SELECT set_config('application_name', %s, false)", [name])


def progress_of(ticket: str) -> tuple[str, int | None] | None:
    """The stage of the import that has this ticket, and how many percent of the stage are done, if that is known."""
    if not TICKET.fullmatch(ticket):
        return None
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT application_name, tuples_processed FROM pg_stat_activity "
            "LEFT JOIN pg_stat_progress_copy USING (pid) WHERE starts_with(application_name, %s)",
            [f"{ticket} "],
        )
        if not (found := cursor.fetchone()):
            return None
    _ticket, stage, done, total = found[0].split()
    if stage == "store":
        done = found[1]
    return str(STAGES[stage]), min(100, 100 * int(done) // int(total)) if done is not None and int(total) else None
