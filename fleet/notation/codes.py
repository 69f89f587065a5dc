"""Fault codes as people write them: with a leading zero, with the fault's name, or several in one cell."""

import re

WHOLE_NUMBER = re.compile(r"^(\d+)[.,]0$")  # a code that a data frame took for a number
# A code of the railway's classifier has three digits. Three digits before a unit belong to a fault's name.
END = r"(?!\d| ?(?:мм|mm|км|km)\b)"
CODE = rf"0{{0,3}}(\d{{3}}){END}"
NAME = r"(?:\s*[-–—:.]\s*|\s+)\(?[^\W\d]{3}"
ONE_CODE = re.compile(rf"{CODE}(?:{NAME}.*)?|[^\W\d]{{3}}.*\({CODE}\)", re.DOTALL)
BETWEEN_CODES = re.compile(rf"(?:\s*[,;/+\n]\s*|(?<=\d{{3}})(?:[ .]| (?:і|и|та|and) ))(?=0{{0,3}}\d{{3}}{END})")
LISTED_NUMBERS = re.compile(r"\d+(?:(?:, | ?; ?)\d+)+", re.ASCII)


class SeveralCodes(str):
    """Codes that were written together, joined by commas. A card gives each a column of its own."""

    __slots__ = ()

    @property
    def codes(self) -> list[str]:
        return self.split(", ")


def without_fraction(text: str) -> str:
    """Return an identifier without the ".0" that a program added to it."""
    return WHOLE_NUMBER.sub(r"\1", text) if text[-2:-1] in ".," else text


def read_codes(text: str) -> list[str]:
    """Return the codes in `text`. Text that is not written like the classifier's codes is one code, as it stands."""
    text = without_fraction(text.strip())
    if len(text) <= 1000:
        matches = [ONE_CODE.fullmatch(part) for part in BETWEEN_CODES.split(text.rstrip(",;"))]
        if all(matches):
            return [match[1] or match[2] for match in matches if match]
        if LISTED_NUMBERS.fullmatch(text):
            return re.findall(r"\d+", text)
    return [text]
