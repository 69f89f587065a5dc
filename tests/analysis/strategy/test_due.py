import io
from datetime import date

import numpy as np
import pytest
from openpyxl import load_workbook

from analysis.stats.policies.due_events import months_after
from fleet import clock
from fleet.models import Wagon
from tests.records import codes, load


@pytest.fixture
def fleet(db):
    """FAST runs 400 km a day, and its counter ends 2023 at 150,000 km. The others run 100, and end it at 50,000."""
    numbers = ("MONTHS", "OWN", "AFTER", "NEW", "BOTH", "ENDS", "LATE", "GONE")
    load(
        """
        model,depot_norm_km,depot_norm_months,first_depot_norm_months,depot_after_overhaul_months,first_overhaul_norm_months
        M,160000,24,36,30,120
        """,
        """
        number,model,built_on,depot_norm_km,service_ends_on
        MONTHS,M,2018-01-01,,
        FAST,M,2018-01-01,,
        OWN,M,2018-01-01,60000,
        AFTER,M,2012-01-01,,
        NEW,M,2022-08-18,,
        BOTH,M,2013-12-01,,
        ENDS,M,2018-01-01,,2024-05-01
        LATE,M,2018-01-01,,
        GONE,M,2018-01-01,,2023-06-01
        """,
        """
        number,kind,started_at,finished_at,cost
        MONTHS,depot,2022-08-10,2022-08-18,100
        FAST,depot,2022-12-20,2022-12-21,100
        OWN,depot,2022-08-10,2022-08-18,100
        AFTER,overhaul,2022-08-10,2022-08-18,1000
        BOTH,depot,2021-10-01,2021-10-02,100
        ENDS,depot,2022-08-10,2022-08-18,100
        LATE,depot,2021-10-01,2021-10-02,100
        GONE,depot,2021-01-01,2021-01-02,100
        """,
        "\n".join(
            [
                "number,date,run_since_repair_km\nFAST,2022-12-31,4000\nFAST,2023-12-31,150000",
                *(f"{each},2022-12-31,13500\n{each},2023-12-31,50000" for each in numbers),
            ]
        ),
    )


def test_months_end_on_the_same_day_or_on_the_last_of_a_shorter_month():
    days = np.array([clock.day_number(date(2023, 8, 31)), np.nan])
    found = months_after(days, 6)
    assert clock.numbered_day(found[0]) == date(2024, 2, 29)
    assert np.isnan(found[1])
    assert np.isnan(months_after(days, np.nan)).all()


def test_each_wagon_is_due_by_its_first_limit(fleet, study):
    wagons = study("due-repairs")["wagons"]
    assert [(each["number"], each["kind"], each["by"], each["due_on"], each["overdue"]) for each in wagons] == [
        ("GONE", "service_end", "calendar", "2023-06-01", True),
        ("LATE", "depot", "calendar", "2023-10-02", True),
        ("BOTH", "overhaul", "calendar", "2023-12-01", True),
        ("FAST", "depot", "km", "2024-01-25", False),
        ("OWN", "depot", "km", "2024-04-09", False),
        ("ENDS", "service_end", "calendar", "2024-05-01", False),
        ("MONTHS", "depot", "calendar", "2024-08-18", False),
        ("AFTER", "depot", "calendar", "2025-02-18", False),
        ("NEW", "depot", "calendar", "2025-08-18", False),
    ]
    assert (wagons[3]["days_left"], wagons[3]["km_left"]) == (25, pytest.approx(9800, abs=30))


def test_the_budget_counts_later_repairs_and_a_month_lists_all_that_it_counts(fleet, study):
    result = study("due-repairs")
    assert [(each["number"], each["due_on"][:7]) for each in result["later"]] == [
        ("FAST", "2025-02"),
        ("OWN", "2025-11"),
    ]
    assert result["overdue"] == {"depot_repairs": 1, "overhauls": 1, "service_ends": 1, "budget": 1100}
    assert [(each["year"], each["depot_repairs"], each["budget"]) for each in result["years"]] == [
        (2024, 3, 300),
        (2025, 4, 400),
    ]
    assert sum(each["budget"] for each in result["months"]) == result["ahead"]["budget"] == 700
    assert result["months"][13]["depot_repairs"] == 2
    assert [each["number"] for each in study("due-repairs", month=14)["wagons"]] == ["AFTER", "FAST"]
    assert study("due-repairs", depot_cost=7)["ahead"]["budget"] == 49


def test_what_is_missing_gives_a_note_and_no_guess(fleet, study):
    load("model\nN", "number,model,built_on\nOLD,M,2015-01-01\nBARE,N,2020-01-01\nCOUNTED,M,2015-01-01")
    load("number,date,run_since_repair_km\nCOUNTED,2023-06-30,1600\nCOUNTED,2023-12-31,20000")
    result = study("due-repairs", model=None)
    found = {each["number"]: each for each in result["wagons"]}
    assert "BARE" not in found
    assert (found["OLD"]["kind"], found["COUNTED"]["overdue"]) == ("overhaul", False)
    assert {"no_depot_norm", "no_depot_date"} <= codes(result)


def test_the_workbooks_hold_more_wagons_than_the_pages(pages):
    numbers = [f"W{each}" for each in range(130)]
    load(
        "model,depot_norm_months,overhaul_norm_km\nM,24,100000",
        "\n".join(["number,model,built_on", *(f"{each},M,2023-01-01" for each in numbers)]),
        "\n".join(["number,date,run_km", *(f"{each},2023-12-31,40000" for each in numbers)]),
    )
    for name in ("due-repairs", "overhaul-plan"):
        assert "100 of 130" in pages.get(f"/analysis/{name}/").text
        sheet = load_workbook(io.BytesIO(pages.get(f"/analysis/{name}/workbook/").getvalue()))["Wagons"]
        assert {row[1] for row in sheet.iter_rows(min_row=2, values_only=True)} == set(numbers)


def test_the_wagons_page_and_the_card_form_show_its_next_repair(fleet, pages):
    wagon = Wagon.objects.get(number="LATE")
    for page in (pages.get(f"/wagons/{wagon.pk}/"), pages.get("/card-hints/", {"number": "LATE"})):
        assert "depot repair, <b>02.10.2023</b>" in page.text
        assert "overdue" in page.text
