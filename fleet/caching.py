"""Caching answers under the data version, so that none outlives the records that it was made from.

Each process has its own caches. They are bounded by bytes, and the entry that was unused longest goes first.
"""

import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from django.db import connection

from fleet.models import DataVersion, Wagon
from fleet.snapshots import snapshot

Answer = TypeVar("Answer")
MEGABYTE = 2**20
ENTRY_BYTES = 1000  # for an entry's key, version and bookkeeping


class Cache:
    """Pickled answers, each with the data version that it was made from. Its limit grows with the fleet."""

    def __init__(self, base_bytes: int, bytes_per_wagon: int) -> None:
        self.base_bytes, self.bytes_per_wagon = base_bytes, bytes_per_wagon
        self.most_bytes, self.used_bytes = base_bytes, 0
        self._entries: OrderedDict[str, tuple[Any, bytes]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str, version: object) -> bytes | None:
        with self._lock:
            if key not in self._entries or self._entries[key][0] != version:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][1]

    def put(self, key: str, version: object, answer: object) -> None:
        """An answer that alone passes the limit is not cached."""
        packed = pickle.dumps(answer, pickle.HIGHEST_PROTOCOL)
        with self._lock:
            self._drop(key)
            if len(packed) + ENTRY_BYTES <= self.most_bytes:
                self._entries[key] = version, packed
                self.used_bytes += len(packed) + ENTRY_BYTES
                self._make_room()

    def tidy(self, is_current: Callable[[Any], bool], wagons: int) -> None:
        with self._lock:
            self.most_bytes = self.base_bytes + wagons * self.bytes_per_wagon
            for key in [key for key, (version, _packed) in self._entries.items() if not is_current(version)]:
                self._drop(key)
            self._make_room()

    def _make_room(self) -> None:
        while self.used_bytes > self.most_bytes:
            self._drop(next(iter(self._entries)))

    def _drop(self, key: str) -> None:
        if entry := self._entries.pop(key, None):
            self.used_bytes -= len(entry[1]) + ENTRY_BYTES


# A result's version is the (scope, stamp) pairs of its models. Brief answers last until any write, and are apart so
# that they cannot crowd out the results.
results = Cache(40 * MEGABYTE, bytes_per_wagon=1000)
brief = Cache(12 * MEGABYTE, bytes_per_wagon=250)


def key_of(question: object) -> str:
    return hashlib.sha256(repr(question).encode()).hexdigest()


def until_any_write(question: object, work: Callable[[], Answer]) -> Answer:
    """Return what `work` does. It may depend on nothing but the records and `question`, whose repr must identify it."""
    key = key_of(question)
    if packed := brief.get(key, whole_version()):
        return pickle.loads(packed)
    with snapshot():
        version, answer = whole_version(), work()
    brief.put(key, version, answer)
    return answer


def tidy() -> None:
    """Drop the stale entries, and fit the limits to the size of the fleet."""
    wagons, whole, stamps = (
        Wagon.objects.count(),
        whole_version(),
        set(DataVersion.objects.values_list("scope", "stamp")),
    )
    results.tidy(stamps.issuperset, wagons)
    brief.tidy(lambda version: version == whole, wagons)


def whole_version() -> str:
    """Return a digest that changes with every write. It is plain SQL, as the ORM would take longer than the query."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT encode(sha256(coalesce(string_agg(uuid_send(stamp), '' ORDER BY scope), '')), 'hex') "
            "FROM fleet_dataversion"
        )
        return cursor.fetchall()[0][0]
