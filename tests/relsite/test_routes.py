"""Every route, by every method, with every role and with none."""

import re
from copy import deepcopy

import pytest
from django.db import connection, transaction
from django.test import Client

from relsite.accounts.models import Token, User
from relsite.backups import folder
from tests.examples import store_missing_kinds
from tests.records import load
from tests.routes import ACCESS, ANYONE, ROLES, address, routes

METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")
WRITE = re.compile(r'\s*(INSERT INTO|UPDATE|DELETE FROM|COPY) "?(fleet_|history_|accounts_user)')


def test_every_route_has_its_line_of_who_may_use_it():
    assert set(routes()) == ACCESS.keys(), "Say who may use it in tests/routes.py."


@pytest.fixture
def one_of_each(wagon, backup_folder):
    load(
        "fault_code,description\n102,thin flange",
        f"number,detected_at\n{wagon},2023-05-01",
        f"number,kind,started_at,finished_at\n{wagon},depot,2023-06-01,2023-06-03",
        f"number,started_at,finished_at,reason\n{wagon},2023-07-01,2023-07-03,no cargo",
    )
    store_missing_kinds()
    Token.issue(User.objects.create(username="chief", role="admin", password="set"))
    connection.check_constraints()  # as a commit would
    folder.add(folder.Reason.ASKED)


def outcome(answer):
    if answer.status_code == 401 or answer.get("Location", "").startswith("/login/?next="):
        return "log in"
    return {403: "forbidden", 404: "not found", 405: "no such method"}.get(answer.status_code) or (
        "let in" if answer.status_code < 400 or answer.status_code in (400, 409, 415) else answer.status_code
    )


def expected(role, method, route):
    """The outcomes that are right. A method that a route is not for may do no more than reading it would."""
    access = ACCESS[route]
    if not access:
        return {"not found"}
    least = access.get("GET" if method == "HEAD" else method)
    refusal = "log in" if role == ANYONE else "forbidden"
    if least:
        return {"let in"} if ROLES.index(role) >= ROLES.index(least) else {refusal}
    may_use = any(ROLES.index(role) >= ROLES.index(each) for each in access.values())
    # OPTIONS tells no more than the schema does, and a page may take a POST for a GET.
    harmless = (method == "OPTIONS" and role != ANYONE) if route.startswith("/api/") else may_use
    return {refusal, "no such method"} | ({"let in"} if harmless else set())


def is_borderline(role, method, route):
    """Whether the route is for this method, and the role is the least that may use it or the one below that."""
    least = ACCESS[route].get(method)
    return bool(least) and ROLES.index(least) - ROLES.index(role) in (0, 1)


@pytest.mark.parametrize("borderline", [True, pytest.param(False, marks=pytest.mark.slow)], ids=["borderline", "rest"])
@pytest.mark.parametrize("in_api", [False, True], ids=["pages", "API"])
@pytest.mark.parametrize("role", ROLES)
def test_a_role_gets_in_where_it_may_and_nowhere_else(one_of_each, role, in_api, borderline):
    pages, api, wrong, writes = Client(), Client(), [], []
    if role != ANYONE:
        user = User.objects.create(username=role, role=role)
        pages.force_login(user)
        api = Client(headers={"Authorization": f"Token {Token.issue(user)}"})
    connection.check_constraints()
    cookies = deepcopy(pages.cookies)

    def watch(execute, sql, *rest):
        writes.extend(WRITE.findall(str(sql)))
        return execute(sql, *rest)

    client = api if in_api else pages
    client.get("/api/v1/components/")  # the day's first use of a token is recorded, and would be again after a rollback
    for route, access in ACCESS.items():
        methods = [method for method in METHODS if is_borderline(role, method, route) == borderline]
        if route.startswith("/api/") != in_api or not methods:
            continue
        path = address(route)
        for method in methods:
            pages.cookies, writes[:] = deepcopy(cookies), []
            with transaction.atomic(), connection.execute_wrapper(watch):
                found = outcome(client.generic(method, path))
                transaction.set_rollback(True)
            may_write = found == "let in" and method in access.keys() - {"GET"} and ROLES.index(role) > 1
            if found not in expected(role, method, route) or (writes and not may_write):
                wrong.append((method, route, found, *writes[:1]))
    assert not wrong, "\n".join(map(str, wrong))
