import pytest
from rest_framework.test import APIClient

from fleet.models import FailureCard
from relsite.accounts import first_administrator
from relsite.accounts.models import Token, User
from tests.records import as_file, load


@pytest.mark.parametrize(("role", "allowed"), [("viewer", 0), ("clerk", 2), ("engineer", 5), ("admin", 6)])
def test_each_role_may_do_more_than_the_last(wagon, api_as, pages_as, role, allowed):
    api, pages = api_as(role), pages_as(role)
    card = {"number": wagon, "detected_at": "2023-05-01"}
    answers = [
        api.post("/api/v1/failure-cards/", card),
        pages.post("/records/failure-cards/new/", card),
        api.post("/api/v1/failure-cards/", card | {"excluded_reason": "a test"}),
        api.post("/api/v1/imports/", {"file": as_file("model\nN")}),
        pages.post("/records/components/new/", {"name": "door"}),
        pages.post("/settings/", {}),
    ]
    assert [answer.status_code != 403 for answer in answers] == [True] * allowed + [False] * (6 - allowed)
    assert (api.get("/api/v1/wagons/").status_code, pages.get("/analysis/life/").status_code) == (200, 200)


def test_a_clerk_cannot_exclude_a_card_or_add_a_model_through_a_file(wagon, api_as):
    api = api_as("clerk")
    load(f"number,detected_at\n{wagon},2023-05-01")
    for content, column in (
        (f"number,detected_at,excluded_reason\n{wagon},2023-05-01,no", "excluded_reason"),
        ("number,model\nB,N", "model"),
    ):
        assert api.post("/api/v1/imports/", {"file": as_file(content)}).json()["errors"][0]["column"] == column
    assert FailureCard.objects.get().excluded_reason == ""


def test_a_token_is_stored_only_as_a_digest_and_dies_with_its_user(db):
    key = Token.issue(User.objects.create(username="robot"))
    api = APIClient(headers={"Authorization": f"Token {key}"})
    assert key not in str(Token.objects.values().get())
    assert api.get("/api/v1/wagons/").status_code == 200
    User.objects.update(is_active=False)
    assert api.get("/api/v1/wagons/").status_code == 401


def test_the_first_administrator_needs_the_consoles_code_and_is_made_once(db, client):
    def claim(name, code):
        client.post(
            "/setup/", {"username": name, "password1": "a long phrase", "password2": "a long phrase", "code": code}
        )

    assert client.get("/", follow=True).redirect_chain[-1][0] == "/setup/"
    assert first_administrator.code() not in client.get("/setup/").text
    claim("stranger", "guess")
    claim("chief", first_administrator.code())
    claim("second", first_administrator.code())
    assert list(User.objects.values_list("username", "role")) == [("chief", "admin")]
