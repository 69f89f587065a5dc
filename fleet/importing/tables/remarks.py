"""Rows of a table that are no records: blank ones, totals, repeated headings, subheadings and signatures.

A row that may be a record is never taken for one of these: it stays, to be stored or reported as faulty.
"""

import math
import re
from itertools import compress, count

from django.db import models
from django.utils.translation import gettext as _

from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Report, RowError, UnreadableFileError
from fleet.importing.tables.clues import is_day
from fleet.importing.tables.headings import Vocabulary
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import fields_of
from fleet.importing.tables.table import LIKE_A_WAGON
from fleet.notation.letters import in_one_alphabet
from fleet.notation.listing import listing
from fleet.notation.months import written_month
from fleet.notation.numbers import MARKS, read_with
from fleet.notation.values import NUMERIC

TOTAL = re.compile(
    r"\W*(?:(?:grand |sub-?)?totals?|sum|average|count|разом|всього|усього|загалом|підсум\w+|сума|середн[єя]|кількість"
    r"|загальн\w+ (?:сума|підсумок)|итого?|общий итог|всего|сумма|среднее|количество)\b",
    re.IGNORECASE,
)
SIGNATURE = re.compile(
    r"___|\bм\.\s?п\.|^\W*(?:начальник|нач\.|заступник|заместитель|зам\.|директор|керівник|руководитель|головн\w+|главн\w+"
    r"|старш\w+|провідн\w+|ведущ\w+|інженер|инженер|майстер|мастер|технолог|бухгалтер|виконавець|исполнитель|вик\.|исп\."
    r"|відповідальн\w+|ответственн\w+|скла[вд]\w*|составил\w*|перевіри\w+|проверил\w*|підпис\w*|подпис\w+|затвердж\w+"
    r"|утвержд\w+|погоджено|согласовано|сформ\w+|дата|примітк\w+|примечани\w+|сторінка|страница|стор\.|стр\.|тел\."
    r"|signed|signature|prepared|approved|checked|compiled|generated|printed|chief|head|manager|engineer|notes?|page"
    r"|date)(?!\w)",
    re.IGNORECASE,
)
COUNT = re.compile(r"\d+(?: \D+)?|.*:.*")
PLAIN_IDENTIFIER = re.compile(r"\S*\d[\d\s.,-]*\S*")


def drop_remarks(layout: Layout, vocabulary: Vocabulary, report: Report) -> list[RowError]:
    """Take such rows out of the table, and give the faults of those that do not fit its columns."""
    table = layout.table
    judge = _Judge(layout, vocabulary)
    anchors = table.cells[judge.anchor]
    odd = {cell for cell in set(anchors) if not PLAIN_IDENTIFIER.fullmatch(text := text_of(cell)) or len(text) < 5}
    blank, remarks = set(), set()
    indexes = set(compress(count(), map(odd.__contains__, anchors))) if odd else set()
    # A careless total adds up the wagons' numbers too.
    if layout.kind.dated_by and (totals := {cell for cell in set(table.cells[0]) if TOTAL.match(text_of(cell))}):
        indexes.update(compress(count(), map(totals.__contains__, table.cells[0])))
    for index in sorted(indexes):
        row = [text_of(cell) for cell in table.row(index) + table.overflow.get(table.rows[index], [])]
        if not "".join(row).strip("-–— "):
            blank.add(index)
        elif judge.is_remark(row, index):
            remarks.add(index)
    if remarks:
        message = _("Rows of totals, signatures or headings were passed over: %(rows)s.")
        rows = [f"{table.rows[index]} ({_first_words(table.row(index))})" for index in sorted(remarks)[:11]]
        report.note("rows_passed_over", message % {"rows": listing(rows)})
    table.drop(blank | remarks)
    if not table.rows:
        report.note("no_rows", _("The file has headings, but no rows under them."))
    return _misfits(layout)


def _first_words(row: list[Cell]) -> str:
    return text_of(next(filter(None, row), ""))[:30]


def _misfits(layout: Layout) -> list[RowError]:
    table = layout.table
    if not table.sheet.separator:
        return []
    message = _("This row has more cells than there are headings. Put quotes around a value that holds “%(mark)s”.")
    message %= {"mark": table.sheet.separator}
    errors = [RowError(row, None, message) for row in table.rows if row in table.overflow] if table.overflow else []
    # Some programs leave out blank cells at a row's end. If only the last row lacks some, the file was cut.
    short = set(table.short_rows)
    if short and len(table.rows) > 1 and short.intersection(table.rows) == {table.rows[-1]}:
        message = _("The last row has fewer cells than the others, so the file may be cut off.")
        errors.append(RowError(table.rows[-1], None, message))
    return errors


