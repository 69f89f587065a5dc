"""A column of fault codes."""

from collections.abc import Callable, Iterable

from fleet.models import FailureCard, FaultCode
from fleet.notation.codes import read_codes, without_fraction


class SeveralCodes(str):
    """A cell that holds more than one code."""

    __slots__ = ()

    @property
    def codes(self) -> list[str]:
        return self.split(", ")


def code_reader(texts: Iterable[str]) -> Callable[[str], str]:
    """A code that the office's list has, or that stored cards bear, stays as it is written."""
    read = {text: read_codes(text) for text in texts}
    altered = {text for text, codes in read.items() if codes != [without_fraction(text)]}
    kept = set()
    if altered:
        kept = set(FaultCode.objects.filter(code__any=altered).values_list("code", flat=True))
        kept |= set(FailureCard.objects.filter(fault_code__any=altered).values_list("fault_code", flat=True).distinct())

    def code_of(text: str) -> str:
        codes = [text] if text in kept else read[text]
        return codes[0] if len(codes) == 1 else SeveralCodes(", ".join(codes))

    return code_of
