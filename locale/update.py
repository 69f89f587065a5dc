"""Bring the Ukrainian catalogue in line with the strings marked in the source: `python locale/update.py`.

Django's own makemessages needs the gettext programs; this needs only Babel.
"""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "locale" / "uk" / "LC_MESSAGES" / "django.po"
KEYWORDS = {**DEFAULT_KEYWORDS, "gettext_lazy": None}

UNMARKED = (
    *("gondola", "tank wagon", "hopper", "covered wagon"),  # the simulated models' kinds, which the database holds
    *("This field is required.", "Your password can’t be entirely numeric."),  # Django's own Ukrainian has slips
    *("%s KB", "%s MB", "%s GB"),  # and bits for bytes
)


def marked_strings() -> Iterator[str]:
    yield from UNMARKED
    for folder in ("relsite", "fleet", "analysis", "templates"):
        for path in sorted([*(ROOT / folder).rglob("*.py"), *(ROOT / folder).rglob("*.html")]):
            source = path.read_text(encoding="utf-8")
            if path.suffix == ".html":
                source = "\n".join(line.strip() for line in templatize(source).splitlines())
                yield from (str(found[1]) for found in extract("python", io.BytesIO(source.encode()), KEYWORDS))
            else:
                yield from marked_in_python(source)


def marked_in_python(source: str) -> Iterator[str]:
    """By the syntax tree, since Babel misses some calls inside f-strings."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=[ast.Constant(value=str(text)), *_]):
                if name in KEYWORDS:
                    yield text


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file)


def main() -> None:
    catalogue, marked = read_catalogue(), dict.fromkeys(marked_strings())
    for unused in [message.id for message in catalogue if message.id and message.id not in marked]:
        del catalogue[unused]
    for text in marked:
        if text not in catalogue:
            catalogue.add(text)
            print(f"To translate: {text}")
    with CATALOGUE.open("wb") as file:
        write_po(file, catalogue, width=120, sort_output=True)


if __name__ == "__main__":
    main()
