"""A data folder whose database is already made and migrated. It is built once, and each test run takes a copy.

It is stored in .pytest_cache under a digest of everything that shapes it, so a new migration builds a new one.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import fasteners

from relsite.catalogues import compile_catalogues
from tests import CACHE

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("relsite", "fleet", "analysis")
# A killed process loses nothing that it has handed to the system, so only a power cut would need the disk flushed.
UNFLUSHED = "fsync = off\nfull_page_writes = off\n"
MIGRATE = """
from relsite.cli import set_up_django
set_up_django()
from relsite.database.access import running_database
from relsite.upgrading import migrate
with running_database():
    migrate()
"""


def copy_prepared(home):
    """Put the migrated database, its password and the compiled catalogues into the data folder `home`."""
    template = CACHE / f"home-{_digest()}"
    compile_catalogues(ROOT / "locale", CACHE / "locale")
    with fasteners.InterProcessLock(CACHE / "lock"):
        if not template.exists():
            _build(template)
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.copytree(template / "postgres", home / "postgres")
        shutil.copy2(template / "database-password", home)
    shutil.copytree(CACHE / "locale", home / "locale", dirs_exist_ok=True)


def _build(template):
    for older in CACHE.glob("home-*"):
        shutil.rmtree(older)
    draft = template.with_suffix(".new")
    with tempfile.TemporaryDirectory(prefix="relsite-tests-") as home:
        shutil.copytree(CACHE / "locale", Path(home, "locale"))
        environment = os.environ | {"RELSITE_HOME": home}
        done = subprocess.run(
            [sys.executable, "-c", MIGRATE], cwd=ROOT, env=environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        shutil.copytree(home, draft)
    [configuration] = draft.glob("postgres/*/postgresql.auto.conf")
    with configuration.open("a") as file:
        file.write(UNFLUSHED)
    draft.rename(template)


@cache
def _digest():
    migrations = [path for package in PACKAGES for path in (ROOT / package).glob("**/migrations/*.py")]
    others = [ROOT / "requirements.txt", ROOT / "relsite/database/embedded.py", Path(__file__).resolve()]
    return hashlib.sha256(
        b"".join(path.read_bytes() for path in sorted({*_with_imports(migrations), *others}))
    ).hexdigest()[:16]


def _with_imports(paths):
    """Return the files, and the project's modules that they import, directly or through others."""
    found, waiting = set(), list(paths)
    while waiting:
        path = waiting.pop()
        if path not in found and path.is_file():
            found.add(path)
            statements = re.findall(r"(?m)^\s*(?:from|import) ([\w.]+)(?: import (.*))?", path.read_text("utf-8"))
            for module, names in statements:
                base = ROOT.joinpath(*module.split("."))
                waiting += [base.with_suffix(".py"), base / "__init__.py"]
                waiting += [base / f"{name}.py" for name in re.findall(r"\w+", names)]
    return found
