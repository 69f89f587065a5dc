"""Putting records into the test database, written as CSV."""

import io
from textwrap import dedent

from fleet.importing.load import import_files
from fleet.importing.report import Options
from fleet.kinds import KINDS


def as_file(content):
    return io.BytesIO(content if isinstance(content, bytes) else dedent(content).strip("\n").encode())


def attempt(content, **options):
    [report] = import_files([("file.csv", as_file(content))], Options(**options))
    return report


def load(*contents):
    for report in import_files([("file.csv", as_file(content)) for content in contents], Options()):
        assert report.errors == [], report.errors


def faults(report):
    return [(error.row, error.column) for error in report.listed_errors]


def codes(result):
    return {note["code"] for note in result["notes"]}


def everything():
    """Every stored record, to the last digit."""
    return {kind.name: list(kind.model.objects.order_by("id").values()) for kind in KINDS}


def attempt_all(content, **options):
    """A workbook's reports, one for each sheet."""
    return import_files([("file", as_file(content))], Options(**options))


def notes(report):
    return {note.code: note.message for note in report.notes}
