"""What to do next."""

from analysis.registry.study import Study

STUDIES: tuple[Study, ...] = ()
