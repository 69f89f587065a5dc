from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.importing import limits
from fleet.models import FailureCard
from tests.records import attempt, faults

HEAD = "number,detected_at,run_km,fault_code,cost,symptoms"
CLEAN = (
    f"{HEAD}\n50000009,2023-05-14 08:00,112000,102,1200.5,стук колеса у візку\n50000009,2023-06-01 12:00,115000,,30,\n"
)
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1251", "koi8-u")},
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "a Ukrainian spreadsheet": "sep=;\nВідмови за рік\n\n"
    "Номер вагона;Дата виявлення;Пробіг, км;Код несправності;Вартість;Зовнішній прояв\n"
    "5000 0009;14.05.2023 8:00;112 000;102;1 200,50;стук колеса у візку\n;;;;;\n5000 0009;01.06.23;115 000;-;30;\n"
    "Разом;;;;1230,5;\n",
    "an American spreadsheet": "Wagon Number,Detected,Run (km),Fault Code,Cost,Symptoms\n"
    '50000009,05/14/2023 8:00 AM,"112,000",102.0,'
    '"1,200.50",стук колеса у візку\n50000009,06/01/2023,"115,000",,30,\n',
}


def stored():
    columns = ("run_km", "fault_code", "cost", "symptoms")
    return [
        (f"{card.detected_at:%F %R}", *(getattr(card, name) for name in columns))
        for card in FailureCard.objects.order_by("id")
    ]


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_reads_the_same_however_it_was_saved(wagon, content):
    assert attempt(content).errors == []
    assert stored() == [
        ("2023-05-14 08:00", 112000, "102", Decimal("1200.5"), "стук колеса у візку"),
        ("2023-06-01 12:00", 115000, "", 30, ""),
    ]


@pytest.mark.parametrize(
    ("content", "column", "option", "expected"),
    [
        ("number,detected_at\n50000009,03/04/2023", "detected_at", {"date_order": "mdy"}, ("2023-03-04 12:00", None)),
        (
            "number;detected_at;run_km\n50000009;2023-05-01;112.500",
            "run_km",
            {"decimal_mark": ","},
            ("2023-05-01 12:00", 112500),
        ),
    ],
)
def test_what_a_file_cannot_settle_is_refused_until_the_user_does(wagon, content, column, option, expected):
    assert faults(attempt(content)) == [(2, column)]
    attempt(content, **option)
    assert stored()[0][:2] == expected


def test_an_ignored_column_is_said_to_be(wagon):
    [note] = attempt("number,detected_at,weather\n50000009,2023-05-01,rain").notes
    assert (note.code, "weather" in note.message) == ("columns_ignored", True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"PK\x03\x04\x14\x00", "workbook"),
        (bytes(range(256)) * 40 + b"\x01\x00", "not a text file"),
        ("Dear colleagues,\nhello", "No row of known headings"),
        ("number,run_km,fault_code\n50000009,5,102", "needs the column “detected_at”"),
        ("number,date,run_km,Run (km)\n50000009,2023-05-01,1,2", "Two columns"),
        (f'{HEAD}\n50000009,2023-05-01,,,,"never closed\n50000009,2023-05-02,,,,', "quotation mark"),
        ("number,date,run_km\n50000009,2023-05-01,112000,5", "more cells"),
        (CLEAN[:-20], "cut off"),
        (CLEAN.encode()[: CLEAN.encode().index("зку".encode()) + 1], "cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 32 else "",
)
def test_a_broken_file_is_refused_with_its_cause(wagon, content, words):
    report = attempt(content)
    assert (report.refused, words in report.errors[0].message, stored()) == (True, True, [])


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MOST_BYTES", "larger than"), ("MOST_ROWS", "more than 5 lines"), ("MOST_COLUMNS", "more than 5 columns")],
)
def test_a_file_past_a_limit_is_refused(wagon, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 5)
    assert words in attempt(CLEAN * 20).errors[0].message


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 170), st.binary(max_size=2) | st.text('",;\n.-e90', max_size=4).map(str.encode)),
        max_size=4,
    )
)
@pytest.mark.slow
def test_a_damaged_file_is_stored_or_refused_but_never_crashes(wagon, damage):
    content = bytearray(CLEAN.encode())
    for place, replacement in damage:
        content[place : place + 1] = replacement
    with transaction.atomic():
        report = attempt(bytes(content))
        assert report.refused == bool(report.errors)
        assert len(stored()) == (report.created if report.kind and report.kind.name == "cards" else 0)
        transaction.set_rollback(True)
