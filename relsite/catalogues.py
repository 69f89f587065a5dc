"""Compiling the translation catalogues, with Babel since users have no msgfmt."""

import hashlib
import os
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po


def compile_catalogues(sources: Path, target: Path) -> None:
    """Compile each .po file under `sources` to the same place under `target`, unless that was done."""
    for source in sources.glob("*/LC_MESSAGES/*.po"):
        compiled = target / source.relative_to(sources).with_suffix(".mo")
        mark = compiled.with_suffix(".source")
        digest = hashlib.sha256(source.read_bytes()).hexdigest()
        if compiled.exists() and mark.exists() and mark.read_text() == digest:
            continue
        compiled.parent.mkdir(parents=True, exist_ok=True)
        draft = compiled.with_suffix(f".{os.getpid()}")
        with source.open("rb") as text, draft.open("wb") as binary:
            write_mo(binary, read_po(text))
        draft.replace(compiled)
        mark.write_text(digest)
