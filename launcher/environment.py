"""Keeping a working environment in .venv.

It may be impossible to install again, since an office's computer may have no network. So an environment is used
wherever its folder is moved, is linked to another Python if its own is gone, and is replaced only by a complete one.
"""

import errno
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from launcher import ROOT, SetupError
from launcher.steps import make_venv, pip, python_in, say
from launcher.targets import Target, this_target

ENVIRONMENT = ROOT / ".venv"
PREVIOUS = ROOT / ".venv-previous"  # the environment that is being replaced
LOCK = ROOT / ".venv-lock"
PYTHON = python_in(ENVIRONMENT)
# A bundle carries its libraries here, and names in a file the system and Python that they are for.
WHEELS = ROOT / "wheels"
WHEELS_TARGET = WHEELS / "target.txt"
PROBE = "import sys, ssl; sys.exit(sys.prefix == sys.base_prefix)"


def prepare(requirements: list[str]) -> Path:
    """Return the Python of an environment that has the libraries in these files."""
    if all(map(_is_installed, requirements)) and not PREVIOUS.exists() and _runs("-c", PROBE):
        return PYTHON
    mask = os.umask(0o022)  # under root the database runs as another user, who must be able to read its programs
    try:
        with _locked():
            _undo_interrupted_replacement()
            if (_works() or _relinked()) and _takes_the_wheels():
                _install(requirements)
            else:
                _replace(requirements)
    except OSError as error:
        advice = "The folder must be writable, and no other Relsite may be running from it."
        raise SetupError(f"Could not set up {ENVIRONMENT}: {error}. {advice}") from error
    finally:
        os.umask(mask)
    return PYTHON


def _runs(*arguments: str) -> bool:
    try:
        return not subprocess.run([PYTHON, *arguments], capture_output=True, check=False).returncode
    except OSError:
        return False


def _works() -> bool:
    return _runs("-c", PROBE) and _runs("-m", "pip", "--version")


def _relinked() -> bool:
    """Link the environment to the running Python, if its libraries were installed for one of the same kind."""
    libraries = Path(sysconfig.get_path("platlib", "venv", {"base": str(ENVIRONMENT), "platbase": str(ENVIRONMENT)}))
    compiled = (path.name for pattern in ("*.cpython-3*.so", "*.cp3*.pyd") for path in libraries.rglob(pattern))
    suffixes = tuple(suffix for suffix in EXTENSION_SUFFIXES if ".cp" in suffix)
    if not (libraries / "pip").is_dir() or not all(name.endswith(suffixes) for name in compiled):
        return False
    say(f"The Python that .venv was made with is gone. Linking it to {sys.executable} ...")
    for link in PYTHON.parent.glob("python*"):
        link.unlink()
    make_venv(ENVIRONMENT, "--upgrade", "--without-pip")
    return _works()


def _takes_the_wheels() -> bool:
    """A bundle may have been unpacked over one for another Python."""
    bundled = _bundled_target()
    return not bundled or _runs("-c", f"import sys; sys.exit('%d.%d' % sys.version_info[:2] != {bundled.python!r})")


def _bundled_target() -> Target | None:
    return Target(*WHEELS_TARGET.read_text().split()) if WHEELS_TARGET.exists() else None


def _replace(requirements: list[str]) -> None:
    try:
        target, bundled = this_target(), _bundled_target()
        if bundled not in (None, target):
            raise SetupError(f"This bundle is for {bundled}; this is {target}. Install that, or make another bundle.")
    except SetupError as error:
        raise SetupError(f"{error} Nothing was installed.") from error
    # The new one is built in place, as its scripts hold their own path.
    if ENVIRONMENT.exists():
        ENVIRONMENT.rename(PREVIOUS)
    try:
        say("Making a Python environment in .venv ...")
        make_venv(ENVIRONMENT)
        _install(requirements)
    except SetupError as error:
        if PREVIOUS.exists():
            raise SetupError(f"{error}\nThe old .venv is kept. It works with the Python that made it.") from error
        raise
    finally:
        _undo_interrupted_replacement()


def _undo_interrupted_replacement() -> None:
    """Keep the new environment if it is complete, and otherwise bring the previous one back."""
    if not PREVIOUS.exists():
        return
    if _mark("requirements.txt").exists():
        shutil.rmtree(PREVIOUS)
        return
    if ENVIRONMENT.exists():
        shutil.rmtree(ENVIRONMENT)
    PREVIOUS.rename(ENVIRONMENT)


def _install(requirements: list[str]) -> None:
    for name in requirements:
        if _is_installed(name):
            continue
        say(f"Installing the libraries in {name} (once; it takes a minute or two) ...")
        options: list[str | Path] = ["--no-index", "--find-links", WHEELS] if _bundled_target() else []
        if name == "requirements.txt":
            options += ["--only-binary", ":all:"]  # an office has no compiler
        _mark(name).unlink(missing_ok=True)
        pip(ENVIRONMENT, "install", *options, "-r", ROOT / name, failure="Could not install the libraries.")
        _mark(name).write_text(_digest(name))


def _is_installed(name: str) -> bool:
    return _mark(name).exists() and _mark(name).read_text() == _digest(name)


def _mark(name: str) -> Path:
    return ENVIRONMENT / f"{name}.installed"


def _digest(name: str) -> str:
    return hashlib.sha256((ROOT / name).read_bytes()).hexdigest()


@contextmanager
def _locked() -> Iterator[None]:
    """Make a second start, such as a second double click, wait for the first one's set-up."""
    with LOCK.open("a") as file:
        if sys.platform == "win32":
            import msvcrt

            while True:
                try:
                    msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
                    break
                except OSError as error:
                    if error.errno != errno.EDEADLOCK:  # which it raises after every ten seconds of waiting
                        raise
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
