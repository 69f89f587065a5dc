"""A real server, held in the middle of an import by a lock on the table of cards."""

import json
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import connection
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from fleet.importing.progress import Progress, progress_of
from tests.records import as_file
from tests.running import DIRECT, wait_until

CARDS = "number,model,detected_at\n" + "\n".join(f"W{at % 20},M,2023-05-{at % 28 + 1:02}" for at in range(100))
TABLES = ("fleet_wagonmodel", "fleet_wagon", "fleet_failurecard")
WAITING = "SELECT count(*) FROM pg_locks WHERE NOT granted"
WROTE_WAGONS = "SELECT count(*) FROM pg_locks WHERE relation = 'fleet_wagon'::regclass AND mode = 'RowExclusiveLock'"


def upload(installation, token):
    headers = {"Authorization": f"Token {token}", "Content-Type": MULTIPART_CONTENT}
    body = encode_multipart(BOUNDARY, {"file": as_file(CARDS)})
    with DIRECT.open(urllib.request.Request(f"{installation.address}/api/v1/imports/", body, headers)) as answer:
        return json.load(answer)


@contextmanager
def held(installation, token, count):
    """Imports of the file, of which the first has written its model and wagons and waits to write its cards."""
    with ThreadPoolExecutor() as pool, installation.connect() as database:
        database.execute("LOCK fleet_failurecard IN SHARE MODE")
        imports = [pool.submit(upload, installation, token) for _each in range(count)]
        wait_until(lambda: database.execute(WAITING).fetchone() == (count,))
        assert database.execute(WROTE_WAGONS).fetchone() == (1,)
        yield imports


def counts(installation):
    with installation.connect() as database:
        return [database.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in TABLES]


def test_a_killed_server_stores_nothing_and_two_who_load_one_file_store_it_once(installation):
    installation.serve()
    token = installation.token()
    with held(installation, token, 1) as [killed]:
        installation.server.kill()
        installation.server.wait()
    with pytest.raises(ConnectionError):
        killed.result()
    installation.serve()
    assert counts(installation) == [0, 0, 0]

    with held(installation, token, 2) as imports:
        pass
    assert sorted((each.result()["created"], each.result()["unchanged"]) for each in imports) == [(0, 100), (100, 0)]
    assert counts(installation) == [1, 20, 100]


def test_progress_is_seen_from_another_connection_while_the_transaction_is_open(db):
    def ask():
        try:
            return progress_of("a" * 32)
        finally:
            connection.close()

    with ThreadPoolExecutor() as other:
        with Progress("a" * 32) as progress:
            progress.tell("values", 1, 4)
            assert other.submit(ask).result() == ("Reading the values", 25)
        assert other.submit(ask).result() is None
