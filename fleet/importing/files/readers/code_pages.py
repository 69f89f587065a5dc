"""Telling the code page of text that does not name it."""

import re

from fleet.notation.letters import in_one_alphabet

CODE_PAGES = ("windows-1251", "cp866", "koi8-u", "windows-1252")  # a tie goes to the first
LETTERS = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
SAMPLE_BYTES = 100_000
COMMON_LETTERS = frozenset("оаеиінтрсвлкудмп")
CYRILLIC_WORD = re.compile(r"[А-ЯЁЄІЇҐ]?[а-яёєіїґ]+|[А-ЯЁЄІЇҐ]+")
ACCENTED_WORD = re.compile(r"(?=.*[a-zA-Z])[a-zA-ZÀ-ÖØ-öø-ÿ]+")


def sample_of(data: bytes) -> bytes:
    """Return the first words of `data` that are not ASCII."""
    start = re.search(rb"[\x80-\xff]", data)
    part = data[max(0, start.start() - 40) :][: 20 * SAMPLE_BYTES] if start else b""
    return b" ".join(word for word in LETTERS.findall(part) if not word.isascii())[:SAMPLE_BYTES]


def likeliest_code_page(sample: bytes) -> str:
    return max(CODE_PAGES, key=lambda page: _likeness(in_one_alphabet(sample.decode(page, "replace"))))


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _likeness(text: str) -> float:
    """How much the non-ASCII parts of `text` look like words. A wrong code page gives odd letters and cases."""
    score = 0.0
    for word in text.split():
        if CYRILLIC_WORD.fullmatch(word):
            weight = 0.8 if word.isupper() else 1
            score += weight * sum(1 if letter in COMMON_LETTERS else 0.3 for letter in word.lower())
        elif ACCENTED_WORD.fullmatch(word) and 2 * (accents := sum(not c.isascii() for c in word)) <= len(word):
            score += accents
    return score
