"""Settings that come from environment variables."""

import os
import zoneinfo
from typing import Any

import dj_database_url
import tzlocal

from relsite.console import StartupError

POSTGRESQL = "django.db.backends.postgresql"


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
    options = {"connect_timeout": 5, "pool": {"min_size": 1, "max_size": 10, "timeout": 10}}
    return found | {"CONN_HEALTH_CHECKS": True, "OPTIONS": options | found.get("OPTIONS", {})}
