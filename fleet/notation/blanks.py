"""What people and programs write where they have no value, or the same value as above."""

import re

from fleet.notation.dates import LONGEST, day_and_time, written_day

DASHES = frozenset({"", "-", "–", "—", "−", "--", "---"})
NO_VALUE = DASHES | {
    each
    for word in ("n/a", "na", "null", "none", "nan", "н/д", "немає даних", "нет данных")
    for each in (word, word.upper(), word.capitalize())
}
NO_NUMBER = DASHES | {"б/н", "Б/Н", "б/н.", "б.н.", "бн", "n/a", "N/A", "NULL"}
DITTO_MARKS = frozenset(
    {
        f"{dash}{gap}{mark}{gap}{dash}"
        for dash in ("", "-", "--", "–", "—")
        for gap in ("", " ")
        for mark in ("//", "||", '"', "''", "«", "»", "”", "“", "„", "〃")
    }
    | {
        case(word)
        for word in ("те саме", "те ж", "те ж саме", "то же", "тоже", "ditto")
        for case in (str, str.capitalize, str.upper)
    }
)
# An empty input mask, zeros, and a workbook's days 0 and 1, which its reader gives as lengths of time.
EMPTY_MASK = re.compile(r"[0\s._/:-]*|24:00:00|NaT")
# The first or the last day that a spreadsheet, 1C, Delphi or a database can hold, as (year, month, day).
PLACEHOLDERS = frozenset(
    {(1, 1, 1), (100, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 0), (1900, 1, 1)}
    | {(year, *day) for year in (2099, 2100, 2999, 3000, 3999, 4000, 9999) for day in ((1, 1), (12, 31))}
)


def is_no_date(text: str) -> bool:
    """Return whether `text` is what a program writes for a missing date, such as 01.01.1900 or 00.00.0000."""
    if len(text) > LONGEST:
        return False
    if EMPTY_MASK.fullmatch(text):
        return True
    if not (day := written_day(day_and_time(text)[0])) or max(map(len, day.numbers)) < 4:
        return False
    first, second, third = map(int, day.numbers)
    return bool(
        PLACEHOLDERS
        & ({(first, second, third)} if day.order == "ymd" else {(third, second, first), (third, first, second)})
    )
