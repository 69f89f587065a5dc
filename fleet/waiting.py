"""How long the client of the current request will wait, and whether it is still there.

The server sets this for each request. A command has no client, so it waits as long as it takes.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

LEAST_WAIT_SECONDS = 0.5  # even a request that is past its deadline may wait for an ordinary save


class NotSavedError(Exception):
    """A sound request could not be stored now, and may be sent again unchanged."""

    status: int
    retry_seconds: int
    title: object
    advice: object

    def __str__(self) -> str:
        return f"{self.title}. {self.advice}"


class BusyError(NotSavedError):
    status, retry_seconds = 503, 10
    title = _("Not saved yet")
    advice = _("An import or another long change is being stored. Try again in a minute.")


class AbandonedError(Exception):
    """The client closed its connection, so nobody will read the answer."""


@dataclass(frozen=True)
class Client:
    has_left: Callable[[], bool] = lambda: False
    deadline: float | None = None  # by time.monotonic()


NOBODY = Client()
_client = ContextVar("client", default=NOBODY)


@contextmanager
def serving(client: Client) -> Iterator[None]:
    token = _client.set(client)
    try:
        yield
    finally:
        _client.reset(token)


def has_client() -> bool:
    return _client.get() is not NOBODY


def seconds_left() -> float | None:
    """Return how long this request may still wait for other writers, or None if there is no limit."""
    deadline = _client.get().deadline
    return None if deadline is None else max(deadline - time.monotonic(), LEAST_WAIT_SECONDS)


def stop_if_abandoned() -> None:
    """Call this between the steps of long work that stores nothing."""
    if _client.get().has_left():
        raise AbandonedError
