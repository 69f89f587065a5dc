"""The journal's models, where Django looks for this app's."""

from fleet.journal.models import Action, Change, Operation, Source

__all__ = ["Action", "Change", "Operation", "Source", "Way"]

Way = Source  # its name in 0.1.0
