"""The last repairs that a list of wagons names, former numbers, and merging two records of a wagon."""

import pytest

from fleet.journal.models import Action
from fleet.models import FailureCard, PlannedRepair, Reading, Wagon
from tests.records import attempt, everything, load

WAGONS, REPAIRS = "/api/v1/wagons/", "/api/v1/planned-repairs/"
LISTED = {"number": "A", "model": "M", "last_depot_on": "2022-02-14", "last_overhaul_on": "2016-06-19"}
REPAIR_FILE = "number,kind,started_at,finished_at,cost\nA,depot,2022-02-08,2022-02-14,900"


@pytest.fixture(autouse=True)
def one_model(db):
    load("number,model\nZ,M")


def repairs():
    return [
        (each.kind, f"{each.started_at:%Y-%m-%d}", each.cost) for each in PlannedRepair.objects.order_by("started_at")
    ]


def merge(api, kept, other):
    return api.post(f"{WAGONS}{Wagon.objects.get(number=kept).pk}/merge/", {"other": other})


def test_a_wagon_records_its_last_repairs_once_and_shows_them(api, pages):
    made = api.post(WAGONS, LISTED).json()
    assert api.put(f"{WAGONS}{made['id']}/", made, format="json").json() == made | LISTED
    assert repairs() == [("overhaul", "2016-06-19", None), ("depot", "2022-02-14", None)]
    assert "14.02.2022" in pages.get("/records/wagons/", {"sort": "last_depot_on"}).text


def test_one_day_given_for_both_repairs_is_an_overhaul(api):
    api.post(WAGONS, LISTED | {"last_depot_on": "2016-06-19"})
    assert repairs() == [("overhaul", "2016-06-19", None)]


def test_a_repairs_own_record_replaces_the_named_one_until_its_import_is_undone(api):
    made, named = api.post(WAGONS, LISTED).json(), everything()
    report = attempt(REPAIR_FILE)
    api.put(f"{WAGONS}{made['id']}/", made, format="json")
    assert (report.created, report.updated, attempt(REPAIR_FILE).unchanged) == (0, 1, 1)
    assert repairs() == [("overhaul", "2016-06-19", None), ("depot", "2022-02-08", 900)]
    api.post(f"/api/v1/past-imports/{report.import_id}/undo/")
    assert everything() == named
    api.post(REPAIRS, {"number": "A", "kind": "overhaul", "started_at": "2016-06-01", "cost": 5})
    assert repairs() == [("overhaul", "2016-06-01", 5), ("depot", "2022-02-14", None)]


@pytest.mark.parametrize("values", [{"last_depot_on": "2990-01-01"}, {"last_overhaul_on": "2009-01-01"}])
def test_a_last_repair_lies_in_the_wagons_service(api, values):
    assert list(api.post(WAGONS, LISTED | {"built_on": "2010-01-01"} | values).json()) == list(values)


def test_an_overhaul_named_on_the_day_of_a_depot_repair(api):
    made = api.post(WAGONS, LISTED | {"last_overhaul_on": ""}).json()
    address = f"{WAGONS}{made['id']}/"
    assert api.patch(address, {"last_overhaul_on": "2022-02-14"}).json()["last_depot_on"] is None
    load(REPAIR_FILE)
    assert "as a depot repair" in api.patch(address, {"last_overhaul_on": "2022-02-14"}).json()["last_overhaul_on"][0]


def test_every_former_number_finds_the_wagon(api, pages):
    made = api.post(WAGONS, {"number": "50000009", "model": "M", "former_number": "5000 0017; OLD"}).json()
    renumbered = api.patch(f"{WAGONS}{made['id']}/", {"number": "50000025"}).json()
    assert renumbered["former_number"] == "50000017, OLD, 50000009"
    for number in ("50000017", "OLD", "5000 0009"):
        card = api.post("/api/v1/failure-cards/", {"number": number, "detected_at": "2023-05-01"}).json()
        assert card["number"] == "50000025"
        assert pages.get("/search/", {"q": number}).url == f"/wagons/{made['id']}/"
        for query in ({"number": number}, {"search": number}):
            assert api.get(WAGONS, query).json()["count"] == 1
            assert card in api.get("/api/v1/failure-cards/", query).json()["results"]
    assert api.get("/api/v1/failure-cards/", {"number": "nobody"}).json()["count"] == 0
    assert list(api.post(WAGONS, {"number": "B", "model": "M", "former_number": "OLD"}).json()) == ["former_number"]


def test_a_file_renumbers_a_wagon_and_old_files_still_match():
    old = ["number,model\nA,M", "number,detected_at\nA,2023-05-01"]
    new = ["number,former_number,model\nB,A,M", "number,former_number,model\nC,B,M"]
    load(*old)
    assert [attempt(file).updated for file in new] == [1, 1]
    assert [attempt(file).unchanged for file in (*old, *new)] == [1, 1, 1, 1]
    assert list(Wagon.objects.exclude(number="Z").values_list("number", "former_number")) == [("C", "A, B")]


def test_merging_moves_the_records_and_keeps_shared_ones_once(api):
    api.post(WAGONS, LISTED | {"number": "B"})
    load(
        "number,model,built_on,retired_on,maker\nA,M,2010-01-01,2023-03-01,Works",
        REPAIR_FILE,
        "number,date,run_km\nA,2023-01-01,100\nB,2023-01-01,100\nB,2023-06-01,900",
        "number,detected_at\nA,2023-02-01\nB,2023-07-01",
    )
    merged = merge(api, "B", "A").json()
    assert [merged[name] for name in ("former_number", "maker", "built_on", "retired_on")] == [
        "A",
        "Works",
        "2010-01-01",
        None,
    ]
    assert (Reading.objects.count(), FailureCard.objects.filter(wagon__number="B").count()) == (2, 2)
    assert repairs() == [("overhaul", "2016-06-19", None), ("depot", "2022-02-08", 900)]
    assert api.get(f"{WAGONS}deleted/").json()["results"][0]["action"]["way"] == "merge"


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ("number,date,run_km\nA,2023-01-01,900\nB,2023-06-01,100", "later day"),
        ("number,kind,started_at,cost\nA,depot,2023-01-01,1\nB,depot,2023-01-01,2", "both wagons"),
    ],
)
def test_wagons_whose_records_disagree_are_not_merged(api, records, cause):
    load("number,model\nA,M\nB,M", records)
    before, actions = everything(), Action.objects.count()
    answer = merge(api, "B", "A")
    assert (answer.status_code, cause in answer.json()["detail"]) == (409, True)
    assert (everything(), Action.objects.count()) == (before, actions)
    assert [merge(api, "B", other).status_code for other in ("B", "nobody")] == [409, 400]


def test_the_form_of_a_wagon_leads_to_merging_with_its_former_numbers_record(pages):
    load("number,model\nA,M", "number,detected_at\nA,2023-02-01")
    Wagon.objects.filter(number="Z").update(former_number="A")
    address = f"/records/wagons/{Wagon.objects.get(number='Z').pk}/"
    assert f"{address}merge/?other=A" in pages.get(address).text
    assert ["Failure cards", "0", "1"] in pages.get(f"{address}merge/?other=A").context["rows"]
    pages.post(f"{address}merge/?other=A")
    assert (Wagon.objects.count(), FailureCard.objects.get().wagon.number) == (1, "Z")
