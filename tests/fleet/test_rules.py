"""One set of rules: each bad record is refused at the same field by the form, the API and import."""

import pytest
from django.db import IntegrityError

from fleet import kinds
from fleet.models import FailureCard, Office, Reading, Wagon
from fleet.names import wagon_number
from tests.records import attempt, faults, load

W = "50000009"
CARD = {"number": W, "detected_at": "2023-05-01 10:00"}
STOP = {"number": W, "started_at": "2023-05-01 10:00"}
BAD = [
    (kinds.CARDS, CARD | {"number": "50000008"}, "number", "check digit"),
    (kinds.CARDS, CARD | {"number": "50000017"}, "number", "no wagon 50000017"),
    (kinds.CARDS, CARD | {"detected_at": "2990-01-01"}, "detected_at", "future"),
    (kinds.CARDS, CARD | {"detected_at": "2019-12-31"}, "detected_at", "built, on 01.01.2020"),
    (kinds.CARDS, CARD | {"detected_at": "2025-01-02"}, "detected_at", "written off, on 01.01.2025"),
    (
        kinds.CARDS,
        CARD | {"run_km": "99000"},
        "run_km",
        "below the 99,950 km of an earlier day (run reading of 31.12.2022)",
    ),
    (kinds.CARDS, CARD | {"run_km": "140000"}, "run_km", "above the 136,550 km of a later day"),
    (kinds.CARDS, CARD | {"cost": "-1"}, "cost", "negative"),
    (kinds.CARDS, CARD | {"cost": "1e12"}, "cost", "below 10,000,000,000"),
    (kinds.CARDS, CARD | {"labour_hours": "NaN"}, "labour_hours", "not a number"),
    (kinds.CARDS, CARD | {"parts_count": "1.5"}, "parts_count", "whole"),
    (kinds.CARDS, CARD | {"parts_count": "-1"}, "parts_count", "greater than or equal to 0"),
    (kinds.CARDS, CARD | {"fault_code": "9" * 21}, "fault_code", "20 characters"),
    (kinds.CARDS, CARD | {"restored_at": "2023-05-01 09:00"}, "restored_at", "before the failure"),
    (kinds.CARDS, CARD | {"restored_at": "2023-05-02 10:00", "restoration_hours": "5"}, "restored_at", "24.0 h after"),
    (kinds.CARDS, CARD | {"in_repair": "true", "restoration_hours": "5"}, "in_repair", "still in repair"),
    (kinds.CARDS, CARD | {"last_repair_on": "2023-06-01"}, "last_repair_on", "later than the failure"),
    (kinds.READINGS, {"number": W, "date": "2024-02-01", "run_km": "5"}, "run_km", "below"),
    (kinds.REPAIRS, STOP | {"kind": "depot", "finished_at": "2023-04-01"}, "finished_at", "before the start"),
    (kinds.IDLE, STOP | {"finished_at": "2990-01-01"}, "finished_at", "future"),
    (kinds.WAGONS, {"number": "50000018", "model": "M"}, "number", "check digit"),
    (kinds.WAGONS, {"number": "5.00E+07", "model": "M"}, "number", "lost digits"),
    (
        kinds.WAGONS,
        {"number": "A", "model": "M", "built_on": "2020-01-02", "retired_on": "2020-01-01"},
        "retired_on",
        "before",
    ),
    (kinds.MODELS, {"model": "N", "required_k_g": "1.5"}, "required_k_g", "less than or equal to 1"),
    (kinds.COMPONENTS, {"name": "Візок"}, "name", "taken already (component: bogie)"),
]


@pytest.mark.parametrize(("kind", "values", "column", "words"), BAD, ids=[f"{each[2]}: {each[3][:20]}" for each in BAD])
def test_a_bad_record_is_refused_alike_everywhere(wagon, api, pages, kind, values, column, words):
    Wagon.objects.update(retired_on="2025-01-01")
    before = kind.model.objects.count()
    report = attempt(f"{','.join(values)}\n{','.join(values.values())}", kind=kind)
    answer = api.post(f"/api/v1/{kind.route}/", values, format="json")
    form = pages.post(f"/records/{kind.route}/new/", values).context["form"]
    assert (faults(report), answer.status_code, list(answer.json()), list(form.errors)) == (
        [(2, column)],
        400,
        [column],
        [column],
    )
    assert all(
        words in message for message in (report.errors[0].message, answer.json()[column][0], form.errors[column][0])
    )
    assert kind.model.objects.count() == before


def test_what_real_records_have_is_allowed(wagon):
    load(f"number,model,observed_from\n{W},M,2023-01-01", f"number,kind,started_at\n{W},overhaul,2021-01-01")
    load(
        f"number,detected_at,run_km\n{W},2023-05-01 10:00,120000\n{W},2023-05-01 10:00,120000\n"
        f"{W},2023-05-01 11:00,119000\n{W},2023-06-01,"
    )
    assert FailureCard.objects.count() == 4


@pytest.mark.parametrize(("runs", "row"), [((1, 9000, 3, 4), 3), ((10, 20, 3, 40), 4), ((10, 5), 3)])
def test_one_mistyped_run_makes_one_fault(db, runs, row):
    load("number,model\nA,M")
    rows = "\n".join(f"A,2023-0{month}-01,{run}" for month, run in enumerate(runs, 1))
    assert faults(attempt(f"number,date,run_km\n{rows}")) == [(row, "run_km")]


def test_a_wagons_service_cannot_be_moved_past_its_records(wagon):
    report = attempt(f"number,model,built_on,retired_on\n{W},M,2023-01-01,2023-12-31")
    assert faults(report) == [(2, "built_on"), (2, "retired_on")]


def test_a_setting_turns_the_check_digit_off(db):
    Office(id=1, check_numbers=False).save()
    assert attempt("number,model\n50000008,M").created == 1


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("5000 0009", W),
        ("50000009.0", W),
        ("50,000,009", W),
        ("5.0000009E+07", W),
        ("4000014", "04000014"),
        ("4000015", "4000015"),
        ("31 80 4750 123-4", "318047501234"),
        ("Works 12-a", "Works 12-a"),
    ],
)
def test_a_wagon_number_is_stored_in_one_form(typed, stored):
    assert wagon_number(typed) == stored


@pytest.mark.parametrize("run", [-1, float("nan"), float("inf")])
def test_the_database_backs_the_range_of_numbers(wagon, run):
    with pytest.raises(IntegrityError):
        Reading.objects.update(run_km=run)
