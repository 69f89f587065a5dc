"""The period report."""

import re
from datetime import date
from html import unescape

import numpy as np
import pytest

from analysis.studies.period.calendar import compared_periods
from analysis.studies.period.figures import Figures, Tally, changes
from analysis.studies.period.report import BY_WORDS
from fleet.models import Office
from tests.records import codes, load

QUARTER = {"from": "2023-04-01", "to": "2023-06-30"}


@pytest.fixture
def fleet(db):
    load(
        "number,model,built_on\nA,M,2020-01-01\nB,M,2020-01-01",
        "number,date,run_km\nA,2023-07-31,100000\nB,2023-07-31,100000",
        "number,group,joined_on\nA,Leased,\nA,Trial,2023-05-01",
        "number,kind,started_at,finished_at,enterprise,cost\nA,depot,2023-03-25,2023-04-02,Works,900",
        """
        number,detected_at,fault_code,fault_code_2,restoration_hours,repair_started_at,cost,station
        A,2022-01-10,102,,1,,1,
        A,2022-05-10,102,,2,,2,
        B,2023-03-31 23:00,102,,4,,4,
        A,2023-04-10 06:00,102,107,8,2023-04-10 09:00,8,Lviv
        A,2023-06-10,107,,16,,16,lviv
        B,2023-06-30 23:00,,,32,,32,
        """,
    )


@pytest.mark.parametrize(
    ("asked", "previous", "year_before"),
    [
        ("2024-03-01 2024-03-31", "2024-02-01 2024-02-29", "2023-03-01 2023-03-31"),
        ("2025-02-01 2025-02-28", "2025-01-01 2025-01-31", "2024-02-01 2024-02-29"),
        ("2024-01-01 2024-03-31", "2023-10-01 2023-12-31", "2023-01-01 2023-03-31"),
        ("2024-02-20 2024-02-29", "2024-02-10 2024-02-19", "2023-02-20 2023-02-28"),
    ],
)
def test_whole_months_stand_beside_whole_months(asked, previous, year_before):
    first, last = map(date.fromisoformat, asked.split())
    found = {which: f"{start} {end}" for which, (start, end) in compared_periods(first, last).items()}
    assert (found["previous"], found["year_before"]) == (previous, year_before)
    assert found["year_to_date"] == f"{last.year}-01-01 {last}"


def test_the_four_periods(fleet, study):
    total = study("period", **QUARTER)["total"]
    periods = [total[which] for which in ("current", "previous", "year_before", "year_to_date")]
    assert [(each["failures"], each["cost"], each["depot_repairs"]) for each in periods] == [
        (3, 56, 1),
        (1, 4, 0),
        (1, 2, 0),
        (4, 60, 1),
    ]
    names = ("wagons", "per_100_wagons", "downtime_hours", "waiting_hours", "planned_cost")
    assert [periods[0][name] for name in names] == [2, 150, 56, 3, 900]
    assert total["against_previous"]["verdict"] == "not_proven"


@pytest.mark.parametrize(
    ("by", "rows"),
    [
        ("fault_code", {"107": 2, "102": 1, None: 1}),
        ("station", {"Lviv": 2, None: 1}),
        ("group", {"Leased": 2, "Trial": 1, None: 1}),
        ("enterprise", {"Works": 2, None: 1}),
    ],
)
def test_rows(fleet, study, by, rows):
    found = study("period", **QUARTER, by=by)
    assert {row["name"]: row["current"]["failures"] for row in found["rows"]} == rows
    assert ("rows_overlap" in codes(found)) == (sum(rows.values()) > 3)


def test_it_opens_on_the_last_month_and_each_count_leads_to_its_cards(fleet, pages):
    Office.objects.create(id=1, name="Depot <1>")
    page = pages.get("/analysis/period/")
    assert (page.context["result"].selection.from_, "Depot &lt;1&gt;" in page.text) == (date(2023, 7, 1), True)
    for by in BY_WORDS:
        table = pages.get("/analysis/period/", QUARTER | {"by": by}).text.partition('class="breakdown"')[2]
        counts = re.findall(r'<a href="(/reports/cards/[^"]*)">(\d+)</a>', table)
        assert counts
        assert [len(pages.get(unescape(link)).context["rows"]) for link, _ in counts] == [int(n) for _, n in counts]


