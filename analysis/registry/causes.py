"""Why the wagons fail, and whether that is acceptable."""

from analysis.registry.study import Study

STUDIES: tuple[Study, ...] = ()
