"""Addresses of static files that change with their content, so that no browser keeps a script past an upgrade."""

import hashlib
import os
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage


class VersionedStorage(StaticFilesStorage):
    """Unlike Django's manifest storage, it needs no `collectstatic` and no writable copy of the files."""

    def url(self, name: str | None) -> str:
        return super().url(name) + _version(name or "")


@cache
def _version(name: str) -> str:
    found = finders.find(os.path.normpath(name))  # finders match a prefix with the system's own separator
    if not found or not Path(found).is_file():
        return ""
    return f"?v={hashlib.sha256(Path(found).read_bytes()).hexdigest()[:12]}"
