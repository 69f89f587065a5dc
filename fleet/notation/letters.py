"""Latin and Cyrillic letters that look the same, and get mixed when a keyboard is in the wrong layout."""

import re
import unicodedata

LATIN, CYRILLIC = "aceiopxykABCEHIKMOPTXY", "асеіорхукАВСЕНІКМОРТХУ"
TO_CYRILLIC, TO_LATIN = str.maketrans(LATIN, CYRILLIC), str.maketrans(CYRILLIC, LATIN)
SAME_LOOK = str.maketrans(LATIN.lower() + "’ʼ`", CYRILLIC.lower() + "'''")
WORD = re.compile(r"[^\W\d_]+")


def look(text: str) -> str:
    """Equal for texts that look the same, whatever their case, spacing and alphabet. For comparing, not showing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(SAME_LOOK).split())


def in_one_alphabet(text: str) -> str:
    """`text` with each word that mixes the two alphabets written in one of them."""
    return WORD.sub(lambda word: _mended(word[0]), text)


def _mended(word: str) -> str:
    latin = [letter for letter in word if letter.isascii()]
    if len(latin) in (0, len(word)):
        return word
    if all(letter in LATIN for letter in latin):
        return word.translate(TO_CYRILLIC)
    return word.translate(TO_LATIN) if word.translate(TO_LATIN).isascii() else word


def in_any_case(text: str) -> str:
    """Return a pattern for the text with each letter in both cases, since the database may fold Latin letters alone."""
    cases = ({each, *(other for other in (each.lower(), each.upper()) if len(other) == 1)} for each in text)
    return "".join(f"[{''.join(sorted(each))}]" if len(each) > 1 else re.escape(*each) for each in cases)
