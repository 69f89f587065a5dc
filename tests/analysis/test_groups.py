"""Selecting by group, maker and fault code, in studies and in lists."""

import csv
import io
from datetime import date

import pytest

from analysis.registry import STUDIES
from fleet.demo import storage, truth
from fleet.kinds import KINDS
from fleet.models import FailureCard, GroupMember, PlannedRepair, Wagon, WagonModel
from tests.records import attempt, faults, load

approx = pytest.approx


@pytest.fixture
def fleet(db):
    """Each wagon runs 100 km a day. A is leased in January and again in March; B has an owner of that name."""
    load(
        "model,maker\nM,Zeta",
        "number,model,maker,built_on,owner\nA,M,,2022-01-01,\nB,M,Alpha,2022-01-01,Owner\nW3,M,,2022-01-01,",
        "number,date,run_km\nA,2024-01-01,73000\nB,2024-01-01,73000\nW3,2024-01-01,73000",
        "code,component,cause_group,fault_class\n102,wheelset,maker,technological\n777,brake,,",
        """
        number,group,joined_on,left_on
        A,Leased,2023-01-01,2023-01-31
        A,leased,2023-01-20,2023-01-25
        A,Leased,2023-03-01,2023-03-31
        W3,Trial,2023-07-01,9999-12-31
        """,
        """
        card_no,number,detected_at,fault_code,fault_code_2,restoration_hours,cost
        1,A,2023-01-31 18:00,102,,12,10
        2,A,2023-02-01 00:30,777,,1,20
        3,A,2023-03-01 00:30,777,102,2,40
        4,B,2023-03-05,777,,3,80
        5,W3,2023-06-30,777,,4,160
        6,W3,2023-08-30,777,,5,320
        """,
    )


def listed(api, **query):
    answer = api.get("/api/v1/failure-cards/", query)
    assert answer.status_code == 200, answer.content
    return sorted(card["card_no"] for card in answer.json()["results"])


def test_only_the_days_in_the_group_count(fleet, study):
    found = study("indicators", group="LEASED", purpose="all")
    assert (found["selection"]["group"], found["wagons"], found["cards"]) == ("Leased", 1, {"counted": 2, "total": 2})
    assert found["run_km"] == approx(6200, abs=5)
    assert found["hours"]["calendar"] == approx(62 * 24, abs=1)  # the clocks go forward in March
    assert found["hours"]["repair"] == approx(6 + 2)  # the first card's repair runs on into February


@pytest.mark.parametrize(("scale", "exposure"), [("km", 6200), ("days", 62)])
def test_ages_and_months_leave_out_the_gap(fleet, study, scale, exposure):
    found = study("flow", group="Leased", purpose="all", scale=scale)
    for parts in (found["bins"], found["months"]):
        assert sum(each["exposure"] for each in parts) == approx(exposure, rel=0.001)
        assert sum(each["failures"] for each in parts) == 2
    assert found["months"][1]["exposure"] == 0
    seasons = study("compare", group="Leased", purpose="all", scale=scale, by="season")["groups"]
    assert [(each["failures"], each["exposure"]) for each in seasons] == [(1, approx(exposure / 2, rel=0.002))] * 2


@pytest.mark.parametrize(
    ("query", "cards"),
    [
        ({"group": "Leased"}, ["1", "3"]),
        ({"group": "owner"}, ["4"]),
        ({"group": "Trial"}, ["6"]),
        ({"maker": "zeta"}, ["1", "2", "3", "5", "6"]),
        ({"maker": "Alpha", "group": "Leased"}, []),
        ({"fault_code": "102"}, ["1", "3"]),
        ({"component": "wheelset"}, ["1"]),
    ],
)
def test_a_study_and_the_list_select_the_same_cards(fleet, study, api, query, cards):
    assert listed(api, **query) == cards
    assert study("indicators", purpose="all", **query)["failures"] == len(cards)


