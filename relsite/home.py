"""The folder that holds an installation's data."""

import os
import secrets
import sys
from pathlib import Path

import fasteners
import platformdirs


def data_home() -> Path:
    """RELSITE_HOME or the user's data folder, made if need be."""
    chosen = os.environ.get("RELSITE_HOME")
    home = Path(chosen).expanduser() if chosen else platformdirs.user_data_path("relsite", appauthor=False)
    make_private_folder(home)
    return home.resolve()


def make_private_folder(path: Path) -> None:
    """Make a folder for its owner alone. On Windows it inherits its parent's access list instead.

    There, since Python 3.12.4, mode 0o700 admits only the folder's owner and the administrators. The owner under an
    elevated start is the Administrators group, which PostgreSQL drops from its token, so it would be locked out.
    """
    path.mkdir(mode=0o777 if sys.platform == "win32" else 0o700, parents=True, exist_ok=True)


def kept_secret(path: Path) -> str:
    """The random secret in `path`, made on first use and readable by its owner alone."""
    if not path.exists():
        with fasteners.InterProcessLock(path.parent / "secrets.lock"):
            if not path.exists():
                draft = path.with_suffix(".new")
                with open(draft, "w", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                    file.write(secrets.token_urlsafe(48))
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(path)
    return path.read_text().strip()
