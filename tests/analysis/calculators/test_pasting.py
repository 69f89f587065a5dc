import pytest
from django.core.exceptions import ValidationError

from analysis.calculators.life import LifeSampleInputs
from analysis.calculators.mechanism.headings import AGE, Column
from analysis.calculators.mechanism.pasting import MOST_ROWS, PastedTable, read_list

LIVES = PastedTable(
    "table",
    "",
    (
        Column("ages", "Age", AGE, required=True),
        Column("failed", "Failed", "стан", flags=True),
        Column("counts", "Count", blank=1),
    ),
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
        ("No.;Age\n1;120", "what these columns hold: “No.”"),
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


[SAMPLE] = LifeSampleInputs.tables


@pytest.mark.parametrize("heading", ["Suspended", "censored", "Right-censored", "Призупинення", "Цензуровано"])
def test_a_column_of_suspensions_is_the_reverse_of_one_of_failures(heading):
    assert SAMPLE.read(f"Run, km\t{heading}\n10\t0\n20\t1\n30\tтак\n40\tS\n50\tF").inputs == {
        "ages": [10, 20, 30, 40, 50],
        "failed": [True, False, False, False, True],
    }


@pytest.mark.parametrize(
    "text",
    [
        "Age;Failed;Quantity\n10;1;3",
        "Кількість, шт.\tПробіг до відмови (км)\tВідмова\n3\t10\t1",
        "Run, km Suspended Qty\n10 0 3",
        "Time to failure;Status;;Freq;Remarks\n10;1;;3;",
    ],
)
def test_headings_place_the_columns(text):
    assert SAMPLE.read(text).inputs == {"ages": [10], "failed": [True], "counts": [3]}


@pytest.mark.parametrize(
    ("headings", "unclear"),
    [
        ("Age;Censor;Count", "“Censor”"),
        ("Age;Status (1 = alive);Count", "“Status .1 = alive.”"),
        ("Age;Failed;Weight", "“Weight”"),
        ("Age;Failed", "“#3”"),
        ("Age;Failures;Suspensions", "“Failures”; “Suspensions”"),
    ],
)
def test_a_heading_in_doubt_is_not_guessed(headings, unclear):
    with pytest.raises(ValidationError, match=f"hold: {unclear}[.]"):
        SAMPLE.read(f"{headings}\n10;1;1")


def test_the_page_asks_about_an_unknown_heading_and_takes_the_answer(pages):
    rows = [(1000 * age, int(age > 6)) for age in range(1, 11)]

    def page(table, **answers):
        return pages.get("/calculators/life/", {"table": table} | {f"table:{k}": v for k, v in answers.items()})

    table = "Wagon;Run;Mark\n" + "\n".join(f"W{age};{age};{flag}" for age, flag in rows)
    asked = page(table)
    assert asked.status_code == 400
    assert 'name="table:Wagon"' in asked.text
    assert "The column “Mark” holds" in asked.text
    mistaken = page(table, Wagon="-", Mark="ages")
    assert "Two columns give “Age”" in mistaken.text
    assert 'name="table:Mark"' in mistaken.text
    answered = page(table, Wagon="-", Mark="not_failed")
    plain = page("\n".join(f"{age};{1 - flag}" for age, flag in rows))
    assert answered.context["result"].suspensions == 4
    assert answered.context["result"].fit == plain.context["result"].fit
    assert '<option value="not_failed" selected>' in answered.text
