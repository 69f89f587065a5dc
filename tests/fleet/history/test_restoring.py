from datetime import date

from fleet.demo import storage, truth
from fleet.history import journal
from fleet.history.models import Change
from fleet.models import FailureCard, Reading, Wagon, WagonModel
from tests.records import everything, load


def test_a_card_comes_back_to_the_last_digit(wagon, pages):
    load(
        "number,detected_at,restoration_hours,cost,component,repeat,filled_on\n"
        f"{wagon},2023-05-01 10:00:45.123456,1:20,9999999999.99,brake,yes,2023-05-02"
    )
    before, address = everything(), f"/records/failure-cards/{FailureCard.objects.get().pk}/"
    pages.post(f"{address}delete/")
    assert "Bring back" in pages.get(address, follow=True).text
    assert [pages.post(f"{address}restore/").url for _twice in range(2)] == [address] * 2
    assert everything() == before
    assert not pages.get("/records/failure-cards/deleted/").context["entries"]


def test_a_record_that_the_rules_now_refuse_stays_deleted(wagon, api):
    address = f"/api/v1/readings/{Reading.objects.latest('date').pk}/"
    api.delete(address)
    load(f"number,date,run_km\n{wagon},2023-06-01,200000")
    answer = api.post(f"{address}restore/")
    assert (answer.status_code, api.get(address).status_code) == (409, 404)
    assert "136,550 km is below the 200,000 km" in answer.json()["detail"]


def test_a_wagon_deleted_on_another_occasion_must_come_back_first(wagon, api):
    readings = [f"/api/v1/readings/{each.pk}/" for each in Reading.objects.all()]
    own = f"/api/v1/wagons/{Wagon.objects.get().pk}/"
    assert [api.delete(address).status_code for address in (*readings, own)] == [204] * 3
    assert api.get("/api/v1/readings/deleted/", {"number": wagon}).json()["count"] == 2
    assert api.get("/api/v1/readings/deleted/", {"number": "other"}).json()["count"] == 0
    assert f"Wagon {wagon} is needed" in api.post(f"{readings[0]}restore/").json()["detail"]
    assert api.post(f"{own}restore/").json()["number"] == wagon
    assert (api.post(f"{readings[0]}restore/").status_code, Reading.objects.count()) == (200, 1)


def test_a_number_taken_meanwhile_is_not_given_twice(db, api):
    load("number,model\nA,M")
    address = f"/api/v1/wagons/{Wagon.objects.get().pk}/"
    api.delete(address)
    load("number,model\nA,M")
    assert "taken already" in api.post(f"{address}restore/").json()["detail"]


def test_a_model_comes_back_with_all_that_was_deleted_with_it(db, api):
    storage.load(20, truth.MODELS[:1], last_day=date(2025, 12, 31))
    before, model = everything(), WagonModel.objects.get()
    storage.remove()
    assert api.post(f"/api/v1/wagon-models/{model.pk}/restore/").status_code == 200
    assert everything() == before


def test_a_card_brings_what_it_needs_if_the_role_may_add_that(db, api_as):
    load("number,model\nA,M\nB,M", "number,detected_at\nA,2023-05-01\nA,2023-06-01")
    address, engineer = f"/api/v1/failure-cards/{FailureCard.objects.first().pk}/restore/", api_as("engineer")
    engineer.post(f"/api/v1/past-imports/{journal.imports()[0].pk}/undo/")
    assert [api_as(role).post(address).status_code for role in ("viewer", "clerk")] == [403, 403]
    assert engineer.post(address).status_code == 200
    assert [model.objects.count() for model in (WagonModel, Wagon, FailureCard)] == [1, 1, 1]


def test_a_record_deleted_before_a_column_was_added_takes_its_default(db, api):
    load("number,model\nA,M")
    before, address = everything(), f"/api/v1/wagons/{Wagon.objects.get().pk}/"
    api.delete(address)
    deletion = Change.objects.latest("id")
    del deletion.values["from_cards"]
    deletion.values["since_dropped"] = 1
    deletion.save()
    assert (api.post(f"{address}restore/").status_code, everything()) == (200, before)
