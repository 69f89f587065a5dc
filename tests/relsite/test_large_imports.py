"""A server imports large files in a process of their own, with the same outcome as in its own."""

import io
import json
import re
from contextlib import contextmanager
from datetime import date, timedelta

import psutil
import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from python_calamine import CalamineWorkbook

from fleet.importing.report import MOST_ROWS_WHOLE
from fleet.importing.uploads import LARGE_BYTES
from fleet.storing.lock import WRITE_LOCK
from tests.records import as_file
from tests.relsite.office import WAGON, Office
from tests.running import Installation, wait_until

pytestmark = pytest.mark.slow

ROWS = 400


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("imports") / "дані") as installation:
        yield Office(installation)
        assert "Traceback" not in installation.output


def cards(series, *, large=True, last=""):
    """Blanks after the cells make the same table large."""
    padding = " " * (LARGE_BYTES // ROWS if large else 0)
    rows = [f"{WAGON},{date(2021, 1, 1) + timedelta(days=day)},{series}{day}{padding}" for day in range(ROWS)]
    return "\n".join(["number,detected_at,card_no", *rows, last])


def stored(office, series):
    with office.installation.connect() as database:
        counted = database.execute("SELECT count(*) FROM fleet_failurecard WHERE starts_with(card_no, %s)", [series])
        return counted.fetchone()[0]


def send(office, content, headers=(), **options):
    body = encode_multipart(BOUNDARY, {"file": as_file(content), **options})
    answer = office.begin("/api/v1/imports/", body, MULTIPART_CONTENT, headers=headers).getresponse()
    return answer.status, json.load(answer)


def on_the_page(office, path, content):
    cookies = office.chief.cookies
    headers = {
        "Cookie": "; ".join(f"{name}={each.value}" for name, each in cookies.items()),
        "X-CSRFToken": cookies["csrftoken"].value,
    }
    body = encode_multipart(BOUNDARY, {"files": as_file(content)})
    return office.begin(path, body, MULTIPART_CONTENT, headers=headers).getresponse().read()


@contextmanager
def held_up(office, series, **options):
    """Yield the connection of an import that waits for a table, and the process that makes it."""
    with office.installation.connect() as database:
        database.execute("LOCK fleet_failurecard")
        line = office.begin_import(cards(series), **options)
        server = psutil.Process(office.installation.server.pid)

        def workers():
            return [each for each in server.children() if "importing.worker" in " ".join(each.cmdline())]

        [worker] = wait_until(workers)
        writers = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' AND granted"
        wait_until(lambda: database.execute(writers).fetchone())
        yield line, worker


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_large_file_is_stored_under_its_senders_name(office):
    status, report = send(office, cards("A"))
    assert (status, report["created"], stored(office, "A")) == (201, ROWS, ROWS)
    with office.installation.connect() as database:
        author = database.execute("SELECT author FROM history_action WHERE id = %s", [report["id"]]).fetchone()
    assert author == ("chief",)


def test_its_faults_are_those_of_the_same_table_in_a_small_file_and_in_the_senders_language(office):
    large, small = (
        send(office, cards("B", large=large, last="404,2021-01-01,B"), {"Accept-Language": "uk"})
        for large in (True, False)
    )
    assert (large, large[0], stored(office, "B")) == (small, 400, 0)
    assert re.search("[а-я]", large[1]["errors"][0]["message"])


def test_the_page_previews_it_as_it_does_a_small_one(office):
    large, small = (on_the_page(office, "/import/", cards("C", large=each, last="404,,C")) for each in (True, False))
    assert (large, b"404" in large) == (small, True)


@pytest.mark.parametrize(("sound", "listed"), [(20_000, 20_001), (MOST_ROWS_WHOLE, 1)])
def test_the_workbook_to_correct_has_the_faulty_rows_first(office, sound, listed):
    rows = (f"W{index:020},M" for index in range(sound))
    content = "\n".join(["number,model", *rows, "W,"])
    book = CalamineWorkbook.from_filelike(io.BytesIO(on_the_page(office, "/import/faults/", content)))
    _headings, first, *others = book.get_sheet_by_index(0).to_python()
    assert (first[1:3], 1 + len(others)) == ([sound + 2, "W"], listed)


def test_a_role_that_may_not_import_its_kind_is_refused(office):
    token = office.installation.run("token", "typist", "--role", "clerk").stdout.split()[-1]
    content = "code,name\n" + "\n".join(f"{index},{'n' * 90}" for index in range(LARGE_BYTES // 90))
    status, answer = send(office, content, {"Authorization": f"Token {token}"}, kind="fault-codes")
    assert (status, "may not import" in answer["detail"]) == (403, True)


def test_a_preview_ends_when_its_client_has_left(office):
    with held_up(office, "D", dry_run="true") as (line, worker):
        line.close()
        wait_until(lambda: has_ended(worker), 20)


def test_an_import_whose_process_is_killed_stores_nothing_and_says_so(office):
    with held_up(office, "E") as (line, worker):
        worker.kill()
        answer = line.getresponse()
    assert (answer.status, "interrupted" in json.load(answer)["detail"], stored(office, "E")) == (503, True, 0)
    assert send(office, cards("E"))[1]["created"] == ROWS


def test_an_import_does_not_outlive_its_server(installation):
    office = Office(installation)
    with held_up(office, "F") as (_line, worker):
        installation.server.kill()
        wait_until(lambda: has_ended(worker), 20)
    with installation.connect(autocommit=True) as database:
        wait_until(lambda: database.execute("SELECT pg_try_advisory_lock(%s)", [WRITE_LOCK]).fetchone()[0])
    assert stored(office, "F") == 0
    installation.serve()  # which takes the database over, and stops it in the end
