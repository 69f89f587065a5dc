from datetime import UTC, datetime

import pytest

from fleet import kinds
from fleet.models import FailureCard, PlannedRepair, Wagon
from tests.records import as_file, load

W = "50000009"
RECORDS = {
    kinds.MODELS: ({"model": "N", "price": 1234.56, "overhaul_norm_km": 900000.0}, {"maker": "Завод"}),
    kinds.COMPONENTS: ({"name": "door"}, {"name_uk": "двері"}),
    kinds.FAULT_CODES: ({"code": "900", "component": "brake"}, {"no_failure": True}),
    kinds.WAGONS: ({"number": "50000017", "model": "M", "built_on": "2020-01-01"}, {"built_on": None}),
    kinds.READINGS: ({"number": W, "date": "2023-05-01", "run_km": 112.125e3}, {"run_km": 110000}),
    kinds.REPAIRS: ({"number": W, "kind": "depot", "started_at": "2023-05-01T08:00:00+00:00"}, {"cost": 5}),
    kinds.IDLE: ({"number": W, "started_at": "2023-05-01T08:00:00+00:00"}, {"reason": "no cargo"}),
    kinds.CARDS: (
        {"number": W, "detected_at": "2023-05-01T08:00:00+00:00", "restoration_hours": 1.125},
        {"onset": "sudden"},
    ),
}


@pytest.mark.parametrize("kind", RECORDS, ids=lambda kind: kind.name)
def test_a_record_is_created_read_changed_and_deleted(wagon, api, pages, kind):
    values, change = RECORDS[kind]
    created = api.post(f"/api/v1/{kind.route}/", values, format="json")
    assert (created.status_code, created.json() | values) == (201, created.json())
    record, address = created.json(), f"/api/v1/{kind.route}/{created.json()['id']}/"
    assert record in api.get(f"/api/v1/{kind.route}/").json()["results"]
    assert api.put(address, record, format="json").json() == record
    changed = api.patch(address, change, format="json").json()
    assert changed == record | change | {"version": changed["version"]} == api.get(address).json()
    assert {pages.get(f"/records/{kind.route}/{page}").status_code for page in ("", "new/", f"{record['id']}/")} == {
        200
    }
    assert (api.delete(address).status_code, api.get(address).status_code) == (204, 404)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"costt": 5}, "costt"),
        ({"cost": True}, "cost"),
        ({"cost": [5]}, "cost"),
        ({"number": None}, "number"),
        ({"model": "N"}, "model"),
        ({"cause": "a\0"}, "cause"),
    ],
)
def test_a_wrong_body_names_its_field(wagon, api, body, field):
    answer = api.post("/api/v1/failure-cards/", {"number": W, "detected_at": "2023-05-01"} | body, format="json")
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_a_card_shows_what_its_code_and_its_other_inputs_give(wagon, api):
    card = {"number": W, "detected_at": "2023-05-01T08:00", "restored_at": "2023-05-02T09:30", "fault_code": "102"}
    for _ in range(2):
        made = api.post(
            "/api/v1/failure-cards/", card | {"last_repair_on": "2022-03-01", "last_repair_enterprise": "Works"}
        ).json()
    assert [made[name] for name in ("model", "component", "cause_group", "restoration_hours")] == [
        "M",
        "wheelset",
        "ordinary",
        25.5,
    ]
    assert list(PlannedRepair.objects.values_list("kind", "enterprise")) == [("depot", "Works")]


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({}, 3),
        ({"model": "m"}, 2),
        ({"number": "5000 0009"}, 2),
        ({"from": "2023-05-02"}, 2),
        ({"to": "2023-05-02"}, 2),
        ({"search": "СТУК"}, 1),
        ({"search": "%"}, 0),
    ],
)
def test_lists_filter(wagon, api, query, count):
    load("number,model\nB,N", f"number,detected_at,symptoms\n{W},2023-05-01,Стук\n{W},2023-05-02 23:59,\nB,2023-05-03,")
    assert api.get("/api/v1/failure-cards/", query).json()["count"] == count


def test_a_card_sent_back_with_another_code_takes_that_codes_component(wagon, api):
    card = api.post("/api/v1/failure-cards/", {"number": W, "detected_at": "2023-05-01", "fault_code": "102"}).json()
    changed = api.put(f"/api/v1/failure-cards/{card['id']}/", card | {"fault_code": "448"}, format="json").json()
    assert (card["component"], changed["component"]) == ("wheelset", "brake")
    assert api.get("/api/v1/failure-cards/", {"search": "Гальма"}).json()["count"] == 1


def test_lists_page_and_refuse_unknown_parameters(wagon, api):
    first = api.get("/api/v1/readings/", {"page_size": 1}).json()
    second = api.get(first["next"]).json()
    assert ([first["results"][0]["date"], second["results"][0]["date"]], second["next"]) == (
        ["2024-01-01", "2022-12-31"],
        None,
    )
    assert [
        api.get("/api/v1/readings/", query).status_code for query in ({"wagon": W}, {"to": "x"}, {"model": "X"})
    ] == [400, 400, 404]


def test_a_record_in_use_is_not_deleted(wagon, api):
    answer = api.delete(f"/api/v1/wagons/{Wagon.objects.get().pk}/")
    assert (answer.status_code, "run readings: 2" in answer.json()["detail"]) == (409, True)


@pytest.mark.parametrize(
    ("row", "options", "status", "stored"),
    [
        ("2023-05-01", {}, 201, 1),
        ("2023-05-01", {"dry_run": "true"}, 200, 0),
        ("2023-05-01", {"dry_run": "ture"}, 400, 0),
        ("x", {}, 400, 0),
    ],
)
def test_an_import_answers_by_its_outcome(wagon, api, row, options, status, stored):
    answer = api.post("/api/v1/imports/", {"file": as_file(f"number,detected_at\n{W},{row}"), **options})
    assert (answer.status_code, FailureCard.objects.count()) == (status, stored)


def test_an_unreadable_file_is_reported_in_the_same_shape(api):
    answer = api.post("/api/v1/imports/", {"file": as_file(b" ")}).json()
    assert [table["error_count"] for table in answer.pop("tables")] == [1]
    assert answer == {
        "id": None,
        "kind": None,
        **dict.fromkeys(["created", "updated", "unchanged"], 0),
        "error_count": 1,
        "errors": [{"sheet": None, "row": None, "column": None, "message": "The file is empty."}],
        "notes": [],
    }


@pytest.mark.parametrize("zone", ["Europe/Kyiv", "America/New_York"])
def test_a_time_from_before_standard_zones_can_be_sent_back(api, settings, zone):
    settings.TIME_ZONE = zone
    load("number,model\nA,M")
    card = api.post("/api/v1/failure-cards/", {"number": "A", "detected_at": "1923-05-01T12:00:00+02:02:04"}).json()
    assert datetime.fromisoformat(card["detected_at"]) == datetime(1923, 5, 1, 9, 57, 56, tzinfo=UTC)
    assert len(card["detected_at"]) == len("1923-05-01T09:57:56+00:00")
    again = api.put(f"/api/v1/failure-cards/{card['id']}/", card, format="json")
    assert (again.status_code, again.json()["detected_at"]) == (200, card["detected_at"])
