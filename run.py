#!/usr/bin/env python3
"""Set Relsite up in .venv and run it. `python3 run.py --help` lists the commands.

This file uses the standard library alone, since it runs before anything is installed.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def step(doing: str, command: list[str | Path], advice: str) -> None:
    print(doing, file=sys.stderr, flush=True)
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        sys.exit(f"{(done.stdout + done.stderr)[-2000:].strip()}\n{advice}")


def make_environment() -> None:
    # The mark is written last, so an interrupted set-up or a moved checkout starts afresh.
    mark = ENVIRONMENT / "made-for"
    if PYTHON.exists() and mark.exists() and mark.read_bytes() == os.fsencode(ROOT):
        return
    step(
        "Making a Python environment in .venv ...",
        [sys.executable, "-m", "venv", "--clear", ENVIRONMENT],
        "Could not make .venv. This folder must be writable; Debian and Ubuntu need the python3-venv package.",
    )
    mark.write_bytes(os.fsencode(ROOT))


def install(requirements: str) -> None:
    digest = hashlib.sha256((ROOT / requirements).read_bytes()).hexdigest()
    mark = ENVIRONMENT / f"{requirements}.installed"
    if mark.exists() and mark.read_text() == digest:
        return
    step(
        f"Installing the libraries in {requirements} (once; it takes a minute or two) ...",
        [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-r", ROOT / requirements],
        "Could not install the libraries. The first start needs a network; later ones do not.",
    )
    mark.write_text(digest)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be asked to run this file
        sys.exit(f"Relsite needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    # Under root the database runs as another user, who must be able to read its programs.
    mask = os.umask(0o022)
    make_environment()
    install("requirements.txt")
    if sys.argv[1:2] == ["test"]:
        install("requirements-dev.txt")
    os.umask(mask)
    command = [str(PYTHON), str(ROOT / "manage.py"), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no exec. Ctrl-C reaches the child too, so wait for it to shut down.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
