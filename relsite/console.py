"""What the command line says while it works."""

import sys


class StartupError(Exception):
    """A reason that Relsite cannot start, in one line that says what to do."""


def say(message: str) -> None:
    """Report progress on standard error, which leaves standard output to a command's result."""
    print(message, file=sys.stderr, flush=True)


def first_line(error: BaseException) -> str:
    """A database error's later lines can quote the values of a row."""
    return str(error).strip().partition("\n")[0]
