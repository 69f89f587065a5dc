"""Paths in the form that PostgreSQL's programs can take.

On Windows those programs read paths in the system's code page, not in Unicode. A folder's 8.3 name is plain ASCII,
but many volumes have no such names.
"""

import os
import sys
from pathlib import Path

from django.utils.translation import gettext as _

from relsite.console import StartupError

CODE_PAGE = "mbcs" if sys.platform == "win32" else None


def short_path(path: Path) -> str:
    """Return the path with its folders under their 8.3 names, where they have any."""
    if sys.platform == "win32":
        import ctypes

        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path.parent), short, len(short)):
            return str(Path(short.value, path.name))
    return str(path)


def require_code_page(programs: Path, data: Path) -> None:
    """Refuse folders whose names the code page cannot spell. PostgreSQL would only say that they do not exist."""
    advice = {
        programs: _("Move Relsite's folder to a path in Latin letters."),
        data: _("Set RELSITE_HOME to a folder with a path in Latin letters, and move the data folder there."),
    }
    for folder, remedy in advice.items():
        if letter := next(filter(_is_foreign, short_path(folder)), None):
            message = _("PostgreSQL cannot open %(folder)s: the system's code page has no letter “%(letter)s”.")
            raise StartupError(" ".join([message % {"folder": folder, "letter": letter}, remedy]))


def cluster_encoding(programs: Path) -> str:
    """Return the encoding for initdb, which puts the path of its own files into SQL that must be valid in it."""
    try:
        _as_bytes(programs).decode("utf-8")
    except UnicodeDecodeError:
        return "SQL_ASCII"
    return "UTF8"


def _is_foreign(letter: str) -> bool:
    """Letters are tried one by one, since Windows does not report where in a text the encoding failed."""
    try:
        letter.encode(CODE_PAGE or "utf-8", "strict" if CODE_PAGE else "surrogateescape")
    except UnicodeEncodeError:
        return True
    return False


def _as_bytes(path: Path) -> bytes:
    return short_path(path).encode(CODE_PAGE) if CODE_PAGE else os.fsencode(path)
