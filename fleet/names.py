"""Finding wagons, models and components by what a person typed."""

import re
import unicodedata
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from stdnum import luhn

from fleet.models import Component, Wagon, WagonModel

CHECKED_LENGTHS = (8, 12)  # 1520 mm and European numbers
# What a spreadsheet makes of a number's digits.
SCIENTIFIC = re.compile(r"(\d)(?:[.,](\d+))?[eE]\+(\d\d?)", re.ASCII)
GROUPED = re.compile(r"\d{1,3}([.,]\d{3}){2,3}", re.ASCII)


def folded(name: str) -> str:
    """A name without its case and spacing. Done here, since the database may not fold Cyrillic."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def wagon_number(text: str) -> str:
    """A number as it is stored: digits alone, with the leading 0 that a spreadsheet drops. Others stay as typed."""
    digits = unicodedata.normalize("NFKC", text).strip()
    if (scientific := SCIENTIFIC.fullmatch(digits)) and len(scientific[2] or "") == int(scientific[3]):
        digits = scientific[1] + (scientific[2] or "")
    digits = re.sub(r"(?<=\d{7})[.,]0+$", "", digits)
    digits = re.sub(r"[.,]" if GROUPED.fullmatch(digits) else r"[\s\-‐-―]", "", digits)
    if digits.isascii() and digits.isdigit():
        if len(digits) in CHECKED_LENGTHS:
            return digits
        if len(digits) == 7 and luhn.is_valid(f"0{digits}"):
            return f"0{digits}"
    return text.strip()


def misspelling(number: str) -> str | None:
    """Why this cannot be a wagon's number, if it cannot."""
    if SCIENTIFIC.fullmatch(number):
        return _("%(number)s has lost digits in a spreadsheet. Format the column as text.") % {"number": number}
    if number.isascii() and number.isdigit() and len(number) in CHECKED_LENGTHS and not luhn.is_valid(number):
        return _("The check digit of %(number)s is wrong, so one of its digits is mistyped.") % {"number": number}
    return None


def unknown_wagon(number: str) -> str:
    return misspelling(number) or _("There is no wagon %(number)s. Add it to the wagons first.") % {"number": number}


def former_numbers(*texts: str) -> list[str]:
    """Return the numbers in these lists of them, as they are stored and without repeats."""
    numbers: list[str] = []
    for part in (part for text in texts for part in re.split(r"[;\n]|,(?!\d{3}(?:,\d{3})*\b|0+\b)", text)):
        is_list = re.fullmatch(r"\s*\d{7,12}(?:[\s/]+\d{7,12})+\s*", part)
        numbers += re.findall(r"\d+", part) if is_list else [part]
    return list(dict.fromkeys(filter(None, map(wagon_number, numbers))))


def former_text(number: str, *texts: str) -> str:
    """Return a wagon's former numbers as they are stored. Its present number is not one of them."""
    return ", ".join(each for each in former_numbers(*texts) if each != number)


def wagons_by_former_number() -> dict[str, int]:
    renumbered = Wagon.objects.exclude(former_number="").values_list("id", "former_number")
    return {number: pk for pk, text in renumbered for number in text.split(", ")}


def wagon_ids(numbers: Iterable[str]) -> dict[str, int]:
    """Return the wagons that have these numbers now, or else had them before."""
    wanted = set(numbers)
    ids = dict(Wagon.objects.filter(number__any=wanted).values_list("number", "id"))
    if len(ids) == len(wanted):
        return ids
    return {number: pk for number, pk in wagons_by_former_number().items() if number in wanted} | ids


def models_by_name() -> dict[str, WagonModel]:
    return {folded(model.name): model for model in WagonModel.objects.all()}


def components_by_name() -> dict[str, Component]:
    return {folded(name): each for each in Component.objects.all() for name in (each.name_uk, each.name) if name}


def find_wagon(text: str) -> Wagon:
    number = wagon_number(text)
    if wagon := Wagon.objects.select_related("model").filter(pk__in=wagon_ids([number]).values()).first():
        return wagon
    raise ValidationError(unknown_wagon(number))


def find_model(name: str) -> WagonModel:
    if model := models_by_name().get(folded(name)):
        return model
    raise ValidationError(_("There is no wagon model “%(name)s”.") % {"name": name})


def find_component(name: str) -> Component:
    if component := components_by_name().get(folded(name)):
        return component
    raise ValidationError(_("There is no component “%(name)s”.") % {"name": name})
