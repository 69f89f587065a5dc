"""`backup` and `restore` beside servers that are in use."""

import itertools
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psycopg

from relsite.backups.archive import MANIFEST
from tests.running import WINDOWS, Installation

INDICATORS = "/api/v1/analysis/indicators/?model=M&from=2023-01-01&to=2023-12-31"


def test_a_live_server_is_saved_restored_and_moved_to_another_postgresql_and_back(installation, outside, tmp_path):
    installation.serve()
    token, file = installation.token(), tmp_path / "копія 1.zip"

    def post(route, **record):
        status, answer = installation.request(f"/api/v1/{route}/", token, record)
        assert status == 201, answer
        return answer

    def figures(server=installation):
        status, answer = server.request(INDICATORS, token)
        return answer if status == 200 else status

    post("wagon-models", model="M")
    post("wagons", number="A", model="M", built_on="2023-01-01")
    post("readings", number="A", date="2023-12-31", run_km=50_000.125)
    post("failure-cards", number="A", detected_at="2023-05-01 23:30", restoration_hours=0.1, cause="tab\there\\ \\N")
    saved, cards = figures(), installation.request("/api/v1/failure-cards/", token)
    assert installation.run("backup", file).returncode == 0
    assert WINDOWS or file.stat().st_mode & 0o077 == 0
    post("failure-cards", number="A", detected_at="2023-06-01")
    later = figures()
    assert (saved["failures"], later["failures"]) == (1, 2)

    done, seen = threading.Event(), []

    def read():
        while not done.wait(0.02):
            seen.append(figures())

    with ThreadPoolExecutor() as pool:
        readers = [pool.submit(read) for _reader in range(2)]
        restored = installation.run("restore", file)
        done.set()
    assert (restored.returncode, [reader.result() for reader in readers]) == (0, [None] * 2), restored.stderr
    assert 503 in seen
    assert [each for each in seen if each not in (later, 503, saved)] == []
    assert figures() == saved

    [kept] = installation.home.glob("backups/*before-restore.zip")
    with Installation(tmp_path / "elsewhere", log="elsewhere.log") as moved:
        moved.environment["DATABASE_URL"] = url = outside.new_url()
        with psycopg.connect(url) as theirs:
            theirs.execute("CREATE TABLE payroll AS SELECT 7 AS amount")
        assert moved.run("restore", kept).returncode == 0  # into an empty database
        moved.serve()
        assert figures(moved) == later
        assert moved.run("restore", file).returncode == 0
        assert (figures(moved), moved.request("/api/v1/failure-cards/", token)) == (saved, cards)
        assert moved.request("/api/v1/failure-cards/", token, {"number": "A", "detected_at": "2023-06-01"})[0] == 201
        assert moved.run("backup", file).returncode == 0
        with psycopg.connect(url) as theirs:
            assert theirs.execute("TABLE payroll").fetchall() == [(7,)]

    assert installation.run("restore", file).returncode == 0
    assert figures() == later
    assert "Traceback" not in installation.output


def test_a_backup_taken_amid_writes_is_of_one_moment(installation, tmp_path):
    installation.serve()
    token, done = installation.token(), threading.Event()

    def write():
        for name in itertools.takewhile(lambda _name: not done.is_set(), map("M{}".format, itertools.count())):
            assert installation.request("/api/v1/wagon-models/", token, {"model": name})[0] == 201

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        installation.run("backup", tmp_path / "busy.zip")
        done.set()
        writer.result()
    with zipfile.ZipFile(tmp_path / "busy.zip") as file:
        rows = json.loads(file.read(MANIFEST))["rows"]
        journalled = file.read("tables/history_change.txt").count(b"fleet_wagonmodel")
    assert rows["fleet_wagonmodel"] == journalled > 0


def test_an_upgrade_is_preceded_by_a_backup_and_a_later_releases_database_is_left_alone(installation, outside):
    installation.environment["DATABASE_URL"] = url = outside.new_url()
    assert installation.run("migrate", "accounts", "0001").returncode == 0
    with psycopg.connect(url) as database:
        database.execute(
            "INSERT INTO accounts_user (username, password, role, is_active) VALUES ('old', '!', 'clerk', true)"
        )
    assert "old (clerk)" in installation.run("token", "old").stdout
    [before] = installation.home.glob("backups/*before-upgrade.zip")

    with psycopg.connect(url) as database:
        database.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('fleet', '9999_later', now())")
        database.execute("CREATE TABLE fleet_later (wagon_id bigint REFERENCES fleet_wagon)")
    refused = installation.run("serve", "--port", 0)
    assert (refused.returncode, "A later release" in refused.stderr) == (1, True)

    assert installation.run("restore", before).returncode == 0  # the way back, and an older backup is migrated
    with psycopg.connect(url) as database:
        assert database.execute("SELECT username FROM accounts_user").fetchall() == [("old",)]
        counts = "SELECT count(purpose), (SELECT count(*) FROM fleet_component), to_regclass('fleet_later')"
        assert database.execute(f"{counts} FROM accounts_token").fetchone() == (0, 7, None)
