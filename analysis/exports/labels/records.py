"""The study of the records themselves."""

from django.utils.translation import gettext_lazy as _

from analysis.exports.labels.label import Label, Unit
from analysis.studies.data_quality import FIGURES, FLAWS
from fleet.kinds import KINDS

LABELS = {
    "reading_days": Label(_("A reading is old after, days")),
    "DataQuality.daily_km": Label(_("Greatest daily run, km")),
    "repair_days": Label(_("A repair is long after, days")),
    "found": Label(_("Findings")),
    "checks": Label(_("Checks")),
    "items": Label(_("Records")),
    "flaw": Label(_("Check")),
    "Check.count": Label(_("Findings")),
    "affects": Label(_("Affects")),
    "record": Label(_("Record")),
    "other": Label(_("Compare with")),
    "route": Label(_("Kind of records")),
    "Record.id": Label(_("Id")),
    "Item.days": Label(_("Duration"), Unit.DAYS),
}
WORDS = {f"flaw.{flaw}": about.title for flaw, about in FLAWS.items()}
WORDS |= {f"affects.{figure}": words for figure, words in FIGURES.items()}
WORDS |= {f"route.{kind.route}": kind.model._meta.verbose_name for kind in KINDS}
