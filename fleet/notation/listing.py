"""A list of names in a message, shortened if it is long."""

MOST_NAMES_LISTED = 10
LONGEST_SHOWN = 100  # characters of a cell


def listing(names: list[str]) -> str:
    more = ", …" if len(names) > MOST_NAMES_LISTED else ""
    return ", ".join(name[:LONGEST_SHOWN] for name in names[:MOST_NAMES_LISTED]) + more