class _Judge:
    def __init__(self, layout: Layout, vocabulary: Vocabulary) -> None:
        self.layout, self.table, self.kind, self.vocabulary = layout, layout.table, layout.kind, vocabulary
        self.indexes, fields = layout.indexes, fields_of(layout.kind)
        first = self.kind.required[0]
        self.anchor = next(
            self.indexes[each] for each in (first, *self.kind.alternatives.get(first, ())) if each in self.indexes
        )
        needed = [
            each for column in self.kind.required[1:] for each in (column, *self.kind.alternatives.get(column, ()))
        ]
        self.others = [self.indexes[column] for column in needed if column in self.indexes]
        self.dated = [at for column, at in self.indexes.items() if isinstance(fields[column], models.DateField)]
        self.numeric = [at for column, at in self.indexes.items() if isinstance(fields[column], NUMERIC)]
        self.last_record = next((at for at in reversed(range(len(self.table.rows))) if self._is_whole(at)), -1)
        self.signed = False

    def is_remark(self, row: list[str], index: int) -> bool:
        filled = [at for at, cell in enumerate(row) if cell]
        first = in_one_alphabet(row[filled[0]])
        if self._repeats_headings(row, filled) or self._numbers_columns(row, filled, index):
            return True
        dated = any(is_day(row[at]) or written_month(row[at]) for at in self.dated)
        if not self.others:  # a list of names, in which any words may be a record
            return self._ends_a_list(row, first, index)
        if not dated and self.vocabulary.known(row) > 1 and not self._is_whole(index):
            self._refuse_second_table(index)
        if any(TOTAL.match(in_one_alphabet(row[at])) for at in filled[:2]):
            if self.kind.dated_by:
                return not dated
            return not self._is_whole(index) or any(COUNT.fullmatch(row[at]) for at in (self.anchor, *self.others))
        if len(filled) == 1 and re.search(r"[^\W\d]{3}", first) and self._is_subheading(filled[0], first):
            return True
        if index > self.last_record and not any(map(LIKE_A_WAGON.fullmatch, row)):
            self.signed = self.signed or any(SIGNATURE.search(row[at]) for at in filled)
            return self.signed or self._adds_up(row, filled, index)
        return False

    def _is_subheading(self, at: int, text: str) -> bool:
        """Words alone at a row's start. Further on they may be a second component of the card above, or a unit."""
        return at <= min(self.indexes.values()) or at == self.anchor or bool(SIGNATURE.search(text))

    def _is_whole(self, index: int) -> bool:
        row = [text_of(cell) for cell in self.table.row(index)]
        if not row[self.anchor] or not all(row[at] for at in self.others):
            return False
        if not PLAIN_IDENTIFIER.fullmatch(row[self.anchor]) and any(map(SIGNATURE.search, row)):
            return False
        if self.kind.dated_by:
            return any(any(map(str.isdigit, row[at])) for at in self.dated)
        return not self.others or self.vocabulary.known(row) < 2

    def _ends_a_list(self, row: list[str], first: str, index: int) -> bool:
        if self.kind.required == ["code"] and " " in row[self.anchor] and not any(row[self.anchor + 1 :]):
            return True  # a section of the classifier
        words = [cell for cell in row if re.search(r"[^\W\d]", cell)]
        last = not any(self.table.cells[self.anchor][index + 1 : index + 2])
        alone = last and len(words) == 1 and (not row[self.anchor] or sum(map(bool, row)) > 1)
        return bool(TOTAL.match(first) and (alone or ":" in first)) or "___" in "".join(row)

    def _repeats_headings(self, row: list[str], filled: list[int]) -> bool:
        return any(
            all(at < len(headings) and row[at].casefold() == headings[at].casefold() for at in filled)
            and len(filled) == sum(map(bool, headings))
            for headings in self.table.heading_rows
        )

    def _numbers_columns(self, row: list[str], filled: list[int], index: int) -> bool:
        """Printed forms number their columns 1, 2, 3 under the headings."""
        return len(filled) > 1 + (index > 0) and [row[at] for at in filled] == [str(n + 1) for n in range(len(filled))]

    def _adds_up(self, row: list[str], filled: list[int], index: int) -> bool:
        """A total with no word beside it."""
        if not set(filled) <= set(self.numeric) or index != self.last_record + 1:
            return False
        for mark in MARKS:
            column = self.table.cells[filled[-1]][: index + 1]
            *terms, total = (cell if isinstance(cell, float) else float(read_with(cell, mark) or 0) for cell in column)
            if total and math.isclose(sum(terms), total, abs_tol=0.51):
                return True
        return False

    def _refuse_second_table(self, index: int) -> None:
        message = _("Another table, with other headings, begins in this row. Put it on a sheet of its own.")
        raise UnreadableFileError(RowError(self.table.rows[index], None, message))
