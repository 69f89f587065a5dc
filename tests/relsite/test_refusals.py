"""Limits, and what is shown when a request fails."""

import pytest
from django.db import OperationalError
from django.test import Client
from psycopg import errors as postgresql

from fleet import disk
from fleet.models import Office
from relsite import limits


def test_a_body_past_the_limit_is_refused_unread(api, pages):
    body = '{"model": "%s"}' % ("x" * 10 * 2**20)
    answer = api.post("/api/v1/wagon-models/", body, content_type="application/json")
    assert (answer.status_code, "10 MB" in answer.json()["detail"]) == (413, True)
    assert pages.post("/records/wagon-models/new/", {"model": body}).status_code == 413


@pytest.mark.parametrize(
    "path", ["analysis/flow/?model=M&step=1", f"analysis/life/?at={'1,' * 500}1", "analysis/life/?model=%00"]
)
def test_too_many_bins_or_ages_and_a_null_character_are_refused(api, wagon, path):
    assert api.get(f"/api/v1/{path}").status_code == 400


@pytest.mark.parametrize("body", ["{", "[" * 100_000, '{"\\ud800": 1}', '{"model": "\\ud800"}'], ids=range(4))
def test_unreadable_json_gets_the_same_shape_as_other_bad_input(api, body):
    answer = api.post("/api/v1/wagon-models/", body, content_type="application/json")
    [messages] = answer.json().values()
    assert (answer.status_code, type(messages)) == (400, list)


@pytest.mark.parametrize("path", ["analysis/life/?model=N", "analysis/compare/?groups=M,N", "wagons/0/", "nowhere/"])
def test_whatever_is_not_found_has_a_detail(api, wagon, path):
    answer = api.get(f"/api/v1/{path}")
    assert (answer.status_code, type(answer.json()["detail"])) == (404, str)


def test_one_client_past_the_rate_limit_waits_and_the_others_do_not(api_as, settings, monkeypatch):
    settings.RATE_LIMIT = 3
    hasty, other = api_as("viewer"), api_as("clerk")
    answers = [hasty.get("/api/v1/analysis/indicators/") for _time in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    hasty.credentials(HTTP_AUTHORIZATION=other.defaults["HTTP_AUTHORIZATION"])  # through the same process
    assert hasty.get("/api/v1/analysis/indicators/").status_code == 200
    hasty.credentials()
    later = limits.time.monotonic() + int(answers[-1]["Retry-After"])
    monkeypatch.setattr(limits.time, "monotonic", lambda: later)
    assert hasty.get("/api/v1/analysis/indicators/").status_code == 200


@pytest.mark.parametrize("made_up", ["Authorization", "Cookie"])
def test_made_up_credentials_do_not_lift_the_rate_limit_and_do_not_stop_a_known_token(api, settings, made_up):
    settings.RATE_LIMIT = 3
    assert api.get("/api/v1/wagons/").status_code == 200
    spelling = {"Authorization": "Token {}", "Cookie": "sessionid={}"}[made_up]
    headers = [{"Authorization": "", made_up: spelling.format(f"made-up-{count}")} for count in range(4)]
    assert [api.get("/api/v1/wagons/", headers=each).status_code for each in headers] == [401, 401, 401, 429]
    assert api.get("/api/v1/wagons/").status_code == 200


def test_a_token_with_ever_new_cookies_is_limited_too(api, settings):
    settings.RATE_LIMIT = 3
    statuses = [api.get("/api/v1/wagons/", headers={"Cookie": f"sessionid={count}"}).status_code for count in range(7)]
    assert statuses == [200] * 6 + [429]


def test_a_costly_route_has_a_lower_limit_that_new_cookies_do_not_lift(db, client):
    statuses = []
    for count in range(21):
        client.cookies["sessionid"] = f"made-up-{count}"
        statuses.append((answer := client.post("/password/")).status_code)
    assert (statuses, "<h1>Too many requests</h1>" in answer.text) == ([302] * 20 + [429], True)


def failure(cause):
    error = OperationalError("hush")
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "status", "title"),
    [
        (KeyError("hush"), 500, "Сталася помилка"),
        (failure(postgresql.DiskFull()), 507, "Диск заповнено"),
        (failure(postgresql.AdminShutdown()), 503, "База даних недоступна"),
    ],
)
def test_a_failure_gets_a_page_or_json_that_tells_no_details(pages, api, monkeypatch, error, status, title):
    def fail():
        raise error

    monkeypatch.setattr(Office, "current", fail)
    monkeypatch.setattr(disk, "_reported_until", 0.0)  # so that the tests that follow do not find the disk full
    pages.raise_request_exception = api.raise_request_exception = False
    page, answer = (
        client.get(path, headers={"Accept-Language": "uk"})
        for client, path in ((pages, "/settings/"), (api, "/api/v1/analysis/indicators/"))
    )
    assert (page.status_code, f"<h1>{title}</h1>" in page.text, "hush" in page.text) == (status, True, False)
    assert (answer.status_code, answer.json()["detail"].startswith(title)) == (status, True)


def test_a_refusal_gets_a_page_that_says_why(pages_as):
    viewer = pages_as("viewer")
    answers = {
        "Not allowed": viewer.get("/settings/users/"),
        "Not found": viewer.get("/nowhere/"),
        "The form has expired": Client(enforce_csrf_checks=True).post("/login/"),
        "Relsite does not answer to this name": viewer.get("/", headers={"Host": "other.test"}),
    }
    assert [each.status_code for title, each in answers.items() if f"<h1>{title}" in each.text] == [403, 404, 403, 400]
