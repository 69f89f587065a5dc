"""Reading postmaster.pid, the lock file by which PostgreSQL says that it serves a data folder."""

import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

LOCK_FILE = "postmaster.pid"
PID_LINE, PORT_LINE, STATUS_LINE = 0, 3, 7
ORPHAN_SECONDS = 60


@dataclass(frozen=True)
class Server:
    pid: int
    port: int
    ready: bool


def running_server(data: Path) -> Server | None:
    """The live server of this folder. After a crash the file's id may belong to a zombie or to another program."""
    server = _recorded(data)
    if server:
        with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
            process = psutil.Process(server.pid)
            if process.status() != psutil.STATUS_ZOMBIE and any(_is(word, data) for word in process.cmdline()):
                return server
    return None


def clear_stale_lock(data: Path) -> None:
    """With no server running, remove a lock that PostgreSQL would refuse to: a garbled one, or one whose id lives."""
    server = _recorded(data)
    if server is None or psutil.pid_exists(server.pid):
        (data / LOCK_FILE).unlink(missing_ok=True)


def wait_for_orphans(data: Path) -> None:
    """A killed server's workers end by themselves, but a busy one takes a while, and no new server starts till then."""
    deadline = time.monotonic() + ORPHAN_SECONDS
    while (data / LOCK_FILE).exists() and time.monotonic() < deadline:
        processes = (each.info for each in psutil.process_iter(["name", "cwd"]))
        if not any((each["name"] or "").startswith("postgres") and _is(each["cwd"] or "", data) for each in processes):
            return
        time.sleep(0.2)


def _recorded(data: Path) -> Server | None:
    try:
        # The server writes the file a few lines at a time as it starts.
        lines = [*(data / LOCK_FILE).read_bytes().splitlines(), *[b""] * STATUS_LINE]
        return Server(abs(int(lines[PID_LINE])), int(lines[PORT_LINE] or 0), lines[STATUS_LINE].strip() == b"ready")
    except (FileNotFoundError, ValueError):
        return None


def _is(word: str, folder: Path) -> bool:
    with suppress(OSError, ValueError):
        return Path(word).is_absolute() and Path(word).samefile(folder)
    return False
