"""The feed of changes, and the token as a Basic password."""

from base64 import b64encode

import psycopg
import pytest
from django.db import connection

from fleet.journal.models import Action
from fleet.models import Reading, WagonModel
from relsite.accounts.models import Token, User
from tests.records import load

FEED = "/api/v1/changes/"


def follow(api, cursor=None, **query):
    changes = []
    while True:
        page = api.get(FEED, query | ({"after": cursor} if cursor else {})).json()
        changes, cursor = changes + page["changes"], page["cursor"]
        if not page["more"]:
            return changes, cursor


@pytest.mark.parametrize("size", [1, 2, 1000])
def test_a_copy_kept_by_the_feed_equals_the_list(api, wagon, size):
    first, cursor = follow(api, page_size=size)
    load("number,date,run_km\n" + "\n".join(f"{wagon},2023-0{month}-01,10{month}000" for month in range(2, 7)))
    Reading.objects.filter(run_km=103000).delete()
    Reading.objects.filter(run_km=104000).update(run_km=104500)
    later, cursor = follow(api, cursor, page_size=size)

    assert [each["operation"] for each in later if each["kind"] == "readings"] == ["created"] * 5 + [
        "deleted",
        "changed",
    ]
    copy = {each["id"]: each["record"] for each in first + later if each["kind"] == "readings"}
    listed = {each["id"]: each for each in api.get("/api/v1/readings/").json()["results"]}
    assert {pk: record for pk, record in copy.items() if record} == listed
    assert follow(api, cursor) == ([], cursor)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("ending", ["commit", "rollback"])
def test_nothing_is_missed_when_transactions_end_out_of_order(api, ending):
    early, late = (WagonModel.objects.create(name=name).pk for name in ("A", "B"))
    _changes, cursor = follow(api)
    with psycopg.connect(**connection.get_connection_params()) as slow:
        slow.execute("UPDATE fleet_wagonmodel SET name = 'A2' WHERE id = %s", [early])
        with connection.cursor() as quick:
            quick.execute("SET lock_timeout = '5s'")
            quick.execute("UPDATE fleet_wagonmodel SET name = 'B2' WHERE id = %s", [late])
            quick.execute("RESET lock_timeout")
        held = api.get(FEED, {"after": cursor}).json()
        assert held == {"changes": [], "cursor": cursor, "more": False, "waiting": True}
        getattr(slow, ending)()
    names = [each["record"]["model"] for each in follow(api, cursor)[0]]
    assert names == (["A2", "B2"] if ending == "commit" else ["B2"])


def test_a_cursor_from_another_history_or_a_mistyped_one_is_refused(api, wagon):
    _changes, cursor = follow(api)
    Action.objects.update(at="2020-01-01T00:00Z")  # as if a backup was restored, and the ids were given out again
    assert api.get(FEED, {"after": cursor}).status_code == 409
    assert api.get(FEED, {"after": "999999-1-1"}).status_code == 409
    assert list(api.get(FEED, {"after": "yesterday"}).json()) == ["after"]


def test_the_token_works_as_a_basic_password(db, client):
    key = Token.issue(User.objects.create(username="excel"))

    def status(credentials, method="GET"):
        headers = {"Authorization": f"Basic {b64encode(credentials).decode()}"}
        return client.generic(method, "/api/v1/wagons/", headers=headers).status_code

    assert status(f"excel:{key}".encode()) == status(f"будь-хто:{key}".encode("cp1251")) == 200
    assert status(f":{key}".encode(), "POST") == 403
    assert status(b"excel:wrong") == status(key.encode()) == 401
    assert client.get("/api/v1/wagons/", headers={"Authorization": "Basic ???="}).status_code == 401
    User.objects.update(is_active=False)
    assert status(f"excel:{key}".encode()) == 401
