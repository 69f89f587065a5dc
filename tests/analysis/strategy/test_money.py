import pytest

from fleet.models import Office
from tests.records import attempt, codes, load


@pytest.fixture
def costs(db):
    """An overhaul of two days in 2019, and failures of half a day in 2021 and 2023."""
    load(
        "model,overhaul_norm_km,depot_norm_months,overhaul_norm_months\nM,150000,120,60",
        "number,model,built_on\nA,M,2015-01-01",
        "number,kind,started_at,finished_at,run_km,cost\nA,overhaul,2019-07-01,2019-07-03,100000,1000",
        "number,detected_at,run_km,restoration_hours,cost\nA,2021-07-01,150000,12,200\nA,2023-07-01,200000,,400",
    )
    return {"from": "2019-01-01"}


def both(result):
    return result["overhaul_cost"], result["failure_cost"]


def test_an_index_brings_costs_to_the_last_year_and_leaves_what_was_spent(costs, study):
    assert both(study("overhaul", **costs)) == (1000, 300)
    load("year,index\n2019,100\n2023,400")
    result = study("overhaul", **costs)
    assert both(result) == pytest.approx((4000, 400))
    assert result["price_level"] == {"year": 2023, "source": "index", "yearly_rise": None}
    assert both(study("overhaul", **costs, prices="recorded")) == (1000, 300)
    assert both(study("overhaul", **costs, to="2021-12-31")) == pytest.approx((2000, 200))
    assert study("due-repairs", **costs)["ahead"]["budget"] == pytest.approx(4000)
    assert study("spares", **costs)["cost"]["per_wagon_year"] == pytest.approx(800 / 5, rel=0.01)
    assert study("weak-spots", **costs)["cost"] == 600


def test_an_index_that_stops_short_is_carried_on_with_a_warning(costs, study):
    load("year,index\n2019,100\n2021,200")
    result = study("overhaul", **costs)
    assert result["overhaul_cost"] == pytest.approx(4000)
    assert "prices_past_index" in codes(result)


def test_an_index_of_yearly_changes_is_noticed(costs, study):
    cards = (
        f"A,{year}-0{month}-02,{200 * 1.2 ** (year - 2021):.0f}" for year in range(2020, 2024) for month in (2, 5, 8)
    )
    load("\n".join(["number,detected_at,cost", *cards]))
    assert study("overhaul", **costs)["price_level"]["yearly_rise"] == pytest.approx(0.2, abs=0.05)
    load("year,index\n2019,120\n2023,120")
    assert "prices_disagree" in codes(study("overhaul", **costs))


def test_days_out_of_service_count_in_advice_but_not_in_budgets(costs, study):
    Office.objects.create(id=1, downtime_day_cost=50)
    assert both(study("overhaul", **costs)) == (1100, 325)
    assert both(study("overhaul", **costs, overhaul_cost=7)) == (7, 325)
    assert study("due-repairs", **costs)["overhaul_cost"] == 1000
    assert study("overhaul-plan", **costs)["models"][0]["overhaul_cost"] == 1000


@pytest.mark.parametrize("row", ["2020,0", "2020,-5", "20,100", "2020,"])
def test_an_impossible_index_is_refused(db, row):
    assert attempt(f"year,index\n2019,100\n{row}").errors


def test_typed_costs_hold_across_the_tabs(costs, pages):
    page = pages.get("/analysis/spares/", {"model": "M", "overhaul_cost": "777"}).text
    assert 'href="/analysis/strategy/?model=M&amp;overhaul_cost=777"' in page


def test_the_settings_take_the_cost_of_a_day_out_of_service(pages):
    assert pages.post("/settings/", {"downtime_day_cost": "1 200,50"}).status_code == 302
    assert Office.current().downtime_day_cost == 1200.5
    assert "cannot be negative" in pages.post("/settings/", {"downtime_day_cost": "-1"}).text
    pages.post("/settings/", {"downtime_day_cost": ""})
    assert Office.current().downtime_day_cost == 0
