"""What a program that pulls or sends records relies on, against a real server."""

import json

import pytest

from tests.relsite.office import WAGON, Office
from tests.running import Installation

pytestmark = pytest.mark.slow

CARDS, RATE_LIMIT = "/api/v1/failure-cards/", 200


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("systems") / "home") as installation:
        installation.environment |= {"RELSITE_TIME_ZONE": "Europe/Kyiv", "RELSITE_RATE_LIMIT": str(RATE_LIMIT)}
        yield Office(installation)
        assert "Traceback" not in installation.output


def test_next_gives_each_card_once_while_others_are_added_and_deleted(office):
    office.load("number,detected_at\n" + "\n".join(f"{WAGON},2021-01-{day:02}" for day in range(1, 13)))
    before = [card["id"] for card in office.get(f"{CARDS}?to=2021-12-31")[1]["results"]]
    seen, address = [], f"{CARDS}?to=2021-12-31&page_size=3"
    while address:
        page = office.get(address.removeprefix(office.installation.address))[1]
        seen += [card["id"] for card in page["results"]]
        if len(seen) <= 6:
            assert office.begin_card(f"2021-02-{len(seen):02}").getresponse().status == 201
        else:
            assert office.send("DELETE", f"{CARDS}{seen[-1]}/")[0] == 204
        address = page["next"]
    assert (len(before), seen) == (12, before)


def test_requests_under_one_key_make_one_card_in_any_order_of_fields_and_all_at_once(office):
    card = {"number": WAGON, "detected_at": "2022-05-01", "cost": 5}
    bodies = [json.dumps(each) for each in (card, dict(reversed(card.items())))] * 3
    lines = [office.begin(CARDS, body, headers={"Idempotency-Key": "a"}) for body in bodies]
    assert len({json.load(line.getresponse())["id"] for line in lines}) == 1
    assert office.get(f"{CARDS}?from=2022-05-01&to=2022-05-01")[1]["count"] == 1


def test_a_time_from_before_1924_can_be_sent_back(office):
    office.load("number,model\nOld,M")
    card = office.send("POST", CARDS, {"number": "Old", "detected_at": "1923-05-01T12:00:00"})[1]
    assert card["detected_at"] == "1923-05-01T09:57:56+00:00"
    assert office.send("PUT", f"{CARDS}{card['id']}/", card) == (200, card)


def test_made_up_tokens_do_not_lift_the_rate_limit_and_do_not_stop_a_known_one(office):
    asked = range(2 * RATE_LIMIT + 2)  # the server's minute may end among them
    statuses = {office.send("GET", CARDS, Authorization=f"Token made-up-{count}")[0] for count in asked}
    assert (statuses, office.get(CARDS)[0]) == ({401, 429}, 200)
