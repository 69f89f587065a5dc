"""A card's three columns of fault codes."""

from django.utils.translation import gettext as _

from fleet.batch import Batch, Fault
from fleet.models.cards import CODE_FIELDS
from fleet.notation.codes import SeveralCodes


def arrange_codes(cards: Batch) -> list[Fault]:
    """Give each code a column of its own, and blank a second or third code of 0."""
    for name in CODE_FIELDS[1:]:
        if zeros := {code for code in set(cards[name]) if code and not code.strip("0")}:
            cards.columns[name] = ["" if code in zeros else code for code in cards[name]]
    shared = {
        index
        for name in CODE_FIELDS
        if SeveralCodes in set(map(type, cards[name]))
        for index, code in enumerate(cards[name])
        if isinstance(code, SeveralCodes)
    }
    if not shared:
        return []
    columns, faults = [list(cards.cells(name)) for name in CODE_FIELDS], []
    for index in sorted(shared):
        cells = [column[index] for column in columns if column[index]]
        first, *rest = (code for cell in cells for code in (cell.codes if isinstance(cell, SeveralCodes) else [cell]))
        codes = list(dict.fromkeys([first, *(code for code in rest if code.strip("0"))]))
        if len(codes) > len(columns):
            faults.append(Fault(index, "fault_code", _("A card holds at most three fault codes.")))
        for at, column in enumerate(columns):
            column[index] = codes[at] if at < len(codes) else column[index] and ""
    cards.columns |= dict(zip(CODE_FIELDS, columns, strict=True))
    return faults
