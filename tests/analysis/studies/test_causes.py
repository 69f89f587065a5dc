"""Weak spots, comparisons, requirements and alerts on records small enough to work by hand."""

import html
import math
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.models import Office
from tests.records import codes, load


def fleet(wagons, cards=(), model="M", prefix="W"):
    """Wagons built on 1 January 2023 that each ran 36,450 km by noon of its last day, at 100 km a day."""
    numbers = [f"{prefix}{each}" for each in range(wagons)]
    load(
        "number,model,built_on\n" + "".join(f"{number},{model},2023-01-01\n" for number in numbers),
        "number,date,run_km\n" + "".join(f"{number},2023-12-31,36450\n" for number in numbers),
    )
    if cards:
        load("number,detected_at\n" + "".join(f"{prefix}{wagon},{day}\n" for wagon, day in cards))


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


@pytest.fixture
def spots(wagon):
    load(f"""
        number,detected_at,component,fault_code,restoration_hours,cost,cause_group
        {wagon},2023-02-01,,102,1,10,
        {wagon},2023-03-01,,102,2,,misuse
        {wagon},2023-04-01,wheelset,,3,20,
        {wagon},2023-05-01,brake,999,4,170,
        {wagon},2023-06-01,,,,,
    """)


def test_weak_spots_sum_what_is_known_and_rank_as_asked(spots, study):
    result = study("weak-spots")
    assert columns(result["components"], "name", "failures", "share", "downtime_hours", "cost", "cost_share") == [
        ("wheelset", 3, 0.6, 6, 30, 0.15),
        ("brake", 1, 0.2, 4, 170, 0.85),
    ]
    assert result["components"][0]["flow"]["value"] == pytest.approx(3 / 36_500)
    assert columns(result["fault_codes"], "name", "title", "failures") == [("102", "thin flange", 2), ("999", None, 1)]
    assert columns([result["no_component"], result["no_fault_code"]], "failures", "cost") == [(1, None), (2, 20)]
    assert "blank_values" in codes(result)
    assert study("weak-spots", rank="cost")["components"][0]["name"] == "brake"


def test_every_count_of_a_weak_spot_opens_just_its_cards(spots, pages):
    for query, count in {
        "component=wheelset": 3,
        "fault_code=102": 2,
        "without=component": 1,
        "without=fault_code": 2,
    }.items():
        assert f'{query}">{count}</a>' in pages.get("/analysis/weak-spots/").text
        assert len(pages.get(f"/reports/cards/?{query}").context["rows"]) == count


def test_an_enterprise_answers_from_its_repairs_finish_to_the_next(wagon, study):
    load(
        f"""
        number,kind,started_at,finished_at,enterprise
        {wagon},depot,2023-02-01,2023-02-11 00:00,"Works, Ltd"
        {wagon},maintenance,2023-03-01,2023-03-02,Other
        {wagon},overhaul,2023-05-01,2023-05-22 00:00,B
        {wagon},depot,2023-12-01,2023-12-22 00:00,"WORKS,  ltd"
        """,
        "number,detected_at\n" + "".join(f"{wagon},2023-{day}\n" for day in ("01-15", "04-01", "05-10", "06-01")),
    )
    result = study("compare", by="enterprise", groups="works, ltd,b", scale="days")
    assert columns(result["groups"], "failures", "exposure") == [
        (2, pytest.approx(110, abs=0.1)),
        (1, pytest.approx(214, abs=0.1)),
    ]
    assert "ungrouped_cards" in codes(result)
    assert columns(study("compare", by="enterprise")["groups"], "exposure") == [
        pytest.approx((21_400,), abs=5),
        pytest.approx((11_000,), abs=5),
    ]


def test_seasons_share_out_the_year(wagon, study):
    load(f"number,detected_at\n{wagon},2023-02-28 23:59\n{wagon},2023-03-01 00:00\n{wagon},2023-12-01 00:00")
    groups = study("compare", by="season")["groups"]
    assert columns(groups, "name", "failures") == [("winter", 2), ("spring", 1), ("summer", 0), ("autumn", 0)]
    assert [group["exposure"] for group in groups] == pytest.approx([9000, 9200, 9200, 9100], abs=5)


