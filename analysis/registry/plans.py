"""What to do next."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.due_repairs import due_repairs_charts
from analysis.charts.overhaul_count import overhaul_count_charts
from analysis.charts.overhaul_plan import overhaul_plan_charts
from analysis.charts.spares import spares_charts
from analysis.charts.strategy import strategy_charts
from analysis.charts.watch_list import watch_list_charts
from analysis.charts.wheels import wheel_wear_charts
from analysis.registry.study import Study
from analysis.studies.plans.overhaul_count import OverhaulCountInputs, overhaul_count
from analysis.studies.plans.overhaul_plan import OverhaulPlanInputs, overhaul_plan
from analysis.studies.plans.spares import SparesInputs, spares_with_alerts
from analysis.studies.plans.watch_list import WatchListInputs, watch_list
from analysis.studies.repairs.due import DueInputs, due_repairs
from analysis.studies.repairs.strategy import StrategyInputs, strategy
from analysis.studies.wheels.wear import WheelWearInputs, wheel_wear

DUE = Study("due-repairs", _("Due repairs"), DueInputs, due_repairs, due_repairs_charts)
STRATEGY = Study("strategy", _("Repair strategy"), StrategyInputs, strategy, strategy_charts)
OVERHAULS = Study("overhaul-plan", _("Overhaul plan"), OverhaulPlanInputs, overhaul_plan, overhaul_plan_charts)
STUDIES = (
    DUE,
    STRATEGY,
    Study("watch-list", _("Watch list"), WatchListInputs, watch_list, watch_list_charts),
    Study("wheel-wear", _("Wheel wear"), WheelWearInputs, wheel_wear, wheel_wear_charts),
    OVERHAULS,
    Study("spares", _("Spares"), SparesInputs, spares_with_alerts, spares_charts),
    Study(
        "overhaul-count",
        _("Overhaul or retire"),
        OverhaulCountInputs,
        overhaul_count,
        overhaul_count_charts,
        tab=_("When to retire"),
    ),
)
