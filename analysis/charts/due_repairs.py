from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, ORANGE, Figure
from analysis.charts.overhaul_plan import monthly_bars
from analysis.studies.repairs.due import DueRepairs


def due_repairs_charts(result: DueRepairs, currency: str) -> dict[str, Figure]:
    if not result.ahead.repairs:
        return {}
    series = [
        (_("Depot repairs"), [each.depot_repairs for each in result.months], BLUE),
        (_("Overhauls"), [each.overhauls for each in result.months], ORANGE),
    ]
    return {"months": monthly_bars([each.month for each in result.months], series, _("Repairs"), barmode="stack")}
