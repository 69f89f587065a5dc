"""Keeping glibc's allocator from holding on to the memory of arrays that are gone. Other systems need no help."""

import ctypes
import sys
from contextlib import suppress

M_ARENA_MAX = -8  # from malloc.h


def share_one() -> None:
    """glibc gives each thread a heap, and each would keep the room of the largest arrays that it ever held."""
    _call("mallopt", M_ARENA_MAX, 1)


def trim() -> None:
    """Give the free pages back to the system."""
    _call("malloc_trim", 0)


def _call(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            getattr(ctypes.CDLL(None), function)(*arguments)
