"""Sharing the server's threads out by kind of request, so that no kind can take them all.

A request whose lane is full waits in a queue, where it holds neither a thread nor a database connection.
"""

import re
import threading
import time
from collections import Counter
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs

from waitress.task import ThreadedTaskDispatcher

from fleet import waiting

SAVE_PATIENCE_SECONDS = 5


@dataclass(frozen=True)
class Lane:
    pattern: str  # matches the start of "METHOD path?query"
    threads: int
    threads_per_model: int | None = None
    patience_seconds: float | None = None  # for other writers, counted from the request's arrival


HEALTH = Lane(r"\w+ /healthz/", 2)
PASSWORDS = Lane(r"POST /(login|password|setup|settings/users)/", 1)  # hashing one takes 100 MB
IMPORTS = Lane(r"POST /(import|api/v1/imports|settings/backups)/", 3)
CALCULATORS = Lane(r"\w+ /(calculators|api/v1/calc)/", 2)
SAVES = Lane(r"(POST|PUT|PATCH|DELETE) (?!/(language|logout)/)", 3, patience_seconds=SAVE_PATIENCE_SECONDS)
DOWNLOADS = Lane(r".*(/export[./]|[/?&]workbook[/=])", 2)
STUDIES = Lane(r"\w+ /(\?|analysis/|api/v1/(analysis|reports)/|reports/)", 7, threads_per_model=3)
PAGES = Lane(r"", 4)
LANES = (HEALTH, PASSWORDS, IMPORTS, CALCULATORS, SAVES, DOWNLOADS, STUDIES, PAGES)  # the first that matches is taken
THREADS = sum(lane.threads for lane in LANES)


def lane_of(method: str, path: str, query: str) -> Lane:
    return next(lane for lane in LANES if re.match(lane.pattern, f"{method} {path}?{query}"))


class Task:
    """The next request of a waitress channel."""

    def __init__(self, channel: Any, dispatcher: "Dispatcher") -> None:
        self.channel, self.dispatcher = channel, dispatcher
        request = channel.requests[0]
        method, path, query = ("", "", "") if request.error else (request.command, request.path, request.query)
        lane = lane_of(method, path, query)
        self.limits: dict[object, int] = {lane: lane.threads}
        if lane.threads_per_model:
            # Requests for one model wait for each other, and so do those for the whole fleet or for the dashboard.
            self.limits[lane, path == "/", *parse_qs(query).get("model", ())] = lane.threads_per_model
        deadline = time.monotonic() + lane.patience_seconds if lane.patience_seconds else None
        self.client = waiting.Client(channel.check_client_disconnected, deadline)

    def service(self) -> None:
        try:
            with waiting.serving(self.client):
                self.channel.service()
        finally:
            self.dispatcher.finish(self)

    def cancel(self) -> None:
        self.channel.cancel()


class Dispatcher(ThreadedTaskDispatcher):
    """Hands a request to waitress's threads once its lane has room."""

    def __init__(self) -> None:
        super().__init__()
        self.idle = threading.Event()  # set while no request is being served
        self.idle.set()
        self._admitting = threading.Lock()
        self._queued: list[Task] = []
        self._running: Counter[object] = Counter()
        self.set_thread_count(THREADS)

    def add_task(self, task: Any) -> None:
        with self._admitting:
            self._queued.append(Task(task, self))
            self._admit()

    def finish(self, task: Task) -> None:
        with self._admitting:
            self._running -= Counter(task.limits.keys())
            self._admit()

    def _admit(self) -> None:
        for task in list(self._queued):
            if all(self._running[key] < most for key, most in task.limits.items()):
                self._queued.remove(task)
                self._running.update(task.limits.keys())
                super().add_task(task)  # type: ignore[arg-type]
        if self._running:
            self.idle.clear()
        else:
            self.idle.set()
