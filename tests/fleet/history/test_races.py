"""Writers let go at the same moment against a real server."""

import re
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from urllib.parse import urlencode

import pytest

from tests.running import Installation

pytestmark = pytest.mark.slow

ROUNDS = 8
PASSWORD = "a long phrase"
SET_PASSWORD = f"user = User.objects.get(); user.set_password('{PASSWORD}'); user.save()"


class Office:
    def __init__(self, installation):
        self.installation, self.token = installation, installation.token()
        installation.run("shell", "-c", SET_PASSWORD)
        self.browser = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        self.page("/login/", self.hidden("/login/") | {"username": "tester", "password": PASSWORD})
        self.api("wagon-models/", {"model": "M"})

    def api(self, route, data=None):
        return self.installation.request(f"/api/v1/{route}", self.token, data)

    def page(self, path, typed=None):
        with self.browser.open(self.installation.address + path, typed and urlencode(typed).encode(), 60) as answer:
            return answer.read().decode()

    def hidden(self, path):
        return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', self.page(path)))

    def patch(self, route, values):
        headers = {"Authorization": f"Token {self.token}"}
        address = f"{self.installation.address}/api/v1/{route}"
        try:
            with self.browser.open(
                urllib.request.Request(address, urlencode(values).encode(), headers, method="PATCH")
            ):
                return True
        except urllib.error.HTTPError as error:
            if error.status != 409:
                raise
            return False

    def wagon(self, number):
        assert self.api("wagons/", {"number": number, "model": "M"})[0] == 201
        return number


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("races") / "home") as installation:
        installation.serve()
        yield Office(installation)


def at_once(*writers):
    start = Barrier(len(writers))

    def run(writer):
        start.wait()
        return writer[0](*writer[1:])

    with ThreadPoolExecutor(len(writers)) as pool:
        return list(pool.map(run, writers))


def test_two_writers_cannot_make_a_run_go_backwards(office):
    for attempt in range(ROUNDS):
        number = office.wagon(f"run-{attempt}")
        answers = at_once(
            (office.api, "readings/", {"number": number, "date": "2023-01-01", "run_km": 3000}),
            (office.api, "failure-cards/", {"number": number, "detected_at": "2023-02-01", "run_km": 2000}),
            (office.api, "readings/", {"number": number, "date": "2023-03-01", "run_km": 1000}),
        )
        assert sorted(status for status, _body in answers) == [201, 400, 400]


def test_a_form_sent_several_times_at_once_makes_one_card(office):
    new = "/records/failure-cards/new/"
    for attempt in range(ROUNDS):
        number = office.wagon(f"twice-{attempt}")
        typed = office.hidden(new) | {"number": number, "detected_at": "01.05.2023"}
        assert all("Saved:" in page for page in at_once(*[(office.page, new, typed)] * 3))
        assert office.api(f"failure-cards/?number={number}")[1]["count"] == 1


def test_of_several_editors_of_one_card_one_wins_and_the_others_are_told(office):
    card = {"number": office.wagon("edited"), "detected_at": "01.05.2023"}
    route = f"failure-cards/{office.api('failure-cards/', card)[1]['id']}/"

    def by_form(values):
        return "has changed since you opened it" not in office.page(f"/records/{route}", values)

    for attempt in range(ROUNDS):
        opened, costs = office.hidden(f"/records/{route}"), [10 * attempt + each for each in (1, 2, 3, 4)]
        saved = at_once(
            *[(by_form, opened | card | {"cost": cost}) for cost in costs[:2]],
            *[(office.patch, route, {"cost": cost, "version": opened["version"]}) for cost in costs[2:]],
        )
        assert [cost for cost, won in zip(costs, saved, strict=True) if won] == [office.api(route)[1]["cost"]]
