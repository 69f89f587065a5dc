"""Notes on runs that may be stored, but are unlikely to be what their column is taken for."""

from django.utils.translation import gettext as _

from fleet.batch import Batch
from fleet.doubts import runs
from fleet.importing.report import IGNORE, Question, Report
from fleet.importing.tables.layout import Layout
from fleet.notation.listing import listing
from fleet.notation.numbers import number_text


def doubt_lifetime_runs(given: Batch, rows: list[int], layout: Layout, report: Report) -> None:
    """Railways call the counter since the last repair "the run", so the preview asks which one a small run is."""
    meaning = layout.guessed("run_km")
    if not meaning or (index := runs.too_small(given)) is None:
        return
    reading, run = report.columns[layout.indexes["run_km"]], number_text(given["run_km"][index], 0)
    message = _(
        "The runs in “%(heading)s” are too small to be counted from the wagons' build: row %(row)s has %(run)s km. "
        "If they count from the last repair, or are no runs, choose the column's meaning (columns)."
    )
    report.note("implausible_run", message % {"heading": reading.heading, "row": rows[index], "run": run})
    if reading.heading != "run_km" and not reading.question and "run_since_repair_km" not in layout.indexes:
        unit = meaning.name.removeprefix("run_km")
        readings = {
            f"run_since_repair_km{unit}": _("the run since the last planned repair"),
            meaning.name: _("the run since the wagon was built"),
            IGNORE: _("something else: ignore the column"),
        }
        reading.question = Question(reading.control, _("%(run)s km") % {"run": run}, readings, answer="")


def note_fast_runs(records: Batch, rows: list[int], report: Report) -> None:
    fast = {rows[each.index]: each.message for each in sorted(runs.too_fast(records), key=lambda each: each.index)}
    if fast:
        first = min(fast)
        message = _("Check the runs in these rows (%(count)s in all): %(rows)s. Row %(row)s: %(reason)s")
        listed = listing([str(row) for row in sorted(fast)])
        parts = {"count": number_text(len(fast)), "rows": listed, "row": first, "reason": fast[first]}
        report.note("implausible_run", message % parts)
