import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.models import Reading, Wagon
from tests.records import load


def reads_of_records(work):
    with CaptureQueriesContext(connection) as queries:
        work()
    return sum(query["sql"].startswith("COPY") for query in queries)


def raw_sql():
    with connection.cursor() as cursor:
        cursor.execute("UPDATE fleet_reading SET run_km = run_km * 2")


@pytest.mark.parametrize(
    "write",
    [
        lambda: load("number,date,run_km\n50000009,2023-12-31,136000"),
        lambda: Reading.objects.filter(date="2024-01-01").delete(),
        lambda: load("number,model\n50000009,Other"),
        raw_sql,
    ],
    ids=["import", "deletion", "move to another model", "raw SQL"],
)
def test_every_kind_of_write_shows_in_the_next_answer(wagon, study, write):
    before = study("indicators")["run_km"]
    write()
    assert study("indicators")["run_km"] != before


def test_a_write_to_one_model_leaves_the_others_cached(wagon, study):
    load("number,model\nB,Other")
    assert reads_of_records(lambda: study("indicators")) > 0
    Reading.objects.create(wagon=Wagon.objects.get(number="B"), date="2023-05-01", run_km=5)
    assert reads_of_records(lambda: study("indicators")) == 0


def test_a_cached_result_speaks_each_readers_language(wagon, api):
    def messages(language):
        answer = api.get("/api/v1/analysis/life/", headers={"Accept-Language": language})
        return {note["code"]: note["message"] for note in answer.json()["notes"]}

    assert messages("en")["no_failures"].startswith("No failure")
    assert messages("uk")["no_failures"].startswith("Не враховано")
