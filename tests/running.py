"""Relsite as its users run it: real processes on a data folder of their own."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg

from relsite.database.embedded import HOST, NAME, EmbeddedDatabase
from relsite.database.postmaster import running_server
from tests.prepared import copy_prepared

ROOT = Path(__file__).resolve().parent.parent
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
WINDOWS = sys.platform == "win32"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return found


class Installation:
    """Unless `first_start` is set, its embedded database begins as a copy of one that is already migrated."""

    def __init__(self, home, command=(sys.executable, ROOT / "manage.py"), log="server.log", first_start=False):
        self.home, self.command, self.first_start = home, command, first_start
        self.environment = os.environ | {"RELSITE_HOME": str(home), "LANG": "C.UTF-8", "PYTHONIOENCODING": "utf-8"}
        self.log = home.with_name(log)
        self.server = self.address = None

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if self.server and self.server.poll() is None:
            self.stop()

    def prepare(self, environment):
        if not (self.first_start or environment.get("DATABASE_URL") or (self.home / "postgres").exists()):
            copy_prepared(self.home)

    def run(self, *arguments, **environment):
        self.prepare(self.environment | environment)
        return subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment | environment,
            cwd=self.home.parent,
            capture_output=True,
            encoding="utf-8",
            timeout=180,
            check=False,
        )

    def token(self):
        return self.run("token", "tester", "--role", "admin").stdout.split()[-1]

    def serve(self, *arguments, host="127.0.0.1"):
        self.launch(*arguments, host=host)
        self.wait_for_health()

    def launch(self, *arguments, host="127.0.0.1"):
        self.prepare(self.environment)
        port = free_port()
        self.address = f"http://{host}:{port}"
        with self.log.open("wb") as log:
            self.server = subprocess.Popen(
                [*self.command, "serve", "--host", host, "--port", str(port), *arguments],
                env=self.environment,
                cwd=self.home.parent,
                stdout=log,
                stderr=log,
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP if WINDOWS else 0,
            )

    def wait_for_health(self):
        deadline = time.monotonic() + 180
        while self.server.poll() is None and time.monotonic() < deadline:
            with suppress(OSError):
                if self.request("/healthz/")[0] == 200:
                    return
            time.sleep(0.1)
        raise AssertionError(self.output)

    def stop(self):
        self.server.send_signal(signal.CTRL_BREAK_EVENT if WINDOWS else signal.SIGTERM)
        return self.server.wait(60)

    @property
    def database(self):
        return running_server(self.home / "postgres" / "16")

    def connect(self, **options):
        password = EmbeddedDatabase(self.home).password
        return psycopg.connect(host=HOST, port=self.database.port, user=NAME, password=password, **options)

    def kill_database(self):
        database = psutil.Process(self.database.pid)
        for process in [*database.children(), database][::-1]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        wait_until(lambda: not self.database or self.database.pid != database.pid)

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def request(self, path, token=None, data=None):
        headers = {"Content-Type": "application/json"} | ({"Authorization": f"Token {token}"} if token else {})
        request = urllib.request.Request(self.address + path, data and json.dumps(data).encode(), headers)
        try:
            answer = DIRECT.open(request, timeout=60)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            body = answer.read()
            return answer.status, json.loads(body) if "json" in answer.headers["Content-Type"] else body
