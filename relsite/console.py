"""What the command line says while it works."""

import io
import logging
import queue
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import TextIO, cast

BACKLOG_WRITES = 10_000
DRAIN_SECONDS = 1


class StartupError(Exception):
    """A reason that Relsite cannot start, in one line that says what to do."""


def say(message: str) -> None:
    """Report progress on standard error, which leaves standard output to a command's result."""
    print(message, file=sys.stderr, flush=True)


def first_line(error: BaseException) -> str:
    """A database error's later lines can quote the values of a row."""
    return str(error).strip().partition("\n")[0]


@contextmanager
def never_blocking() -> Iterator[None]:
    """Write the log and `say` from a thread of their own.

    A Windows console takes no output while text is selected in it, and neither does a pipe that nobody reads.
    """
    console, backlog = sys.stderr, Backlog(sys.stderr)
    streams = (handler for handler in logging.getLogger().handlers if isinstance(handler, logging.StreamHandler))
    handlers = [handler for handler in streams if handler.stream is console]
    for handler in handlers:
        handler.setStream(backlog)
    try:
        with redirect_stderr(cast(TextIO, backlog)):
            yield
    finally:
        for handler in handlers:
            handler.setStream(console)
        backlog.drain()


class Backlog(io.TextIOBase):
    """A stream that queues text for another, and drops it when that one has fallen too far behind."""

    def __init__(self, target: TextIO) -> None:
        self.target = target
        self.dropped = False
        self.waiting: queue.Queue[str | None] = queue.Queue(BACKLOG_WRITES)
        self.writer = threading.Thread(target=self._pass_on, daemon=True)
        self.writer.start()

    def write(self, text: str) -> int:
        try:
            self.waiting.put_nowait(text)
        except queue.Full:
            self.dropped = True
        return len(text)

    def drain(self) -> None:
        with suppress(queue.Full):
            self.waiting.put(None, timeout=DRAIN_SECONDS)
        self.writer.join(DRAIN_SECONDS)

    def _pass_on(self) -> None:
        while (text := self.waiting.get()) is not None:
            if self.dropped and self.waiting.empty():
                self.dropped = False
                text += "Some log lines were dropped while the console took no output.\n"
            with suppress(OSError, ValueError):  # the console is closed
                self.target.write(text)
                self.target.flush()
