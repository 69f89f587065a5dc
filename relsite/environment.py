"""Settings that come from environment variables."""

import ipaddress
import os
import zoneinfo
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
import tzlocal

from relsite.console import StartupError

POSTGRESQL = "django.db.backends.postgresql"
MOST_CONNECTIONS = 30  # one for each of the server's threads and chores, and a few for reading on two at once


def time_zone() -> str:
    name = os.environ.get("RELSITE_TIME_ZONE")
    try:
        return zoneinfo.ZoneInfo(name or tzlocal.get_localzone_name() or "UTC").key
    except (LookupError, ValueError, OSError) as error:
        zone = f"'{name}'" if name else "of this machine"
        raise StartupError(
            f"The time zone {zone} is unknown. Set RELSITE_TIME_ZONE to a name like Europe/Kyiv."
        ) from error


def database() -> dict[str, Any]:
    """The database in DATABASE_URL. Without one, the embedded database adds its address once it runs."""
    found: dict[str, Any] = {"ENGINE": POSTGRESQL, "NAME": "relsite"}
    if url := os.environ.get("DATABASE_URL"):
        try:
            found = dict(dj_database_url.parse(url))
        except ValueError:
            found = {}
        if found.get("ENGINE") != POSTGRESQL or not found.get("NAME"):
            raise StartupError("DATABASE_URL must look like postgresql://user:password@host:5432/database.")
    # The pool waits longer between tries as an outage goes on. Giving up early lets the next request try at once.
    pool = {"min_size": 1, "max_size": MOST_CONNECTIONS, "timeout": 5, "reconnect_timeout": 1}
    options = {"connect_timeout": 5, "keepalives_idle": 20, "keepalives_interval": 5, "pool": pool}
    return found | {"OPTIONS": options | found.get("OPTIONS", {})}


def public_address() -> SplitResult | None:
    """The address that users type, where that is not this machine's own name or number."""
    url = os.environ.get("RELSITE_URL", "").rstrip("/").lower()
    if not url:
        return None
    try:
        parts = urlsplit(url)
        plain = parts.hostname and parts.port != 0 and "@" not in url and url == f"{parts.scheme}://{parts.netloc}"
    except ValueError:
        plain = False
    if not plain or parts.scheme not in ("http", "https"):
        raise StartupError("RELSITE_URL must look like https://relsite.example.org, with no path.")
    return parts


def proxy(https: bool) -> str | None:
    """The one peer that is believed about a request's client and scheme. HTTPS always comes through a proxy."""
    given = os.environ.get("RELSITE_PROXY")
    try:
        return str(ipaddress.ip_address(given)) if given else "127.0.0.1" if https else None
    except ValueError as error:
        raise StartupError("RELSITE_PROXY must be the proxy's IP address, like 10.0.0.5.") from error


def backup_folder(home: Path) -> Path:
    return Path(os.environ.get("RELSITE_BACKUPS") or home / "backups").expanduser().absolute()


def rate_limit() -> int:
    given = os.environ.get("RELSITE_RATE_LIMIT") or "30000"
    if not given.isdecimal() or not int(given):
        raise StartupError("RELSITE_RATE_LIMIT must be a number of requests a minute, like 600.")
    return int(given)