def test_a_wagon_with_no_maker_takes_its_models(db, study):
    load("model,maker\nM,Usual", "number,model,maker,built_on\nA,M,,2020-05-01\nB,M,Own,2021-01-01\nC,M,usual,")
    assert columns(study("compare", by="maker", scale="days")["groups"], "wagons") == [(1,), (2,)]
    assert columns(study("compare", by="build_year", scale="days")["groups"], "name") == [("2020",), ("2021",)]


def test_one_bad_wagon_does_not_condemn_its_model(db, study, pages):
    fleet(20, [(0, f"2023-06-{day:02}") for day in range(1, 26)])
    fleet(20, [(wagon, "2023-06-10") for wagon in range(3)], model="N", prefix="V")
    result = study("compare")
    assert (result["verdict"], result["p_value"] < 0.001) == ("not_proven", True)
    assert "plain_ratio_misleads" in codes(result)
    assert "No difference is proven" in pages.get("/analysis/compare/").text


@pytest.mark.parametrize(
    ("query", "status"),
    [("groups=M,X", 404), ("model=X", 404), ("groups=M", 400), ("groups=M,m", 400), ("by=season&groups=winter,X", 400)],
)
def test_groups_that_cannot_be_compared_are_refused(wagon, api, query, status):
    assert api.get(f"/api/v1/analysis/compare/?{query}").status_code == status


def test_a_mistyped_model_among_the_groups_is_named_with_the_right_ones(wagon, api, pages):
    message = "There is no group “x” here. The groups are: M."
    assert api.get("/api/v1/analysis/compare/?groups=M,X").json() == {"detail": message}
    assert f'role="alert">{message}' in pages.get("/analysis/compare/?groups=M,X").text


def test_with_no_failures_the_run_still_needed_is_the_exact_bounds(db, study):
    fleet(2)
    load("model,required_mtbf_km,required_flow_per_km\nM,100000,0.0001")
    undecided, met = study("requirements")["requirements"]
    assert columns([undecided, met], "indicator", "verdict") == [("mtbf_km", "undecided"), ("flow_per_km", "met")]
    more_km = -math.log(0.05) * 100_000 - 72_900
    assert (undecided["more_km"], undecided["more_years"]) == pytest.approx((more_km, more_km / 200 / 365.25))


@pytest.mark.parametrize(
    ("wagons", "life", "verdict"), [(29, 36_000, "met"), (28, 36_000, "undecided"), (29, 37_000, "undecided")]
)
def test_a_life_is_shown_by_enough_wagons_that_passed_it_without_failing(db, study, wagons, life, verdict):
    fleet(wagons)  # 0.9 to the 29th is the first power below 0.05
    load(f"model,required_gamma_life_km\nM,{life}")
    assert columns(study("requirements")["requirements"], "verdict") == [(verdict,)]


@pytest.mark.parametrize(("start", "verdict"), [("2023-01-01", "met"), ("2023-07-01", "undecided")])
def test_a_life_is_not_met_by_ages_at_which_no_wagon_was_watched(db, study, start, verdict):
    fleet(28, [(each, f"2023-{10 + each % 3}-{each + 1:02}") for each in range(28)])
    load("model,required_gamma_life_km\nM,15000")
    result = study("requirements", **{"from": start})
    assert columns(result["requirements"], "verdict") == [(verdict,)]
    assert result["requirements"][0]["actual"]["lower"] > 15_000


@pytest.mark.parametrize("gamma", [0, 0.9, 100])
def test_a_gamma_that_is_no_percentage_gives_no_verdict(db, study, gamma):
    fleet(29)
    load(f"model,required_gamma_life_km,required_gamma\nM,36000,{gamma}")
    result = study("requirements")
    assert columns(result["requirements"], "verdict") == [("undecided",)]
    assert "odd_gamma" in codes(result)


def test_a_flow_that_comes_from_one_wagon_is_not_judged_as_if_all_shared_it(db, study):
    fleet(20, [(0, f"2023-06-{day:02}") for day in range(1, 26)])
    fleet(25, [(wagon, "2023-06-10") for wagon in range(25)], model="N", prefix="V")
    load("model,required_mtbf_km\nM,70000\nN,70000")
    result = study("requirements", model=None)
    assert columns(result["requirements"], "model", "verdict") == [("N", "not_met"), ("M", "undecided")]
    assert "other_cards" in codes(study("requirements", component="brake"))


