"""A preview, and a clerk who saves a record on another connection in the middle of it."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from fleet import kinds
from fleet.history.models import Action, Change
from fleet.importing import load as loading
from fleet.importing.report import Options
from fleet.models import DataVersion, FailureCard, Reading, Wagon, WagonModel
from fleet.names import find_wagon
from fleet.storing.records import delete_record, save_record
from tests.records import as_file, everything, load

WAGONS = "number,model,maker\nA,M,Works\nB,M,Works"
CARDS = "number,detected_at\nA,2023-05-01\nB,2023-05-01\nC,2023-05-01"


def elsewhere(work, *arguments):
    """On a connection of its own, which commits, and gives up where it would have had to wait for a lock."""

    def run():
        try:
            with connection.cursor() as cursor:
                cursor.execute("SET lock_timeout = '5s'")
                try:
                    return work(*arguments)
                finally:
                    cursor.execute("RESET lock_timeout")
        finally:
            connection.close()

    with ThreadPoolExecutor() as other:
        return other.submit(run).result()


@pytest.fixture(autouse=True)
def committed(db):
    """Not a transactional test, whose flush would also take the catalogues that migrations made."""
    last = Action.objects.order_by("id").values_list("id", flat=True).last() or 0

    def tidy():
        for model in (FailureCard, Reading, Wagon, WagonModel):
            model.objects.all().delete()
        Change.objects.filter(action_id__gt=last).delete()
        Action.objects.filter(id__gt=last).delete()

    elsewhere(load, "number,model\nA,M\nC,M")
    yield
    elsewhere(tidy)


@pytest.fixture
def preview(monkeypatch):
    """Gives each table's counts. `work` is done once, as the preview comes to the `kind`."""

    def run(kind, work, tables=(WAGONS, CARDS)):
        due, derive = [work], loading.derive

        def interrupted(batch):
            if batch.kind is kind and due:
                elsewhere(due.pop())
            return derive(batch)

        monkeypatch.setattr(loading, "derive", interrupted)
        files = [("file", as_file(each)) for each in tables]
        reports = elsewhere(loading.import_files, files, Options(dry_run=True))
        assert (due, [error for report in reports for error in report.errors]) == ([], [])
        return [(report.created, report.updated, report.unchanged) for report in reports]

    return run


def test_a_clerk_does_not_wait_for_it_and_only_the_clerks_record_is_stored(preview):
    def save():
        save_record(Reading(), {"number": find_wagon("A"), "date": date(2023, 1, 1), "run_km": 5}, "clerk")

    before, versions = everything(), set(DataVersion.objects.values_list("stamp"))
    assert preview(kinds.CARDS, save) == [(1, 1, 0), (3, 0, 0)]
    assert (Reading.objects.count(), everything() | {"readings": []}) == (1, before)
    assert len(set(DataVersion.objects.values_list("stamp")) - versions) == 1


def test_a_clerk_does_not_wait_for_a_wagon_whose_records_it_has_tried(preview):
    def save():
        save_record(Reading(), {"number": find_wagon("A"), "date": date(2023, 1, 1), "run_km": 5}, "clerk")

    assert preview(kinds.CARDS, save, (WAGONS, "number,date,run_km\nA,2023-02-01,9", CARDS))[1] == (1, 0, 0)
    assert Reading.objects.get().run_km == 5


def test_a_wagon_deleted_meanwhile_does_not_break_it(preview):
    assert preview(kinds.CARDS, lambda: delete_record(find_wagon("C"), "clerk")) == [(1, 1, 0), (3, 0, 0)]


@pytest.mark.parametrize(("number", "counts"), [("A", (1, 0, 1)), ("B", (0, 1, 1))])
def test_it_is_made_again_if_a_clerk_gets_to_one_of_its_records_first(preview, number, counts):
    def save():
        wagon = Wagon.objects.filter(number=number).first() or Wagon()
        save_record(wagon, {"number": number, "model": WagonModel.objects.get(), "maker": "Works"}, "clerk")

    assert preview(kinds.WAGONS, save) == [counts, (3, 0, 0)]
