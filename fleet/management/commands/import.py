import glob
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from fleet.forms.imports import OptionsForm, SwitchField
from fleet.importing.limits import MOST_BYTES
from fleet.importing.load import import_files
from fleet.importing.report import Report


def _seekable(file: IO[bytes]) -> IO[bytes]:
    """A pipe can be read only once, and a file is read more than that."""
    return file if file.seekable() else BytesIO(file.read(MOST_BYTES + 1))


def _expanded(path: Path) -> list[Path]:
    """Expand * and ?, as Windows's shells do not. The ~$ file that Excel keeps beside an open workbook is left out."""
    if not {"*", "?"} & set(str(path)) or path.exists():
        return [path]
    found = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207 - the pattern may be absolute
    files = [each for each in found if each.is_file() and not each.name.startswith("~$")]
    if not files:
        raise CommandError(_("No file matches %(pattern)s.") % {"pattern": path})
    return files


class Command(BaseCommand):
    help = _("Import files, in the order that their kinds need. If one is refused, nothing is stored.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        field: Any
        for name, field in OptionsForm().fields.items():
            takes: dict[str, Any] = {"action": "store_true"} if isinstance(field, SwitchField) else {}
            if hasattr(field, "choices"):
                takes = {"choices": [value for value, _label in field.choices if value]}
            parser.add_argument(f"--{name.replace('_', '-')}", help=str(field.label), **takes)

    def handle(self, *args: Any, files: list[Path], **arguments: Any) -> None:
        form = OptionsForm(arguments)
        if not form.is_valid():
            raise CommandError(form.errors.as_text())
        options = form.options()
        files = [file for given in files for file in _expanded(Path(given))]
        with ExitStack() as stack:
            try:
                opened = [(str(path), _seekable(stack.enter_context(path.open("rb")))) for path in files]
            except OSError as error:
                message = _("Cannot read %(file)s: %(reason)s")
                raise CommandError(message % {"file": error.filename, "reason": error.strerror}) from error
            reports = import_files(opened, options)
        refused = [report for report in reports if report.refused]
        for report in refused or reports:
            self.describe(report)
        if refused:
            raise CommandError(_("Nothing was stored."))
        if options.dry_run:
            self.stdout.write(_("Nothing was stored."))

    def describe(self, report: Report) -> None:
        if report.kind and not report.refused:
            summary = _("%(created)s created, %(updated)s updated, %(unchanged)s unchanged") % vars(report)
            self.stdout.write(f"{report.name} ({report.kind.title.lower()}): {summary}")
        for note in report.notes:
            self.stdout.write(f"{report.name}: {note.message}")
        for error in report.listed_errors:
            place = ":".join(str(part) for part in (report.name, error.row, error.column) if part)
            self.stderr.write(f"{place}: {error.message}")