@pytest.mark.parametrize(("wagons", "alerts"), [(range(12), 1), ([0] * 12, 0)], ids=["twelve wagons", "twin cards"])
def test_a_jump_is_an_alert_unless_it_is_one_wagons_cards_of_one_day(db, study, wagons, alerts):
    fleet(20, [(month, f"2023-{month:02}-10") for month in range(1, 12)] + [(each, "2023-12-05") for each in wagons])
    load("number,model\nwith no run,M")
    found = study("alerts")["alerts"]
    assert columns(found, "first_day", "failures", "current") == [("2023-12-01", 12, True)] * alerts


def test_a_short_period_takes_its_baseline_from_the_records_before_it(db, study):
    fleet(20, [(month, f"2023-{month:02}-10") for month in range(1, 12)] + [(each, "2023-12-05") for each in range(12)])
    [alert] = study("alerts")["alerts"]
    assert study("alerts", **{"from": "2023-11-01"})["alerts"] == [alert]
    Office.objects.create(id=1, records_start="2023-09-01")
    assert "no_baseline" in codes(study("alerts", **{"from": "2023-11-01"}))


def test_an_alert_opens_as_many_cards_as_it_says(db, pages):
    twins = [(each, f"2023-12-05 {hour}:00") for each in range(12) for hour in (10, 15)]
    fleet(20, [(month, f"2023-{month:02}-10") for month in range(1, 12)] + twins)
    page = pages.get("/analysis/alerts/?from=2023-01-01&to=2023-12-31")
    [(address, count)] = re.findall(r'href="(/reports/[^"]*from=2023-12-01[^"]*)">(\d+)<', page.text)
    assert (page.context["result"].alerts[0].failures, count) == (12, "24")
    assert pages.get(html.unescape(address)).context["found"].totals.cards == 24


def test_spares_for_a_component_on_alert_are_given_at_its_present_rate_too(db, study):
    usual = [(month, f"2023-{month:02}-10") for month in range(1, 12)]
    fleet(20, usual + [(each, "2023-12-05") for each in range(12)])
    result = study("spares")
    [row] = result["components"]
    assert row["alert_demand"] == pytest.approx(12 / 31 * 365)
    assert "on_alert" in codes(result)
    assert study("spares", to="2023-11-30")["components"][0]["alert_demand"] is None


def test_makers_with_a_model_each_are_compared_across_models_with_a_warning(db, study):
    fleet(30, [(wagon, f"2023-{month:02}-10") for wagon in range(30) for month in (3, 6, 9)])
    fleet(30, [(wagon, "2023-06-10") for wagon in range(20)], model="N", prefix="V")
    load("model,maker\nM,Alpha\nN,Beta")
    result = study("compare", model=None, by="maker")
    assert (result["verdict"], result["adjusted_ratio"]["value"]) == ("differ", pytest.approx(4.5, rel=0.01))
    assert "across_models" in codes(result)


def test_the_start_of_card_keeping_is_no_alert(db, study):
    fleet(20, [(wagon, f"2023-{month}-10") for month in (11, 12) for wagon in range(20)])
    result = study("alerts")
    assert (result["alerts"], result["models_watched"], "no_baseline" in codes(result)) == ([], 0, True)


def test_a_new_card_makes_the_dashboard_read_its_own_model_alone(db, pages):
    def reads():
        with CaptureQueriesContext(connection) as queries:
            assert pages.get("/").status_code == 200
        return sum(query["sql"].startswith("COPY") for query in queries)

    for model in "MNO":
        fleet(2, [(0, "2023-03-01")], model=model, prefix=model)
    load("model,required_mtbf_km,required_gamma_life_km\nM,1,1\nN,1,1\nO,1,1")
    every_model = reads()
    assert (every_model > 0, reads()) == (True, 0)
    load("number,detected_at\nN1,2023-12-30")
    assert reads() == every_model / 3


def test_a_note_names_seasons_in_the_readers_language(db, api):
    load("number,model,built_on\nA,M,2023-01-01", "number,detected_at\nA,2023-04-01\nA,2023-07-01")
    for language, names in (("en", "spring, summer"), ("uk", "весна, літо")):
        answer = api.get("/api/v1/analysis/compare/?by=season&scale=days", headers={"Accept-Language": language})
        [note] = (note for note in answer.json()["notes"] if note["code"] == "ages_apart")
        assert names in note["message"]
