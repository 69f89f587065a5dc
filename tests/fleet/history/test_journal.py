import pytest
from django.core.management import call_command
from django.db import connection

from fleet.history.entries import MODELS
from fleet.history.models import Action, Change
from fleet.models import FailureCard, Reading, Wagon, WagonModel
from tests.records import as_file, attempt, load

CARDS = "/api/v1/failure-cards/"


def story(api, address):
    results = api.get(f"{address}history/").json()["results"]
    return [(each["action"]["author"], each["operation"], each["before"], each["after"]) for each in results][::-1]


def test_every_table_of_records_has_its_triggers(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname LIKE 'history_on_%'")
        assert sorted(name for (name,) in cursor.fetchall()) == sorted([*MODELS] * 3)


def test_api_form_and_import_each_record_who_and_what_was_before(wagon, api, pages):
    typed = {"number": wagon, "detected_at": "2023-05-01", "card_no": "7"}
    pk = api.post(CARDS, typed | {"cost": 10.1}).json()["id"]
    pages.post(f"/records/failure-cards/{pk}/", typed | {"cost": "20", "component": "brake"})
    attempt(f"number,detected_at,card_no,cost\n{wagon},2023-05-02,7,20", author="olena")
    api.delete(f"{CARDS}{pk}/")
    last = {"number": wagon, "card_no": "7", "detected_at": "2023-05-02T12:00:00+00:00", "component": "brake"}
    assert story(api, f"{CARDS}{pk}/") == [
        ("api-admin", "created", {}, {}),
        ("admin", "changed", {"cost": 10.1, "component": None}, {"cost": 20, "component": "brake"}),
        ("olena", "changed", {"detected_at": "2023-05-01T12:00:00+00:00"}, {"detected_at": last["detected_at"]}),
        ("api-admin", "deleted", last | {"cost": 20}, {}),
    ]


def test_new_records_of_an_import_share_one_row_and_each_shows_it(wagon, api):
    before = Change.objects.count()
    api.post("/api/v1/imports/", {"file": as_file("number,detected_at\n" + f"{wagon},2023-05-01\n" * 50)})
    assert Change.objects.count() == before + 1
    [entry] = api.get(f"{CARDS}{FailureCard.objects.order_by('id')[25].pk}/history/").json()["results"]
    assert (entry["operation"], entry["action"]["way"]) == ("created", "import")


def test_what_was_not_stored_or_changed_nothing_leaves_no_trace(wagon, api):
    before = Change.objects.count(), Action.objects.count()
    attempt(f"number,detected_at\n{wagon},2023-05-01", dry_run=True)
    api.post(CARDS, {"number": wagon, "detected_at": "2001-01-01"})
    assert (Change.objects.count(), Action.objects.count()) == before
    api.patch(f"/api/v1/readings/{Reading.objects.earliest('date').pk}/", {"run_km": 99950})
    assert Change.objects.count() == before[0]


def test_a_write_past_the_application_is_recorded_under_nobodys_name(wagon, api):
    attempt("model\nN", author="olena")
    Wagon.objects.update(maker="Works")
    latest = api.get(f"/api/v1/wagons/{Wagon.objects.get().pk}/history/").json()["results"][0]
    assert (latest["action"]["author"], latest["action"]["way"], latest["before"]) == ("", "database", {"maker": ""})


def test_a_new_column_is_recorded_with_no_new_trigger(wagon, pages):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute('ALTER TABLE fleet_wagon ADD "paint, 100%" text')
        cursor.execute("""UPDATE fleet_wagon SET "paint, 100%" = 'red'""")
    assert Change.objects.latest("id").values == {"paint, 100%": [None, "red"]}
    assert pages.get(f"/records/wagons/{Wagon.objects.get().pk}/history/").status_code == 200


@pytest.mark.parametrize("language", ["en", "uk"])
def test_the_pages_show_every_action_and_keep_markup_as_text(wagon, pages, api, language):
    load(f"number,detected_at,cause\n{wagon},2023-05-01,<i>ice</i>")
    pk = FailureCard.objects.get().pk
    pages.post("/settings/", {"currency": "UAH"})
    pages.post(f"/records/failure-cards/{pk}/delete/")
    addresses = ["/changes/", "/records/failure-cards/deleted/", f"/records/failure-cards/{pk}/"]
    for address in [*addresses, f"/changes/{Action.objects.latest('id').pk}/"]:
        text = pages.get(address, follow=True, headers={"Accept-Language": language}).text
        assert "&lt;i&gt;ice&lt;/i&gt;" in text
        assert f"{wagon}, 01.05.2023" in text
    assert {pages.get(f"/changes/{action.pk}/").status_code for action in Action.objects.all()} == {200}
    assert pages.get(f"/records/failure-cards/{pk + 1}/history/").status_code == 404


def test_a_command_is_one_action(db, capsys):
    load("model\nS", "number,model\nA,S", "number,detected_at\nA,2023-05-01")
    WagonModel.objects.update(simulated=True)
    before = Action.objects.count()
    call_command("demo", "--remove")
    action = Action.objects.latest("id")
    assert (Action.objects.count(), action.who) == (before + 1, "command line")
    assert action.counts == {f"fleet_{table} deleted": 1 for table in ("wagonmodel", "wagon", "failurecard")}
