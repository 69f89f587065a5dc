"""Killing and stopping real processes."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

from tests.outside import PASSWORD
from tests.running import wait_until

MODELS = "/api/v1/wagon-models/"


def test_every_acknowledged_record_outlives_a_kill_in_the_middle_of_writing(installation):
    installation.serve()
    token, acknowledged = installation.token(), []

    def write(writer):
        with suppress(OSError, HTTPException, ValueError):
            for name in (f"{writer}{count}" for count in itertools.count()):
                if installation.request(MODELS, token, {"model": name})[0] == 201:
                    acknowledged.append(name)

    def stored():
        return {each["model"] for each in installation.request(f"{MODELS}?page_size=1000", token)[1]["results"]}

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(write, writer) for writer in "ABCD"]
        try:
            wait_until(lambda: len(acknowledged) >= 30)
            installation.kill_database()  # alone: the server starts it again, and the writers go on
            before = len(acknowledged)
            wait_until(lambda: len(acknowledged) >= before + 30)
            assert not any(writer.done() for writer in writers)
        finally:
            installation.server.kill()
        installation.kill_database()
    installation.server.wait()

    installation.serve()
    assert stored() >= set(acknowledged)
    assert installation.request(MODELS, token, {"model": "after"})[0] == 201


def test_requests_get_503_while_the_database_is_away_and_work_when_it_is_back(installation, outside):
    installation.environment["DATABASE_URL"] = outside.new_url()
    installation.serve()
    token = installation.token()

    def statuses():
        with ThreadPoolExecutor(6) as pool:  # at once, so that the server has several connections to lose
            return set(
                pool.map(lambda path: installation.request(path, token)[0], [MODELS, "/healthz/", "/setup/"] * 6)
            )

    assert statuses() == {200}
    outside.stop()
    try:
        assert statuses() == {503}
        assert "not available" in installation.request(MODELS, token)[1]["detail"]
        assert b"<h1>The database is not available</h1>" in installation.request("/")[1]
        assert installation.request("/static/relsite.css")[0] == 200
        time.sleep(2)  # the pool gives up meanwhile
    finally:
        outside.ensure_running()
    assert statuses() == {200}

    outside.stop()
    outside.ensure_running()
    assert statuses() == {200}  # a restart that no request saw costs none
    assert [secret for secret in (PASSWORD, token) if secret in installation.output] == []