def test_a_period_outside_the_records_is_no_rise_or_fall(fleet, study):
    first = study("period", **{"from": "2022-01-01", "to": "2022-03-31"})
    assert (first["periods"]["previous"]["recorded"], first["total"]["against_previous"]) == (False, None)
    late = study("period", **{"from": "2023-07-01", "to": "2023-09-30"})
    assert ("period_unrecorded" in codes(late), late["total"]["against_previous"]) == (True, None)


def test_a_model_whose_cards_began_late_has_no_rise_and_a_quiet_month_no_warning(fleet, study):
    load(
        "number,model\nW4,Late\nW5,Small",
        "number,detected_at\n"
        + "".join(f"W4,2023-{month:02}-{day:02}\n" for month in (4, 5, 6) for day in range(1, 29)),
        "number,detected_at\n" + "".join(f"W5,2022-{month:02}-05\n" for month in range(1, 13)),
    )
    late = study("period", **QUARTER, model="Late")
    assert ("earlier_unrecorded" in codes(late), late["total"]["against_previous"]) == (True, None)
    assert "silent_end" not in codes(study("period", model="Small", **{"from": "2023-01-01", "to": "2023-01-31"}))


def test_a_rise_in_a_shorter_period_is_said_in_the_figure_that_rose(fleet, pages):
    load("number,model\n" + "".join(f"W{each}X,Big\n" for each in range(60)))
    days = [f"2023-01-{1 + each % 31:02}" for each in range(4)] + [f"2023-02-{1 + each % 28:02}" for each in range(56)]
    load("number,detected_at\n" + "".join(f"W{each}X,{day}\n" for each, day in enumerate(days)))
    page = pages.get("/analysis/period/", {"model": "Big", "from": "2023-02-01", "to": "2023-02-28", "by": "model"})
    assert "<b>rose</b> from 2.15 to 33.3." in page.text  # 4 cards in 31 days, then 56 in 28, of 60 wagons
    assert "Cards a day per 1,000 wagons" in page.text


def test_a_short_report_leads_with_all_cards_and_has_no_life_law(fleet, api):
    report = api.get("/api/v1/reports/model/", QUARTER).json()
    assert report["sections"][0]["result"]["total"]["current"]["failures"] == 3
    assert report["left_out"] == ["life", "strategy", "overhaul"]
    assert not {each["study"] for each in report["sections"]} & set(report["left_out"])


def tally(counts):
    wagon = np.repeat(np.arange(counts.size), counts)
    figures = Figures(wagon.size, *[None] * 12)
    return Tally([figures], np.ones(1), np.zeros(wagon.size, np.intp), wagon)


@pytest.mark.parametrize("cards_a_stop", [1, 3])
def test_chance_is_seldom_called_a_change_even_if_cards_come_in_clusters(cards_a_stop):
    random = np.random.default_rng(1)

    def verdicts(factor):
        draws = ((tally(cards_a_stop * random.poisson(0.1 * each, 500)) for each in (factor, 1)) for _ in range(300))
        return [changes(now, [then], 0.9)[0][0].verdict for now, then in draws]

    assert verdicts(1).count("not_proven") >= 0.87 * 300
    assert verdicts(2).count("rise") >= 0.95 * 300


def test_it_goes_by_fault_code_where_the_cards_name_no_component(wagon, study):
    load(f"number,detected_at,fault_code\n{wagon},2023-03-01,777\n{wagon},2023-04-01,777\n{wagon},2023-05-01,102")
    assert (study("period")["by"], study("period", by="component")["by"]) == ("fault_code", "component")
    load("code,component\n777,brake")
    assert study("period")["by"] == "component"
