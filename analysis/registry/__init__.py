"""The studies, in groups by subject. A line in a group gives one a tab, a route and its API schema."""

from analysis.registry import causes, claims, plans, records, reliability, reports
from analysis.registry.study import Study

__all__ = ["STUDIES", "Study"]

STUDIES = tuple(study for group in (reliability, causes, plans, claims, reports, records) for study in group.STUDIES)
