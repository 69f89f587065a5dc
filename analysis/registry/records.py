"""Whether the records can be trusted."""

from analysis.registry.study import Study

STUDIES: tuple[Study, ...] = ()
