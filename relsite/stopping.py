"""Turning every request to stop into a KeyboardInterrupt. That unwinds the stack, which stops the database."""

import _thread
import signal
import sys
import time
from collections.abc import Callable
from types import FrameType

CTRL_CLOSE_EVENT, CTRL_SHUTDOWN_EVENT = 2, 6
LINGER_SECONDS = 60  # longer than Windows waits for a closing program
_callbacks: list[Callable[[int], bool]] = []  # Windows holds only a pointer to each


def interrupt_on_stop() -> None:
    handlers = {"SIGTERM": signal.default_int_handler, "SIGBREAK": signal.default_int_handler, "SIGHUP": _on_hang_up}
    for name, handler in handlers.items():
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), handler)
    if sys.platform == "win32":
        import ctypes

        # Windows calls the latest handler first, so this must follow the signals, for which C registers its own.
        _callbacks.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_callbacks[-1], True)


def on_console_event(event: int) -> bool:
    """Windows calls this in a thread of its own, and after a close ends the process as soon as it returns."""
    if event not in (CTRL_CLOSE_EVENT, CTRL_SHUTDOWN_EVENT):
        return False
    _thread.interrupt_main(signal.SIGTERM)  # not SIGINT, which a process started in the background ignores
    time.sleep(LINGER_SECONDS)  # the main thread ends the process when it has stopped the database
    return True


def _on_hang_up(number: int, frame: FrameType | None) -> None:
    """A closing terminal and its shell each send SIGHUP, and the second must not interrupt the shutdown."""
    signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
