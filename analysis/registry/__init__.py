"""The studies, in the groups of the navigation. A line in a group gives one a tab, a route and its API schema."""

from django.utils.translation import gettext_lazy as _

from analysis.registry import causes, claims, plans, records, reliability, reports
from analysis.registry.study import Study

__all__ = ["GROUPS", "STUDIES", "Study"]

GROUPS = (
    (_("Reliability"), reliability.STUDIES),
    (_("Causes"), causes.STUDIES),
    (_("Plans"), plans.STUDIES),
    (_("Claims"), claims.STUDIES),
    (_("Reports"), reports.STUDIES),
    (_("Data"), records.STUDIES),
)
STUDIES = tuple(study for _title, studies in GROUPS for study in studies)