def test_cards_filter_by_class_cause_group_and_state(fleet, api):
    FailureCard.objects.filter(card_no="2").update(excluded_reason="typed twice")
    FailureCard.objects.filter(card_no="6").update(in_repair=True, restoration_hours=None)
    assert listed(api, fault_class="technological") == listed(api, cause_group="maker") == ["1"]
    assert (listed(api, state="excluded"), listed(api, state="in_repair")) == (["2"], ["6"])
    assert listed(api, state="closed") == ["1", "3", "4", "5"]


def test_wagons_are_listed_if_they_were_members_in_the_period(fleet, api):
    def count(**query):
        return api.get("/api/v1/wagons/", {"group": "Leased"} | query).json()["count"]

    assert (count(), count(**{"from": "2023-02-01", "to": "2023-02-28"})) == (1, 0)


def test_other_lists_and_due_repairs_take_the_wagons_that_had_the_code(fleet, api, study):
    def numbers(route, **query):
        return sorted(each["number"] for each in api.get(f"/api/v1/{route}/", query).json()["results"])

    assert numbers("wagons", fault_code="102") == numbers("readings", fault_code="102") == ["A"]
    assert numbers("wagons", fault_code="777", to="2023-03-31") == ["A", "B"]
    WagonModel.objects.update(depot_norm_months=24)
    due = study("due-repairs", fault_code="777", to="2023-03-31")
    assert sorted(each["number"] for each in due["wagons"]) == ["A", "B"]
    assert "wagons_with_code" in [each["code"] for each in due["notes"]]
    assert study("wheel-wear", fault_code="102")["in_service"] == 1


def test_the_strategy_gives_no_schedule_for_one_code_and_says_when_it_drops_a_spell(fleet, study):
    def codes(**query):
        found = study("strategy", life_km=2e6, **query)
        return {each["code"] for each in found["notes"]} & {"one_code", "longest_spell"}

    assert (codes(), codes(fault_code="777"), codes(group="Leased")) == (set(), {"one_code"}, {"longest_spell"})


def test_wagons_filter_by_state(fleet, api):
    FailureCard.objects.filter(card_no="6").update(in_repair=True, restoration_hours=None)
    load("number,started_at,finished_at,kind\nB,2024-02-01,,depot", "number,model,retired_on\nA,M,2024-03-01")

    def numbers(state):
        return [each["number"] for each in api.get("/api/v1/wagons/", {"state": state}).json()["results"]]

    assert (numbers("in_repair"), numbers("in_fleet"), numbers("retired")) == (["B", "W3"], ["B", "W3"], ["A"])


def figures(thing, path=""):
    """Yield each number of a result under its path, less the selection and the notes."""
    if isinstance(thing, dict | list):
        for key, each in thing.items() if isinstance(thing, dict) else enumerate(thing):
            if key not in ("selection", "notes"):
                yield from figures(each, f"{path}/{key}")
    elif isinstance(thing, int | float):
        yield path, float(thing)


@pytest.mark.slow
@pytest.mark.parametrize("model", [truth.DEMO_MODELS[1], truth.DEMO_MODELS[-1]], ids=["lifetime runs", "counters"])
def test_a_study_of_a_group_is_that_of_a_fleet_with_no_other_wagons(study, model):
    """Repair costs and gaps in the run are estimated from the whole model, so costs are made equal here."""
    storage.load(400, (model,), last_day=date(2025, 12, 31), with_remedies=True)
    PlannedRepair.objects.update(cost=100_000)
    members = list(Wagon.objects.order_by("id").values_list("id", flat=True))[::2]
    Wagon.objects.filter(id__in=members).update(owner="Half")
    names = ("indicators", "wheel-wear") if model.has_counters else [each.name for each in STUDIES]
    scope = {"model": model.name, "from": "2019-01-01", "to": "2025-12-31"}
    of_group = {name: dict(figures(study(name, **scope, group="Half"))) for name in names}
    for kind in reversed(KINDS):
        if kind.wagon_path:
            kind.model.objects.exclude(**{f"{kind.wagon_path}__in": members}).delete()
    for name in names:
        assert dict(figures(study(name, **scope))) == approx(of_group[name], rel=0.01), name


