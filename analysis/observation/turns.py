"""Limiting how many studies are computed at once, since each needs room for its own arrays."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from weakref import WeakValueDictionary

from analysis.observation.kept import wagon_count
from fleet.models import WagonModel
from fleet.waiting import stop_if_abandoned

MANY_WAGONS = 20_000
_any, _large = threading.Semaphore(3), threading.Semaphore(2)
_locks: WeakValueDictionary[tuple[int, ...], threading.Semaphore] = WeakValueDictionary()  # by the models' ids
_finding = threading.Lock()
_has_turn = ContextVar("has_turn", default=False)


@contextmanager
def turn(models: list[WagonModel]) -> Iterator[None]:
    """Hold it while working on these models' arrays. Requests for the same models take turns, and so share the work.

    Other models do not wait, except that only three selections are worked on at once, and only two large ones. A turn
    that is taken inside another waits for nothing, so no two requests can wait for each other.
    """
    if _has_turn.get():
        yield
        return
    with _finding:
        own = _locks.setdefault(tuple(model.id for model in models), threading.Semaphore())
    with own, _large if wagon_count(models) >= MANY_WAGONS else nullcontext(), _any:
        stop_if_abandoned()
        token = _has_turn.set(True)
        try:
            yield
        finally:
            _has_turn.reset(token)
