import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from relsite.accounts.models import Token, User

PASSWORD = "a long pass phrase"


def log_in(name, password):
    return Client().post("/login/", {"username": name, "password": password}).status_code


@pytest.fixture
def clerk(pages):
    pages.post("/settings/users/new/", {"username": "Олена", "role": "clerk", "is_active": 1, "new_password": PASSWORD})
    return User.objects.get(username="Олена")


def test_a_user_is_added_changed_and_switched_off(pages, clerk):
    own = Client()
    own.post("/login/", {"username": "Олена", "password": PASSWORD})
    assert own.get("/records/components/new/").status_code == 403
    pages.post(f"/settings/users/{clerk.pk}/", {"username": "renamed", "role": "engineer", "is_active": 1})
    assert (own.get("/records/components/new/").status_code, log_in("Олена", PASSWORD)) == (200, 302)
    pages.post(f"/settings/users/{clerk.pk}/", {"role": "engineer"})
    assert (own.get("/").status_code, log_in("Олена", PASSWORD)) == (302, 200)


@pytest.mark.parametrize(
    ("typed", "words"), [({"username": "ОЛЕНА"}, "already"), ({"username": "new", "new_password": "123"}, "too short")]
)
def test_a_twin_name_and_a_weak_password_are_refused(pages, clerk, typed, words):
    assert words in pages.post("/settings/users/new/", {"role": "clerk"} | typed).text
    assert User.objects.count() == 2


def test_the_last_administrator_who_can_log_in_stays_one(pages, clerk):
    call_command("token", "robot", role="admin")
    address = f"/settings/users/{User.objects.get(username='admin').pk}/"
    for typed in ({"role": "viewer", "is_active": 1}, {"role": "admin"}):
        assert "last administrator" in pages.post(address, typed).text
    with pytest.raises(CommandError, match="last administrator"):
        call_command("token", "admin", role="viewer")
    assert [each.username for each in User.administrators()] == ["admin"]

    pages.post(f"/settings/users/{clerk.pk}/", {"role": "admin", "is_active": 1})
    assert pages.post(address, {"role": "viewer", "is_active": 1}, follow=True).status_code == 200
    assert list(User.administrators()) == [clerk]


def test_a_token_is_shown_once_and_stops_working_when_revoked(pages, clerk):
    answer = pages.post("/settings/tokens/", {"user": clerk.pk, "purpose": "billing"})
    key = re.search(r'class="key">(\w+)', answer.text)[1]
    program = Client(headers={"Authorization": f"Token {key}"})
    assert program.get("/api/v1/wagons/").status_code == 200
    assert "no-store" in answer["Cache-Control"]
    assert key not in pages.get("/settings/tokens/").text + str(pages.cookies) + str(dict(pages.session))
    token = Token.objects.get(purpose="billing", last_used_on=timezone.localdate())
    pages.post(f"/settings/tokens/{token.pk}/revoke/")
    assert program.get("/api/v1/wagons/").status_code == 401


def test_a_user_who_is_switched_off_gets_no_token_that_would_not_work(db):
    User.objects.create(username="gone", is_active=False)
    with pytest.raises(CommandError, match="switched off"):
        call_command("token", "gone", role="admin")
    assert (Token.objects.exists(), User.objects.get().role) == (False, "viewer")


@pytest.mark.parametrize("way_out", ["waiting", "administrator"])
def test_five_wrong_passwords_lock_out_for_a_while(pages, clerk, way_out):
    assert [log_in("Олена", "a guess") for _try in range(5)] == [200] * 4 + [429]
    assert log_in(" Олена ", PASSWORD) == 429
    assert "a guess" not in str(list(AccessAttempt.objects.values()))
    assert "locked out" in pages.get("/settings/users/").text
    if way_out == "waiting":
        AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    else:
        pages.post(f"/settings/users/{clerk.pk}/unlock/")
    assert "locked out" not in pages.get("/settings/users/").text
    assert log_in("Олена", PASSWORD) == 302