@pytest.mark.parametrize("name", ["group", "maker"])
@pytest.mark.parametrize("route", ["analysis/indicators", "failure-cards", "reports/model"])
def test_an_unknown_name_is_refused(fleet, api, route, name):
    answer = api.get(f"/api/v1/{route}/", {name: "Nobody"})
    assert (answer.status_code, "Nobody" in answer.json()[name][0]) == (400, True)


def test_a_spell_cannot_end_before_it_starts(fleet):
    assert faults(attempt("number,group,joined_on,left_on\nB,G,2023-02-01,2023-01-01")) == [(2, "left_on")]


def test_groups_are_compared_with_each_other_or_with_the_rest(fleet, study):
    def compared(**query):
        found = study("compare", by="group", purpose="all", scale="days", **query)["groups"]
        return {each["name"]: (each["failures"], round(each["exposure"])) for each in found}

    assert compared() == {"Leased": (2, 62), "Trial": (1, 184), "*": (3, 3 * 365 - 62 - 184)}
    assert compared(groups="owner") == {"Owner": (1, 365), "*": (5, 730)}


def test_an_export_shows_what_the_code_supplies_and_loads_back_unchanged(fleet, api):
    for language, component in (("en", "wheelset"), ("uk", "колісна пара")):
        content = api.get("/api/v1/failure-cards/export/", headers={"Accept-Language": language}).getvalue()
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";" if language == "uk" else ",")
        assert list(rows)[-1][-3] == component
        report = attempt(content)
        assert (report.unchanged, [each.code for each in report.notes if each.code == "columns_ignored"]) == (6, [])
    assert not FailureCard.objects.exclude(component=None).exists()


@pytest.mark.parametrize("model", [truth.DEMO_MODELS[0], truth.DEMO_MODELS[-1]], ids=["lifetime runs", "counters"])
def test_two_groups_that_share_the_days_add_up_to_the_fleet(api, study, model):
    storage.load(40, (model,), last_day=date(2025, 12, 31))
    spells = {
        "Odd": [(None, date(2020, 6, 14)), (date(2022, 3, 10), date(2023, 9, 1)), (date(2025, 2, 1), None)],
        "Even": [(date(2020, 6, 15), date(2022, 3, 9)), (date(2023, 9, 2), date(2025, 1, 31))],
    }
    GroupMember.objects.bulk_create(
        GroupMember(wagon=wagon, group=name, joined_on=first, left_on=last)
        for wagon in Wagon.objects.all()
        for name, days in spells.items()
        for first, last in days
    )
    scope = {"model": model.name, "from": "2019-01-01", "to": "2025-12-31", "purpose": "all"}
    whole, *parts = (study("indicators", **scope, group=name) for name in (None, *spells))
    assert sum(each["failures"] for each in parts) == whole["failures"] > 0
    assert sum(each["run_km"] for each in parts) == approx(whole["run_km"])
    assert {name: sum(each["hours"][name] for each in parts) for name in whole["hours"]} == approx(whole["hours"])
    for each in STUDIES:
        assert study(each.name, **scope, group="Odd")["selection"]["group"] == "Odd"

    table = api.get("/api/v1/reports/wagon-months/", scope | {"group": "Odd"}, headers={"Accept-Language": "uk"})
    rows, odd = list(csv.DictReader(io.StringIO(table.getvalue().decode("utf-8-sig")))), parts[0]
    expected = {f"{name}_hours": hours for name, hours in odd["hours"].items()}
    expected |= {name: odd[name] for name in ("run_km", "failures", "failures_on_run")}
    expected["cost"] = study("weak-spots", **scope, group="Odd")["cost"]
    assert {name: sum(float(row[name]) for row in rows) for name in expected} == approx(expected)
