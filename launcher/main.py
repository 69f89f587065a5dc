"""Choosing between making a bundle and running Relsite in its environment."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from launcher import ROOT, SetupError, environment


def main(arguments: list[str]) -> int:
    try:
        if arguments[:1] == ["bundle"]:
            from launcher import bundle  # its imports would slow every start

            bundle.main(arguments[1:])
            return 0
        requirements = ["requirements.txt"]
        if arguments[:1] == ["test"] and (ROOT / "requirements-dev.txt").exists():
            requirements.append("requirements-dev.txt")
        return run(environment.prepare(requirements), arguments)
    except SetupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def run(python: Path, arguments: list[str]) -> int:
    command = [str(python), str(ROOT / "manage.py"), *arguments]
    if sys.platform != "win32":
        os.execv(python, command)
    # Windows has no exec. Ctrl-C and Ctrl-Break reach the child too, so wait for it to shut down.
    for name in ("SIGINT", "SIGBREAK"):
        signal.signal(getattr(signal, name), lambda *_: None)
    return subprocess.call(command)
