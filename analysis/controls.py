"""An input as a page draws it, for the studies and the calculators alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    value: str
    errors: Sequence[str] = ()
    placeholder: str = ""
    choices: Sequence[tuple[str, str]] = ()  # with any, it is a drop-down list
    help_text: str = ""
    cases: str = ""  # the values of a calculator's switch under which it is shown; empty for all
    hidden: bool = False
    is_rare: bool = False  # folded away until it is given
    is_wide: bool = False
    is_list: bool = False
    table: Any = None  # the `PastedTable` that it takes
    pasted: Any = None  # how that table was read
    template: str = ""  # of an input that has an editor of its own; its value is JSON

    @property
    def is_folded(self) -> bool:
        return self.is_rare and not self.value
