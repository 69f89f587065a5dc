"""Cutting the answer out of a rendered page: its sentence, charts, tables and method, without controls or links."""

from html import escape
from html.parser import HTMLParser

VOID_TAGS = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
DROPPED_TAGS = {"button", "dialog", "form", "h1", "input", "label", "nav", "select", "template", "textarea"}
DROPPED_CLASSES = {"actions", "bar", "inputs", "links", "on-screen", "origin"}


def answer_of(page: str) -> str:
    """A link becomes its text, because it would lead to the records of another day."""
    parser = _Cutter(convert_charrefs=False)
    parser.feed(page[page.index("<main") : page.rindex("</main>")])
    parser.close()
    return "".join(parser.kept)


class _Cutter(HTMLParser):
    def reset(self) -> None:
        super().reset()
        self.kept: list[str] = []
        self.open: list[tuple[str, int, bool]] = []  # each element's tag, its index in `kept`, and whether it goes

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        is_code = tag == "script" and given.get("type") != "application/json"
        goes = is_code or tag in DROPPED_TAGS or not DROPPED_CLASSES.isdisjoint(given.get("class", "").split())
        if tag == "div" and "bar" in given.get("class", "").split() and self.open[-1][0] == "details":
            self.open[-1] = (*self.open[-1][:2], True)  # a fold of controls goes with them
        self.open.append((tag, len(self.kept), goes))
        if tag not in ("a", "main"):
            # Two answers may stand on one page, where ids would repeat.
            written = "".join(f' {name}="{escape(value)}"' for name, value in given.items() if name != "id")
            self.kept.append(f"<{tag}{written}>")
        if tag in VOID_TAGS:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        while any(tag == each[0] for each in self.open):
            closed, start, goes = self.open.pop()
            if goes:
                del self.kept[start:]
            elif closed not in ("a", *VOID_TAGS):
                self.kept.append(f"</{closed}>")
            if closed == tag:
                return

    def handle_data(self, data: str) -> None:
        self.kept.append(data)

    def handle_entityref(self, name: str) -> None:
        self.kept.append(f"&{name};")

    def handle_charref(self, name: str) -> None:
        self.kept.append(f"&#{name};")
