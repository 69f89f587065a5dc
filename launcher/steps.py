"""Running venv and pip, and explaining their failures."""

import re
import subprocess
import sys
from pathlib import Path

from launcher import SetupError

NETWORK_FAILURE = re.compile(r"connection broken|ConnectionError|ProxyError|SSLError|timed out|Could not fetch URL")
NETWORK_ADVICE = (
    "The package index could not be reached. For a computer with no network, "
    "make a bundle on a connected one with `run.py bundle`."
)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def make_venv(folder: Path, *options: str) -> None:
    failure = f"Could not make a Python environment in {folder}. Debian and Ubuntu need the python3-venv package."
    _run([sys.executable, "-m", "venv", *options, folder], failure)


def pip(environment: Path, *arguments: str | Path, failure: str) -> None:
    _run([python_in(environment), "-m", "pip", "--disable-pip-version-check", "--no-input", *arguments], failure)


def _run(command: list[str | Path], failure: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        output = done.stdout + done.stderr
        cause = NETWORK_ADVICE if NETWORK_FAILURE.search(output) else "The reason is above."
        raise SetupError(f"{output[-2000:].strip()}\n{failure} {cause}")
