"""Telling from a row of headings which kind of record a table holds, and which column is which."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from fleet.importing.report import RowError, UnreadableFileError, listing
from fleet.kinds import KINDS, Kind
from fleet.names import folded


def plain(text: str) -> str:
    """Words alone: `Run (km)`, `run_km` and `RunKm` are one heading."""
    return re.sub(r"[\W_]+", "", folded(text))


def in_every_language(label: Any) -> Iterable[str]:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            text = str(label)
        yield text


@cache
def _vocabulary(kind: Kind) -> dict[str, str]:
    """A column goes by its own name, or by its label on the pages."""
    labels = {
        plain(label): column for column, field in kind.fields.items() for label in in_every_language(field.verbose_name)
    }
    return labels | {plain(column): column for column in kind.fields}


def columns_under(headings: list[str], kind: Kind) -> list[str | None]:
    return [_vocabulary(kind).get(plain(heading)) for heading in headings]


def recognised(headings: list[str]) -> int:
    """How many of these cells are headings, for the kind that knows the most of them."""
    return max(len(_known(headings, kind)) for kind in KINDS)


def kind_under(headings: list[str]) -> Kind:
    """The kind that knows the most headings; of equals, the one that lacks the least, then the simplest."""

    def fit(kind: Kind) -> tuple[int, int, int]:
        known = _known(headings, kind)
        return len(known), -len(set(kind.required) - known), -len(kind.fields)

    return max(KINDS, key=fit)


def check_headings(headings: list[str], kind: Kind, row: int) -> None:
    columns = columns_under(headings, kind)
    missing = _("A file of %(kind)s needs the column “%(column)s”. This one has: %(headings)s.")
    parts = {"kind": kind.title.lower(), "headings": listing([heading for heading in headings if heading])}
    errors = [
        RowError(None, name, missing % (parts | {"column": name})) for name in kind.required if name not in columns
    ]
    twice = _("Two columns are both “%(column)s”. Remove or rename one.")
    errors += [RowError(row, name, twice % {"column": name}) for name in kind.fields if columns.count(name) > 1]
    if errors:
        raise UnreadableFileError(*errors)


def _known(headings: list[str], kind: Kind) -> set[str]:
    return {column for column in columns_under(headings, kind) if column}
