"""Keeping answers under the data version, so that none outlives the records that it was made from."""

import hashlib
from collections.abc import Callable
from typing import TypeVar

from django.core.cache import caches
from django.db import connection

from fleet.snapshots import snapshot

Answer = TypeVar("Answer")


def key_of(question: object) -> str:
    return hashlib.sha256(repr(question).encode()).hexdigest()


def until_any_write(question: object, work: Callable[[], Answer]) -> Answer:
    """What `work` gives. It may depend on nothing but the records and `question`, whose repr must tell it apart."""
    cache, key = caches["brief"], key_of(question)
    version, answer = cache.get(key, (None, None))
    if version is None or version != _whole_version():
        with snapshot():
            version, answer = _whole_version(), work()
        cache.set(key, (version, answer))
    return answer


def _whole_version() -> str:
    """In plain SQL: on the way to a cached answer, building the query would take longer than running it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT coalesce(string_agg(stamp::text, '' ORDER BY scope), '') FROM fleet_dataversion")
        return cursor.fetchall()[0][0]
