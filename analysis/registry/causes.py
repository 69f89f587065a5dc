"""Why the wagons fail, and whether that is acceptable."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.alerts import alerts_charts
from analysis.charts.compare import compare_charts
from analysis.charts.weak_spots import weak_spots_charts
from analysis.registry.study import Study
from analysis.studies.causes.alerts import AlertsInputs, alerts
from analysis.studies.causes.compare import CompareInputs, compare
from analysis.studies.causes.requirements import requirements
from analysis.studies.causes.weak_spots import WeakSpotsInputs, weak_spots
from analysis.studies.inputs import Inputs

STUDIES = (
    Study("weak-spots", _("Weak spots"), WeakSpotsInputs, weak_spots, weak_spots_charts),
    Study("compare", _("Comparison"), CompareInputs, compare, compare_charts),
    Study("requirements", _("Requirements"), Inputs, requirements),
    Study("alerts", _("Alerts"), AlertsInputs, alerts, alerts_charts),
)
