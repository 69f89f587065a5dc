"""Reading postmaster.pid, the lock file by which PostgreSQL says that it serves a data folder."""

import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

LOCK_FILE = "postmaster.pid"
PID_LINE, START_LINE, PORT_LINE, STATUS_LINE = 0, 2, 3, 7
START_SECONDS = 10  # from the process's creation to the start time that it records
ORPHAN_SECONDS = 60
UNREADABLE = (psutil.Error, OSError)  # for some of Windows's own processes, psutil raises a bare OSError


@dataclass(frozen=True)
class Server:
    pid: int
    started_at: int
    port: int
    ready: bool


def running_server(data: Path) -> Server | None:
    """The live server of this folder. After a crash the file's id may belong to a zombie or to another program."""
    server = _recorded(data)
    if server:
        with suppress(*UNREADABLE):
            if _serves(psutil.Process(server.pid), data, server):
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
        if not any(_works_in(process, data) for process in psutil.process_iter()):
            return
        time.sleep(0.2)


def _serves(process: psutil.Process, data: Path, server: Server) -> bool:
    if process.status() == psutil.STATUS_ZOMBIE:
        return False
    try:
        return any(_is(word, data) for word in process.cmdline())
    except UNREADABLE:
        # Taking a live server for a dead one would remove its lock, so its name and its age decide.
        return _is_postgres(process) and abs(process.create_time() - server.started_at) < START_SECONDS


def _works_in(process: psutil.Process, data: Path) -> bool:
    with suppress(*UNREADABLE):
        return _is_postgres(process) and _is(process.cwd(), data)
    return False


def _is_postgres(process: psutil.Process) -> bool:
    return process.name().startswith("postgres")


def _recorded(data: Path) -> Server | None:
    try:
        # The server writes the file a few lines at a time as it starts.
        lines = [*(data / LOCK_FILE).read_bytes().splitlines(), *[b""] * STATUS_LINE]
        started_at, port = int(lines[START_LINE] or 0), int(lines[PORT_LINE] or 0)
        return Server(abs(int(lines[PID_LINE])), started_at, port, lines[STATUS_LINE].strip() == b"ready")
    except (FileNotFoundError, ValueError):
        return None


def _is(word: str, folder: Path) -> bool:
    with suppress(OSError, ValueError):
        return Path(word).is_absolute() and Path(word).samefile(folder)
    return False
