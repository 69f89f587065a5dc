import gc
import os

import psycopg
import pytest
from django.conf import settings
from django.db import connection
from django.utils import translation
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from relsite.accounts.models import Token, User
from relsite.database.access import running_database
from tests.prepared import copy_prepared
from tests.records import load
from tests.running import Installation

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis_settings.load_profile("seeded")


FLUSHED = pytest.StashKey[bool]()

PROCESS_FIXTURES = {"installation", "outside", "browser"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that starts a server or a browser is slow, unless it is marked as one that every run must have."""
    for item in items:
        if PROCESS_FIXTURES.intersection(item.fixturenames) and not item.get_closest_marker("always"):
            item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # or each full garbage collection would walk all the modules and collected tests


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has every program that the tests need, so a test that is skipped there fails."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker):
    """Each test process has an embedded PostgreSQL of its own, copied from one that is already migrated."""
    copy_prepared(settings.HOME)
    with running_database():
        create_test_database()
        yield


def create_test_database():
    connection.close()
    connection.close_pool()
    connection.settings_dict["NAME"] = "test_relsite"
    with psycopg.connect(**connection.get_connection_params() | {"dbname": "postgres"}, autocommit=True) as server:
        server.execute("DROP DATABASE IF EXISTS test_relsite WITH (FORCE)")
        server.execute("CREATE DATABASE test_relsite TEMPLATE relsite STRATEGY file_copy")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """A test that commits empties every table, so the next one gets a new database with the starting catalogues."""
    if item.config.stash.get(FLUSHED, False):
        create_test_database()
        item.config.stash[FLUSHED] = False


@pytest.fixture(autouse=True)
def note_commits(request):
    marker = request.node.get_closest_marker("django_db")
    if "transactional_db" in request.fixturenames or (marker and marker.kwargs.get("transaction")):
        request.config.stash[FLUSHED] = True


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def api_as(db):
    def make(role):
        user = User.objects.create(username=f"api-{role}", role=role)
        return APIClient(headers={"Authorization": f"Token {Token.issue(user)}"})

    return make


@pytest.fixture
def api(api_as):
    return api_as("admin")


@pytest.fixture
def pages_as(db, client):
    def log_in(role):
        client.force_login(User.objects.create(username=role, role=role))
        return client

    return log_in


@pytest.fixture
def pages(pages_as):
    return pages_as("admin")


@pytest.fixture
def study(api):
    """Ask the API for a study of model M, over 2023 unless told otherwise."""

    def ask(name, **query):
        query = {"model": "M", "from": "2023-01-01", "to": "2023-12-31"} | query
        answer = api.get(f"/api/v1/analysis/{name}/", {key: value for key, value in query.items() if value is not None})
        assert answer.status_code == 200, answer.content
        return answer.json()

    return ask


@pytest.fixture
def wagon(db):
    """Wagon 50000009 of model M, which ran 100 km a day through 2023, from 100,000 km."""
    load(
        "number,model,built_on\n50000009,M,2020-01-01",
        "number,date,run_km\n50000009,2022-12-31,99950\n50000009,2024-01-01,136550",
    )
    return "50000009"


@pytest.fixture
def installation(request, tmp_path):
    first_start = bool(request.node.get_closest_marker("first_start"))
    with Installation(tmp_path / "дані програми", first_start=first_start) as made:
        yield made
