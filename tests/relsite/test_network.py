import itertools
import re
import socket
import sys
from types import SimpleNamespace

import psutil
import pytest

from relsite import network
from relsite.home import kept_secret
from tests import outside as around
from tests.outside import Visitor, https_proxy
from tests.running import Installation, wait_until

PASSWORD, WRONG = "a long pass phrase", "a wrong pass phrase"
many_loopbacks = pytest.mark.skipif(sys.platform == "darwin", reason="macOS has only 127.0.0.1")


def make_administrator(visitor, installation):
    code = re.search(r"code=(\w+)", installation.output)[1]
    answer = visitor.submit("/setup/", code=code, username="chief", password1=PASSWORD, password2=PASSWORD)
    assert answer.status == 302, answer.text


def log_in(visitor, password, **headers):
    return visitor.submit("/login/", headers, username="chief", password=password).status


def test_on_every_address_it_answers_to_the_machines_numbers_and_name(monkeypatch):
    def card(address):
        return [SimpleNamespace(family=socket.AF_INET6 if ":" in address else socket.AF_INET, address=address)]

    cards = {"lo": card("127.0.0.1"), "eth": card("192.0.2.7") + card("2001:db8::7")}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: cards)
    monkeypatch.setattr(socket, "gethostname", lambda: "Depot-PC")
    assert network.own_names("0.0.0.0") == ["192.0.2.7", "127.0.0.1", "depot-pc", "depot-pc.local"]
    assert network.own_names("::")[0] == "[2001:db8::7]"
    assert network.own_names("127.0.0.1") == ["127.0.0.1"]


@many_loopbacks
def test_it_serves_other_machines_and_locks_out_only_the_one_that_guesses(installation):
    installation.environment["RELSITE_URL"] = "http://depot.test:8000"
    installation.serve(host="127.0.0.2")
    chief, guesser = (Visitor(installation.address, source) for source in ("127.0.0.3", "127.0.0.4"))
    make_administrator(chief, installation)
    assert [chief.open("/", headers={"Host": host}).status for host in ("depot.test:8000", "other.test")] == [200, 400]

    # With no proxy set, this header is anybody's to make up.
    tries = [log_in(guesser, WRONG, **{"X-Forwarded-For": f"127.0.1.{count}"}) for count in range(5)]
    assert (tries, log_in(guesser, PASSWORD), log_in(chief, PASSWORD)) == ([200] * 4 + [429], 429, 302)
    new_password = installation.run("resetpassword", "chief").stdout.split()[-1]
    assert (log_in(guesser, PASSWORD), log_in(guesser, new_password)) == (200, 302)
    assert chief.open("/").status == 302  # the old password's session has ended


@many_loopbacks
def test_two_processes_behind_an_https_proxy_on_an_outside_database(tmp_path, outside):
    home, url = tmp_path / "home", outside.new_url()
    with https_proxy(tmp_path) as proxy, Installation(home) as first, Installation(home, log="second.log") as second:
        for process in (first, second):  # together, on an empty database
            process.environment |= {"DATABASE_URL": url, "RELSITE_URL": proxy.address}
            process.launch()
        first.wait_for_health(), second.wait_for_health()
        proxy.upstreams = itertools.cycle([first.address, second.address])
        chief, guesser = (Visitor(proxy.address, source, proxy.trust) for source in ("127.0.0.3", "127.0.0.4"))

        assert f"{proxy.address}/setup/?code=" in first.output
        make_administrator(chief, first)
        assert chief.cookies["sessionid"]["secure"] and chief.cookies["csrftoken"]["secure"]  # noqa: PT018
        assert "max-age" in chief.open("/").headers["Strict-Transport-Security"]
        assert chief.submit("/records/wagon-models/new/", model="M").status == 302
        token = re.search(r'class="key">(\w+)', chief.submit("/settings/tokens/", user=1).text)[1]
        program = {"Authorization": f"Token {token}"}
        assert all('"M"' in guesser.open("/api/v1/wagon-models/", headers=program).text for _process in range(2))

        past_the_proxy = Visitor(first.address, "127.0.0.4").open("/login/", headers={"X-Forwarded-Proto": "https"})
        assert (past_the_proxy.status, past_the_proxy.headers["Location"]) == (301, f"{proxy.address}/login/")

        tries = []
        for count in range(5):
            next(proxy.upstreams)  # so that the tries fall on both processes
            tries.append(log_in(guesser, WRONG, **{"X-Forwarded-For": f"127.0.1.{count}"}))
        assert (tries, log_in(guesser, PASSWORD), log_in(chief, PASSWORD)) == ([200] * 4 + [429], 429, 302)

        checked = first.run("check", "--deploy", "--fail-level", "WARNING")
        assert "no issues (0 silenced)" in checked.stdout, checked.stderr

        logs = first.output + second.output
        secrets = [PASSWORD, WRONG, around.PASSWORD, token, chief.cookies["sessionid"].value]
        assert [each for each in [*secrets, kept_secret(home / "secret-key")] if each in logs] == []
        assert ("127.0.0.4" in logs, "Traceback" in logs) == (True, False)

        for process in (first, second):
            process.stop()
        first.launch(), second.launch()
        first.wait_for_health(), second.wait_for_health()
        wait_until(lambda: list(home.glob("backups/*daily.zip")))
    assert len(list(home.glob("backups/*"))) == 1
