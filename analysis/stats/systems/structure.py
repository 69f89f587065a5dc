"""A reliability block diagram as a tree of groups, and its probability of working."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from analysis.stats.estimate import Floats

__all__ = ["Chances", "Element", "Group", "chances"]


class Chances(NamedTuple):
    """The probabilities of working and of having failed. Both are kept, so that the smaller keeps its precision."""

    working: Floats
    failed: Floats


class Lifetime(Protocol):
    """Anything that has a survival function and a distribution function."""

    def survival(self, ages: Floats) -> Floats: ...

    def failed(self, ages: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Element:
    """A block with its own life law."""

    life: Lifetime
    name: str = ""
    count: int = 1  # the number of identical parts that it stands for in its group

    def at(self, times: Floats) -> Chances:
        return Chances(self.life.survival(times), self.life.failed(times))


@dataclass(frozen=True, eq=False)
class Group:
    """A k-out-of-n group, which works while `needed` of its parts do: all of them in series, one in parallel."""

    needed: int
    parts: tuple["Element | Group", ...]
    name: str = ""
    count: int = 1

    @property
    def size(self) -> int:
        return sum(part.count for part in self.parts)


Node = Element | Group


def elements(node: Node, copies: int = 1) -> Iterator[tuple[Element, int]]:
    """Yield each element, with how many of it the whole system has."""
    if isinstance(node, Element):
        yield node, copies * node.count
    else:
        for part in node.parts:
            yield from elements(part, copies * node.count)


def chances(node: Node, of_element: Callable[[Element], Chances]) -> Chances:
    """Return the reliability of one copy of `node`, given that of each element from `of_element`.

    Elements are assumed to fail independently.

    Source: Barlow and Proschan, Statistical Theory of Reliability and Life Testing (1975).
    """
    if isinstance(node, Element):
        return of_element(node)
    parts = [each for part in node.parts for each in [chances(part, of_element)] * part.count]
    fatal = node.size - node.needed + 1
    if node.needed <= fatal:
        counts = count_chances(parts, node.needed, parts[0].working.size)
        return Chances(np.minimum(counts[-1], 1), np.minimum(counts[:-1].sum(axis=0), 1))
    counts = count_chances([(failed, working) for working, failed in parts], fatal, parts[0].working.size)
    return Chances(np.minimum(counts[:-1].sum(axis=0), 1), np.minimum(counts[-1], 1))


def count_chances(events: Sequence[tuple[Floats, Floats]], most: int, size: int) -> Floats:
    """Return a row for each number of the independent events that happen, the last for `most` or more."""
    counts = np.zeros((most + 1, size))
    counts[0] = 1
    for seen, (happens, does_not) in enumerate(events):
        top = min(seen + 1, most)
        moved = counts[:top] * happens
        counts[:top] *= does_not
        counts[1 : top + 1] += moved
    return counts


def in_parallel(one: Chances, copies: int) -> Chances:
    """Return the reliability of so many independent copies in parallel."""
    return Chances(np.minimum(one.working * sum(one.failed**each for each in range(copies)), 1), one.failed**copies)
