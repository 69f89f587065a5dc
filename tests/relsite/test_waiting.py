"""Nobody waits for someone else's long work. Each test holds such work up on a real server."""

import json
import select
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

from fleet.storing.lock import BULK_LOCK
from relsite import lanes
from tests.relsite.office import WAGON, Office, fields_of
from tests.running import ROOT, Installation, wait_until

pytestmark = pytest.mark.slow

WAITING = "SELECT locktype FROM pg_locks WHERE NOT granted"
# The server, except that a study of model Slow takes as long as a file stays in the data folder.
WITH_A_SLOW_MODEL = f"""
import sys, time
sys.path.insert(0, {str(ROOT)!r})
from relsite import cli
cli.set_up_django()
from django.conf import settings
from analysis.observation.observed import Observation
load = Observation.load
def slowly(selection, *rest, **options):
    while selection.model == "Slow" and (settings.HOME / "hold").exists():
        (settings.HOME / "held").touch()
        time.sleep(0.05)
    return load(selection, *rest, **options)
Observation.load = slowly
sys.exit(cli.main())
"""


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    home = tmp_path_factory.mktemp("waiting") / "home"
    with Installation(home, (sys.executable, "-c", WITH_A_SLOW_MODEL)) as installation:
        yield Office(installation)
        assert "Traceback" not in installation.output


def answered(lines):
    return len(select.select([line.sock for line in lines], [], [], 0)[0])


def waits(database):
    return [lock for (lock,) in database.execute(WAITING)]


@contextmanager
def import_under_way(office, day):
    with office.installation.connect() as database:
        database.execute("LOCK fleet_reading IN SHARE MODE")
        importing = office.begin_import(f"number,date,run_km\n{WAGON},{day},1000")
        wait_until(lambda: waits(database) == ["relation"])
        yield
    assert importing.getresponse().status == 201


def test_readers_are_served_while_saves_wait_behind_an_import_and_the_saves_are_told_to_try_again(office):
    with import_under_way(office, "2020-02-01"):
        saves = [office.begin_card(f"2021-01-{day:02}") for day in range(1, lanes.THREADS + 3)]
        for path in ("/healthz/", "/api/v1/wagons/", "/api/v1/analysis/indicators/?model=M"):
            assert office.get(path)[0] == 200
        assert office.chief.open("/").status == 200
        assert answered(saves) < len(saves)
        answers = [save.getresponse() for save in saves]
    assert {(answer.status, answer.headers["Retry-After"]) for answer in answers} == {(503, "10")}
    assert "import" in json.load(answers[0])["detail"]
    assert office.get("/api/v1/failure-cards/?to=2021-12-31")[1]["count"] == 0


@pytest.mark.parametrize(
    ("path", "typed", "day"),
    [
        ("/records/failure-cards/new/", {"number": WAGON, "detected_at": "03.04.2022", "card_no": 'A"<1>'}, 2),
        ("/settings/", {"currency": "грн"}, 3),
    ],
    ids=["a record's form", "any other form"],
)
def test_a_form_that_cannot_be_saved_keeps_its_input_and_saves_it_once_later(office, path, typed, day):
    with import_under_way(office, f"2020-02-0{day}"):
        refused = office.chief.open(path, fields_of(office.chief.open(path)) | typed)
    assert (refused.status, refused.headers["Retry-After"], "Not saved yet" in refused.text) == (503, "10", True)
    assert typed.items() <= fields_of(refused).items()
    assert office.chief.open(path, fields_of(refused)).status == 302


def test_a_save_outlasts_a_short_import(office):
    with import_under_way(office, "2020-02-04"), office.installation.connect(autocommit=True) as database:
        save = office.begin_card("2023-01-01")
        wait_until(lambda: "advisory" in waits(database))
    assert save.getresponse().status == 201


def test_a_slow_study_holds_up_no_other_model_however_many_ask_for_it(office):
    hold = office.installation.home / "hold"
    office.load("number,model,built_on\nS,Slow,2020-01-01")
    hold.touch()
    try:
        slow = [office.begin(f"/api/v1/analysis/flow/?model=Slow&to=2020-03-{day:02}") for day in range(1, 31)]
        wait_until(hold.with_name("held").exists)
        for path in ("/api/v1/analysis/flow/?model=M&to=2020-03-01", "/api/v1/wagons/", "/healthz/"):
            assert office.get(path)[0] == 200
        assert answered(slow) == 0
    finally:
        hold.unlink()
    assert {line.getresponse().status for line in slow} == {200}


@pytest.mark.parametrize("abandoned", [True, False])
def test_a_preview_stops_when_its_client_has_left(office, abandoned):
    installation = office.installation
    with installation.connect() as tables, installation.connect(autocommit=True) as database:
        database.execute("SELECT pg_advisory_lock(%s)", [BULK_LOCK])
        tables.execute("LOCK fleet_idleperiod")  # a preview that goes on comes to wait for this
        preview = office.begin_import(f"number,started_at,reason\n{WAGON},2020-05-01,no cargo", dry_run="true")
        wait_until(lambda: "advisory" in waits(database))
        if abandoned:
            preview.close()
            assert office.get("/healthz/")[0] == 200  # by now the server has seen the connection close
        database.execute("SELECT pg_advisory_unlock(%s)", [BULK_LOCK])
        if abandoned:
            wait_until(lambda: database.execute("SELECT pg_try_advisory_lock(%s)", [BULK_LOCK]).fetchone()[0], 20)
    assert abandoned or preview.getresponse().status == 200


def test_a_small_file_of_many_headings_and_short_rows_is_refused_with_its_cause(office):
    headings = ",".join(["number", "detected_at", *(f"c{index}" for index in range(198))])
    answer = office.begin_import(headings + "\n1" * 300_000).getresponse()
    assert (answer.status, "far fewer cells" in json.load(answer)["errors"][0]["message"]) == (400, True)


def test_a_frozen_database_gets_503_and_no_hang(office):
    server = psutil.Process(office.installation.database.pid)
    server.suspend()
    frozen = [server, *server.children()]
    try:
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        lines = [office.begin(path) for path in ("/healthz/", "/api/v1/wagons/")]
        assert [line.getresponse().status for line in lines] == [503, 503]
    finally:
        for process in frozen:
            with suppress(psutil.NoSuchProcess):
                process.resume()
    wait_until(lambda: office.get("/healthz/")[0] == 200)
    assert office.get("/api/v1/wagons/")[0] == 200


def test_a_server_reads_a_new_models_records_before_anyone_asks(office):
    log = office.installation.home / "postgres.log"
    with office.installation.connect(autocommit=True) as database:
        database.execute("ALTER SYSTEM SET log_statement = 'all'")
        database.execute("SELECT pg_reload_conf()")
        office.load("number,model,built_on\nN,New,2020-01-01")
        wait_until(lambda: b"TO STDOUT" in log.read_bytes().rpartition(b"FROM STDIN")[2])  # a read after the import
        database.execute("ALTER SYSTEM RESET log_statement")
        database.execute("SELECT pg_reload_conf()")
