"""Keeping text from being run as a formula when a spreadsheet opens a CSV file.

Such text is written with an apostrophe before it, and import takes that apostrophe off. Text that already looks
guarded gets one more, so every text comes back as it was.
"""

import re

LIKE_A_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def guarded(text: str) -> str:
    return f"'{text}" if LIKE_A_FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and LIKE_A_FORMULA.match(text) else text
