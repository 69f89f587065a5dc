"""The process that reads a file: its bytes come on standard input, and pickled messages go to standard output."""

import pickle
import sys
from contextlib import suppress
from importlib import import_module

from fleet.importing.files.readers.messages import RefusalError, Request


def main(reader: str, most_memory: str, most_columns: str, encoding: str) -> None:
    """`reader` names a module of this package. The others are not imported, so that the process starts quickly."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # where this fails, as on Windows, the parent's watch still holds
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (int(most_memory), int(most_memory)))
    try:
        request = Request(sys.stdin.buffer.read(), int(most_columns) + 1, encoding)
        for message in import_module(f"{__package__}.{reader}").messages(request):
            pickle.dump(message, sys.stdout.buffer)
        pickle.dump(("end", None), sys.stdout.buffer)
    except RefusalError as refusal:
        pickle.dump(("refused", refusal.cause), sys.stdout.buffer)
    except BaseException as error:  # a panic in calamine is no Exception
        vast = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        pickle.dump(("refused", "memory" if vast else "damaged"), sys.stdout.buffer)
