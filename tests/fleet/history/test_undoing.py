import pytest

from fleet.history import checks, journal
from fleet.models import Component, FailureCard, Reading
from tests.records import everything, load

CARD = "number,detected_at,card_no,cost,run_km,component\n50000009,2023-05-01,7,{},{},{}"


@pytest.fixture
def undo(api):
    """Undo an import, counted back from the last, and give the cause of a refusal. A refusal must change nothing."""

    def ask(back=0):
        before = everything()
        answer = api.post(f"/api/v1/past-imports/{journal.imports()[back].pk}/undo/")
        if answer.status_code == 200:
            return None
        assert (answer.status_code, everything()) == (409, before)
        return answer.json()["detail"]

    return ask


def edit_card(api, **values):
    assert api.patch(f"/api/v1/failure-cards/{FailureCard.objects.get().pk}/", values).status_code == 200


def test_an_import_of_every_kind_is_undone_to_the_last_digit(wagon, undo, monkeypatch):
    monkeypatch.setattr(checks, "RECORDS_AT_ONCE", 1)
    load(CARD.format(10.1, 112000.1, "brake"))
    before = everything()
    load(
        "code,component\n999,door",
        f"number,model,built_on\n{wagon},N,2019-01-01\nB,N,",
        f"number,date,run_km\n{wagon},2022-12-31,10\n{wagon},2024-01-01,136000\nB,2023-01-01,5",
        "number,started_at,reason\nB,2023-01-01,no cargo",
        CARD.format(20, 20, "hatch"),
        f"number,detected_at,last_repair_on\n{wagon},2019-06-01,2019-03-01",
    )
    assert (undo(), everything()) == (None, before)
    assert "undone already" in undo()


def test_a_later_edit_of_a_created_record_is_not_lost(wagon, api, undo):
    load(CARD.format(10, "", ""))
    edit_card(api, cause="ice")
    assert f"Failure card {wagon}, 01.05.2023 was changed after this import (api-admin, " in undo()
    edit_card(api, cause="")
    assert (undo(), FailureCard.objects.count()) == (None, 0)


def test_a_later_edit_stops_the_undo_only_if_it_is_of_the_same_field(wagon, api, undo):
    load(CARD.format(10, "", ""))
    load(CARD.format(20, "", ""))
    edit_card(api, cost=30, cause="ice")
    assert "would be lost" in undo()
    edit_card(api, cost=20)
    assert undo() is None
    assert FailureCard.objects.values_list("cost", "cause").get() == (10, "ice")


def test_imports_that_build_on_each_other_are_undone_from_the_last(wagon, undo):
    load(CARD.format(10, "", ""))
    load(CARD.format(20, "", ""))
    assert "would be lost" in undo(1)
    assert "failure cards: 1" in undo(2)
    assert [undo(back) for back in range(3)] == [None] * 3
    assert not any(everything()[name] for name in ("models", "wagons", "readings", "cards"))


def test_an_old_run_is_not_put_back_above_a_later_one(wagon, undo):
    load(f"number,date,run_km\n{wagon},2024-01-01,120000")
    load(f"number,date,run_km\n{wagon},2024-02-01,125000")
    assert "136,550 km is above the 125,000 km" in undo(1)


def test_an_old_value_that_a_constraint_now_refuses_gets_its_cause(db, api, undo):
    load("number,model,built_on\nA,M,2022-01-01")
    load("number,model,built_on\nA,M,2020-01-01")
    api.patch(f"/api/v1/wagons/{everything()['wagons'][0]['id']}/", {"retired_on": "2021-01-01"})
    assert "01.01.2021 is before" in undo()


def test_an_old_value_that_was_deleted_since_is_named(wagon, api, undo):
    load(CARD.format(10, "", "door"))
    load(CARD.format(10, "", "brake"))
    api.delete(f"/api/v1/components/{Component.objects.get(name='door').pk}/")
    assert "Component door is needed" in undo()


def test_fault_codes_stay_for_cards_entered_under_them_but_not_for_older_ones(wagon, undo):
    load(f"number,detected_at,fault_code\n{wagon},2023-05-01,999")
    load("code,component\n999,wheelset")
    load(f"number,detected_at,fault_code\n{wagon},2023-06-01,999")
    assert "failure cards: 1" in undo(1)
    assert (undo(0), undo(1)) == (None, None)


def test_a_record_deleted_since_is_no_obstacle(wagon, api, undo):
    address = f"/api/v1/readings/{Reading.objects.earliest('date').pk}/"
    api.patch(address, {"run_km": 1})
    api.delete(address)
    assert (undo(), Reading.objects.count()) == (None, 0)


def test_the_page_lists_imports_and_lets_an_engineer_undo_one(wagon, pages_as, api_as):
    address = f"/imports/{journal.imports().get().pk}/undo/"
    pages, api = pages_as("clerk"), api_as("clerk")
    assert address not in pages.get("/imports/").text
    assert (pages.post(address).status_code, api.post(f"/api/v1/past-{address[1:]}").status_code) == (403, 403)
    pages = pages_as("engineer")
    assert address in pages.get("/imports/").text
    assert (pages.get(address).status_code, Reading.objects.count()) == (200, 2)
    assert "Undone: engineer" in pages.post(address, follow=True).text
    [listed] = api.get("/api/v1/past-imports/").json()["results"]
    assert listed["undone"]["author"] == "engineer"
    assert listed["records"][-1] == {"kind": "readings", "created": 2, "updated": 0}
