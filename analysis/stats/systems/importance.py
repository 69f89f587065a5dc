"""How much each element matters to its system, at one time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.stats.systems.structure import Chances, Element, Node, chances, count_chances, elements

__all__ = ["Importance", "importances"]

EQUAL = 1e-6


@dataclass(frozen=True)
class Importance:
    """The importance measures of one element."""

    name: str
    count: int  # in the whole system
    reliability: float  # of one
    birnbaum: float  # the chance that the system works if this one does, and fails if it fails
    system_if_perfect: float  # the system's reliability, were none of these ever to fail
    share: float | None  # of the system's chance of failing, which that would remove
    limiting: bool  # whether no other element's share is larger


def importances(root: Node, time: float) -> list[Importance]:
    """Return the Birnbaum importance and the improvement potential of each element of the system `root` at `time`.

    They come in the order of `elements`. Elements are assumed to fail independently.

    Source: Birnbaum (1969), On the importance of different components in a multicomponent system.
    """
    counts = dict(elements(root))
    own = {element: element.at(np.array([time])) for element in counts}
    places = {element: place for place, element in enumerate(counts)}

    def perfect_in_turn(element: Element) -> Chances:
        perfect = np.arange(len(counts) + 1) == places[element]  # in the last case, none is
        return Chances(np.where(perfect, 1, own[element].working), np.where(perfect, 0, own[element].failed))

    working, failed = chances(root, perfect_in_turn)
    gains = np.maximum(failed[-1] - failed if failed[-1] < 0.5 else working - working[-1], 0)
    birnbaum = dict(_decisive(root, own, 1.0))
    return [
        Importance(
            element.name,
            counts[element],
            float(own[element].working[0]),
            birnbaum[element],
            float(working[place]),
            min(float(gains[place] / failed[-1]), 1.0) if failed[-1] else None,
            bool(0 < gains[place] >= gains.max() * (1 - EQUAL)),
        )
        for element, place in places.items()
    ]


def _decisive(node: Node, own: dict[Element, Chances], chance: float) -> Iterator[tuple[Element, float]]:
    """Yield each element's probability of deciding the system, given the node's own `chance` of that.

    A part decides its group if the other parts are just one short of what the group needs.
    """
    if isinstance(node, Element):
        yield node, chance
        return
    each = {part: chances(part, own.__getitem__) for part in node.parts}
    for part in node.parts:
        others = [one for other in node.parts for one in [each[other]] * (other.count - (other is part))]
        yield from _decisive(part, own, chance * float(count_chances(others, node.needed, 1)[node.needed - 1, 0]))
