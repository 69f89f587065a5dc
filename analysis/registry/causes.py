"""Why the wagons fail, and whether that is acceptable."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.alerts import alerts_charts
from analysis.charts.compare import compare_charts
from analysis.charts.weak_spots import weak_spots_charts
from analysis.registry.study import Study
from analysis.studies.alerts import AlertsInputs, alerts
from analysis.studies.compare import CompareInputs, compare
from analysis.studies.inputs import Inputs
from analysis.studies.requirements import requirements
from analysis.studies.weak_spots import WeakSpotsInputs, weak_spots

STUDIES = (
    Study("weak-spots", _("Weak spots"), WeakSpotsInputs, weak_spots, weak_spots_charts),
    Study("compare", _("Comparison"), CompareInputs, compare, compare_charts),
    Study("requirements", _("Requirements"), Inputs, requirements, lambda result, currency: {}),
    Study("alerts", _("Alerts"), AlertsInputs, alerts, alerts_charts),
)