def test_a_forgotten_name_is_answered_with_the_administrators(pages):
    with pytest.raises(CommandError, match="The administrators: admin"):
        call_command("resetpassword", "boss")


@pytest.mark.parametrize("header", ["Token {}", "{}", "Bearer {}"])
def test_a_session_does_not_answer_for_a_revoked_token_however_it_is_written(pages, clerk, header):
    key = Token.issue(clerk)
    Token.objects.all().delete()
    assert pages.get("/api/v1/wagons/", headers={"Authorization": header.format(key)}).status_code == 401


def test_a_proxys_own_login_does_not_hide_the_session(pages):
    assert pages.get("/api/v1/wagons/", headers={"Authorization": "Basic b2ZmaWNlOmdhdGU="}).status_code == 200


def test_reloading_the_page_of_a_new_token_makes_no_second_one(pages, clerk):
    def filled_in(page):
        return {"user": clerk.pk, "submission": re.search(r'name="submission" value="(\w+)"', page.text)[1]}

    sent = filled_in(pages.get("/settings/tokens/"))
    made, reloaded = (pages.post("/settings/tokens/", sent, follow=True) for _time in range(2))
    assert (Token.objects.count(), "already made" in reloaded.text) == (1, True)
    pages.post("/settings/tokens/", filled_in(made))
    assert Token.objects.count() == 2


def test_switching_a_user_back_on_revives_no_session(pages, clerk):
    own = Client()
    own.force_login(clerk)
    for switch in ({}, {"is_active": 1}):
        pages.post(f"/settings/users/{clerk.pk}/", {"role": "clerk"} | switch)
    assert (own.get("/").status_code, pages.get("/").status_code, log_in("Олена", PASSWORD)) == (302, 200, 302)


@pytest.mark.parametrize("revoke", [False, True])
@pytest.mark.parametrize("who", ["administrator", "user", "command"])
def test_a_new_password_says_that_tokens_outlive_it_and_offers_to_revoke_them(pages, clerk, capsys, who, revoke):
    Token.issue(clerk)
    new, tick = "another pass phrase", {"revoke_tokens": "on"} if revoke else {}
    if who == "command":
        call_command("resetpassword", "Олена", revoke_tokens=revoke)
        assert ("tokens keep working" in capsys.readouterr().out) != revoke
    else:
        address, typed = f"/settings/users/{clerk.pk}/", {"role": "clerk", "is_active": 1, "new_password": new}
        if who == "user":
            pages.force_login(clerk)
            address, typed = "/password/", {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
        assert "Tokens keep working" in pages.get(address).text
        assert pages.post(address, typed | tick).status_code == 302
    assert clerk.tokens.exists() != revoke


def test_a_name_may_have_an_apostrophe_and_any_keyboards_will_do(pages):
    typed = {"role": "clerk", "is_active": 1, "new_password": PASSWORD}
    pages.post("/settings/users/new/", typed | {"username": "Мар’яна"})
    assert [log_in(f"Мар{mark}яна", PASSWORD) for mark in "'’ʼ"] == [302] * 3
    assert "already" in pages.post("/settings/users/new/", typed | {"username": "мар'яна"}).text


def test_a_password_equal_to_the_name_is_refused(pages):
    typed = {"username": "Kovalenko.Olena", "role": "clerk", "is_active": 1}
    assert "too similar" in pages.post("/settings/users/new/", typed | {"new_password": "kovalenko.olena"}).text
    pages.post("/settings/users/new/", typed | {"new_password": PASSWORD})
    user = User.objects.get(username="Kovalenko.Olena")
    assert "too similar" in pages.post(f"/settings/users/{user.pk}/", typed | {"new_password": user.username}).text
    pages.force_login(user)
    own = {"old_password": PASSWORD, "new_password1": user.username, "new_password2": user.username}
    assert "too similar" in pages.post("/password/", own).text
