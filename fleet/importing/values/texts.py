"""Cells of text: which are blank, and how identifiers and fault codes are read. Forms and the API read text so too."""

import re
from collections.abc import Callable, Iterable

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet.declaration import Field
from fleet.models import FailureCard, FaultCode
from fleet.models.cards import CODE_FIELDS
from fleet.notation.blanks import DASHES, DITTO_MARKS, NO_NUMBER, NO_VALUE
from fleet.notation.codes import SeveralCodes, read_codes, without_fraction

DOCUMENT_NUMBERS = ("card_no", "document_no", "return_document_no")
ZEROS = frozenset({"0", "0.0", "0,0"})
FORMULA_ERROR = re.compile(r"#(?:[A-ZА-ЯІ/0]{3,10}[!?]|N/A|Н/Д)")


def blanks_of(field: Field) -> frozenset[str]:
    """Return the texts that stand for no value in this field."""
    if field.name in DOCUMENT_NUMBERS:
        return NO_NUMBER
    if field.name in (*CODE_FIELDS, "number"):
        return NO_VALUE
    if field.name == "former_number" or str(field.name).endswith("norm_km"):
        return NO_VALUE | ZEROS
    return DASHES if isinstance(field, models.CharField) and not field.choices else NO_VALUE


def refuse_non_value(text: str) -> None:
    """Raise ValidationError for what only a spreadsheet gives a meaning: a formula's error, or a ditto mark."""
    if text[:1] == "#" and FORMULA_ERROR.fullmatch(text):
        raise ValidationError(_("The formula in this cell gives the error %(text)s.") % {"text": text})
    if text in DITTO_MARKS:
        raise ValidationError(_("This ditto mark has no value above it to repeat."))


def text_reader(field: Field, texts: Iterable[str]) -> Callable[[str], str]:
    """Return the function that reads each of `texts` for a field of text."""
    if field.name in CODE_FIELDS:
        return _code_reader(texts)
    if field.name == "code":
        return _listed_code
    return without_fraction if field.name in (*DOCUMENT_NUMBERS, "repair_type") else str


def _listed_code(text: str) -> str:
    """The office's list of codes keeps their leading zeros, and drops only a name beside the code."""
    codes = read_codes(text)
    return codes[0] if len(codes) == 1 and not text.isdigit() else without_fraction(text)


def _code_reader(texts: Iterable[str]) -> Callable[[str], str]:
    """A code that the office's list has, or that stored cards bear, stays as it is written."""
    read = {text: read_codes(text) for text in texts}
    altered = {text for text, codes in read.items() if codes != [without_fraction(text)]}
    known = set()
    if altered:
        cards = FailureCard.objects.filter(fault_code__any=altered)
        known = set(FaultCode.objects.filter(code__any=altered).values_list("code", flat=True))
        known |= set(cards.values_list("fault_code", flat=True).distinct())

    def code_of(text: str) -> str:
        codes = [text] if text in known else read[text]
        return codes[0] if len(codes) == 1 else SeveralCodes(", ".join(codes))

    return code_of
