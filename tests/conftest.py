import pytest
from django.utils import translation
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from relsite.accounts.models import Token, User
from relsite.database.access import running_database
from tests.records import load
from tests.running import Installation

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """The test database lives on an embedded PostgreSQL of its own."""
    with running_database():
        yield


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
def installation(tmp_path):
    with Installation(tmp_path / "дані програми") as made:
        yield made
