"""What run.py does before Relsite's libraries are installed. It imports the standard library alone."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class SetupError(Exception):
    """A reason that Relsite cannot be set up, with what to do about it."""
