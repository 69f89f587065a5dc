"""A real web process on the database in use, and a client of it."""

import http.client
import json
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psutil
from django.conf import settings
from django.db import connection
from django.test import Client

from benchmarks.site.figures import require, seconds
from relsite.accounts.models import Token, User

ROOT = Path(__file__).resolve().parents[2]
HOST, CSRF = "127.0.0.1", "b" * 32
START_SECONDS, ANSWER_SECONDS, WATCH_SECONDS = 120, 1200, 0.02
QUIET_SECONDS = 5


@dataclass
class Server:
    port: int
    headers: dict[str, str]
    process: psutil.Process
    peak_bytes: int = 0
    children_peak_bytes: int = 0  # of its processes for an import, less the libraries that they share with it
    _lines: threading.local = field(default_factory=threading.local)  # each thread keeps its connection, as browsers do

    def send(self, path: str, body: bytes | None = None, content_type: str = "application/json") -> bytes:
        status, content = self.request(path, body, content_type)
        require(status < 400, f"{path}: {status} {content[:300]!r}")
        return content

    def request(
        self, path: str, body: bytes | None = None, content_type: str = "application/json"
    ) -> tuple[int, bytes]:
        if time.monotonic() > getattr(self._lines, "good_until", 0):
            self._lines.own = http.client.HTTPConnection(HOST, self.port, timeout=ANSWER_SECONDS)
        headers = self.headers | {"Content-Type": content_type}
        self._lines.good_until = 0
        self._lines.own.request("GET" if body is None else "POST", quote(path, "/?&=%"), body, headers)
        answer = self._lines.own.getresponse()
        content = answer.read()
        self._lines.good_until = time.monotonic() + 60  # the server closes a connection that stays idle
        return answer.status, content

    def api(self, route: str, data: Any = None) -> Any:
        return json.loads(self.send(f"/api/v1/{route}", data and json.dumps(data).encode()))

    def time(self, path: str) -> float:
        return seconds(lambda: self.send(path))

    def settle(self) -> float:
        """Wait until the process has been all but idle for a while, and return the processor time that it used."""
        used = [self._processor_seconds()]
        while len(used) <= QUIET_SECONDS or used[-1] - used[-1 - QUIET_SECONDS] > 0.02 * QUIET_SECONDS:
            time.sleep(1)
            used.append(self._processor_seconds())
        return used[-1] - used[0]

    def _processor_seconds(self) -> float:
        return sum(self.process.cpu_times()[:2])

    def watch_memory(self) -> None:
        with suppress(psutil.Error):
            while self.process.is_running():
                self.peak_bytes = max(self.peak_bytes, self.process.memory_info().rss)
                time.sleep(WATCH_SECONDS)

    def watch_children(self) -> None:
        while self.process.is_running():
            with suppress(psutil.Error):
                used = sum(each.memory_full_info().uss for each in self.process.children(recursive=True))
                self.children_peak_bytes = max(self.children_peak_bytes, used)
            time.sleep(10 * WATCH_SECONDS)  # finding them reads the whole table of processes


def browser() -> Client:
    """Logged in, and inside this process."""
    client = Client(headers={"Host": HOST})
    client.force_login(_user())
    return client


@contextmanager
def serving(*, warming: bool = False) -> Iterator[Server]:
    headers = {
        "Cookie": f"sessionid={browser().cookies['sessionid'].value}; csrftoken={CSRF}",
        "X-CSRFToken": CSRF,
        "Authorization": f"Token {Token.issue(_user())}",
    }
    with socket.create_server((HOST, 0)) as probe:
        port = probe.getsockname()[1]
    url = "postgresql://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}".format_map(connection.settings_dict)
    command = [sys.executable, "-m", "benchmarks.site.launch", "serve", "--port", str(port)]
    # All of the benchmark's clients share one user, and so one allowance of requests.
    environment = os.environ | {"DATABASE_URL": url, "RELSITE_RATE_LIMIT": "1000000"}
    environment["BENCHMARK_WARMING"] = "yes" if warming else ""
    with (
        (settings.HOME / "server.log").open("ab") as log,
        subprocess.Popen(command, cwd=ROOT, env=environment, stdout=log, stderr=log) as process,
    ):
        try:
            server = Server(port, headers, psutil.Process(process.pid))
            _wait_for(server)
            for watch in (server.watch_memory, server.watch_children):
                threading.Thread(target=watch, daemon=True).start()
            yield server
        finally:
            process.terminate()


def _user() -> User:
    return User.objects.get_or_create(username="benchmark", role="admin")[0]


def _wait_for(server: Server) -> None:
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError):
            server.send("/healthz/")
            return
        time.sleep(0.1)
    raise TimeoutError("The server did not start.")
