"""The block diagram of a system: a path from left to right is a way for it to work."""

import textwrap
from dataclasses import dataclass, field
from functools import lru_cache

from django.utils.translation import gettext as _

from analysis.stats.systems.standby import Standby
from analysis.stats.systems.structure import Element, Group, Node

BOX_WIDTH, BOX_HEIGHT, GAP, HEAD, LINE = 92, 66, 10, 18, 13
LINE_LETTERS, LETTER_WIDTH = 13, 7
MOST_DRAWN_COPIES = 3


@dataclass(frozen=True)
class Box:
    x: int
    y: int
    width: int
    height: int
    kind: str  # "element", "limiting" or "frame"
    title: str


@dataclass(frozen=True)
class Label:
    x: int
    y: int
    text: str
    kind: str = ""


@dataclass
class Diagram:
    """A block diagram in pixels. Each part is drawn from its left edge and the height of its wire."""

    width: int
    height: int
    limiting: set[Element]
    captions: dict[Element, str]
    boxes: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    wires: list[str] = field(default_factory=list)

    def draw(self, node: Node, x: int, y: int, times: int) -> None:
        width, height = _size(node, times)
        if isinstance(node, Element):
            self._element(node, x, y, times)
            return
        if head := _head(node, times):
            self.boxes.append(Box(x, y - height // 2, width, height, "frame", head))
            self.labels.append(Label(x + width // 2, y - height // 2 + LINE, head, "quiet"))
        inner_width, inner_height = _inner_size(node)
        left = x + (width - inner_width) // 2
        self.wires += [f"M{x} {y}H{left}", f"M{left + inner_width} {y}H{x + width}"]
        if _is_series(node):
            self._series(node, left, y)
        else:
            self._branches(node, left, y - inner_height // 2, inner_width, y)

    def _series(self, group: Group, x: int, y: int) -> None:
        for place, (part, times) in enumerate(_drawn(group)):
            if place:
                self.wires.append(f"M{x - GAP} {y}H{x}")
            self.draw(part, x, y, times)
            x += _size(part, times)[0] + GAP

    def _branches(self, group: Group, x: int, top: int, width: int, y: int) -> None:
        for part, times in _drawn(group):
            own_width, own_height = _size(part, times)
            left, level = x + (width - own_width) // 2, top + own_height // 2
            self.wires += [f"M{x} {y}V{level}H{left}", f"M{left + own_width} {level}H{x + width}V{y}"]
            self.draw(part, left, level, times)
            top += own_height + GAP

    def _element(self, element: Element, x: int, y: int, times: int) -> None:
        kind, life = "limiting" if element in self.limiting else "element", element.life
        self.boxes.append(Box(x, y - BOX_HEIGHT // 2, BOX_WIDTH, BOX_HEIGHT, kind, element.name))
        lines = textwrap.wrap(element.name, LINE_LETTERS, max_lines=2, placeholder="…")
        numbers = [f"{life.working} + {life.spares}"] if isinstance(life, Standby) else []
        if times > 1:
            numbers.append(f"×{times}")
        details = [", ".join(numbers), self.captions[element]] if numbers else [self.captions[element]]
        top = y + 4 - LINE * (len(lines + details) - 1) // 2
        for place, text in enumerate(lines + details):
            self.labels.append(
                Label(x + BOX_WIDTH // 2, top + LINE * place, text, "" if place < len(lines) else "quiet")
            )


def block_diagram(root: Node, limiting: set[Element], captions: dict[Element, str]) -> Diagram:
    width, height = _size(root, 1)
    diagram, y = Diagram(width + 2 * GAP, height + 2, limiting, captions), height // 2 + 1
    diagram.wires += [f"M0 {y}H{GAP}", f"M{GAP + width} {y}h{GAP}"]
    diagram.draw(root, GAP, y, 1)
    return diagram


def _is_series(group: Group) -> bool:
    return group.needed == group.size


def _drawn(group: Group) -> list[tuple[Node, int]]:
    """Return each drawn part, with how many it stands for. A few like elements side by side are each drawn."""
    drawn: list[tuple[Node, int]] = []
    for part in group.parts:
        each = not _is_series(group) and isinstance(part, Element) and part.count <= MOST_DRAWN_COPIES
        drawn += [(part, 1)] * part.count if each else [(part, part.count)]
    return drawn


def _head(group: Group, times: int) -> str:
    """What the wires alone would not say."""
    plain = _is_series(group) or (group.needed == 1 and len(_drawn(group)) == group.size)
    rule = "" if plain else _("%(needed)s of %(count)s") % {"needed": group.needed, "count": group.size}
    title = " ".join(filter(None, [group.name, f"×{times}" * (times > 1)]))
    return ": ".join(filter(None, [title, rule]))


def _inner_size(group: Group) -> tuple[int, int]:
    widths, heights = zip(*(_size(part, times) for part, times in _drawn(group)), strict=True)
    gaps = GAP * (len(widths) - 1)
    return (sum(widths) + gaps, max(heights)) if _is_series(group) else (max(widths) + 2 * GAP, sum(heights) + gaps)


@lru_cache(maxsize=1024)  # else it would be found anew at each level above
def _size(node: Node, times: int) -> tuple[int, int]:
    if isinstance(node, Element):
        return BOX_WIDTH, BOX_HEIGHT
    (width, height), head = _inner_size(node), _head(node, times)
    return (max(width + 2 * GAP, LETTER_WIDTH * len(head) // 2 * 2), height + 2 * HEAD) if head else (width, height)
