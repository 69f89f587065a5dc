import pytest
from django.core.exceptions import ValidationError

from analysis.calculators.mechanism.pasting import MOST_ROWS, Column, PastedTable, read_list

LIVES = PastedTable(
    "table",
    "",
    (Column("ages", "Age", required=True), Column("failed", "Failed", flags=True), Column("counts", "Count", blank=1)),
)
UNITS = PastedTable(
    "units",
    "",
    (Column("entry", "Entry", blank=0), Column("exit", "Exit", required=True), Column("ages", "Ages", repeats=True)),
    each_row=dict,
)
TWO = {"ages": [1200.5, 1.25], "failed": [True, False]}


@pytest.mark.parametrize(
    ("text", "inputs"),
    [
        ("Пробіг, км\tСтан\r\n1\u00a0200,5\tтак\r\n\r\n1,250\tні\r\n", TWO),
        ("1,200.5; 1\n1.250; 0", TWO),
        ("1200.5 F\n1.25 S", TWO),
        ("1200.5, 1\n1.25, 0", TWO),
        ("Failed;Ages\n1;1200.5\n0;1.25", TWO),
        ("Run\tCount, pcs\n5\t1\n6\t", {"ages": [5, 6], "counts": [1, 1]}),
        ("5;;3\n6;;4", {"ages": [5, 6], "counts": [3, 4]}),
        ("Run in km\n120 000\n95 500", {"ages": [120_000, 95_500]}),
    ],
)
def test_a_table_is_read_however_it_was_written(text, inputs):
    assert LIVES.read(text).inputs == inputs


def test_the_last_column_may_take_the_rest_of_a_row():
    units = [{"entry": 0, "exit": 900, "ages": [410, 700]}, {"entry": 300, "exit": 500, "ages": []}]
    assert UNITS.read("\t900\t410\t700\n300\t500\t\t").inputs == {"units": units}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Age\n5\n6o", "Row 3: “6o” is not a number."),
        ("5o\n6", "Row 1: “5o” is not a number."),
        ("5;1\n6;", "Row 2: “Failed” is empty."),
        ("5;2", "takes 1 for yes or 0 for no"),
        ("5;1;1;1", "more cells"),
        ("120,000\n95,000", "thousands or a fraction"),
        ("120 000 1\n95 000 0", "Put semicolons"),
        ("120,1\n340,0", "could part two columns"),
        ("No.;Age\n1;120", "The column “No.” has no place"),
        ("Age", "at least one row"),
        pytest.param("1\n" * (MOST_ROWS + 2), "at most 50,000 rows", id="long"),
        pytest.param("1 2 " * 100_001, "200,000 cells", id="wide"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(ValidationError, match=message):
        LIVES.read(text)


def test_a_list_is_split_unless_its_spaces_could_group_thousands():
    assert read_list("1 000; 2,5;") == ["1 000", "2,5"]
    assert read_list("10, 20 2,5") == ["10", "20", "2,5"]
    with pytest.raises(ValidationError, match="Put semicolons"):
        read_list("120 340")
