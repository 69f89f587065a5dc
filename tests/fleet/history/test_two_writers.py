"""One after the other. `test_races` has them at once."""

from fleet.models import FailureCard
from tests.records import load

NEW_CARD, CARDS = "/records/failure-cards/new/", "/api/v1/failure-cards/"


def sent_back(page):
    form = page.context["form"]
    shown = {field.name: field.value() for field in form if field.value()}
    return shown | {"version": form.version, "page_key": form.page_key}


def test_a_stale_form_shows_the_other_edit_and_then_saves_both(wagon, pages, api):
    load(f"number,detected_at,cost,component,repeat\n{wagon},2023-05-01 10:00:45,5.10,brake,yes")
    pk = FailureCard.objects.get().pk
    address = f"/records/failure-cards/{pk}/"
    opened = sent_back(pages.get(address))
    api.patch(f"{CARDS}{pk}/", {"cost": 777, "component": "bogie", "repeat": False, "cause": "theirs"})
    api.patch(f"{CARDS}{pk}/", {"detected_at": "2023-05-02 08:00:30", "damage": True})
    page = pages.post(address, opened | {"labour_hours": "0", "cause": "mine"})
    assert ("has changed since you opened it" in page.text, "<ins>theirs</ins>" in page.text) == (True, True)
    assert FailureCard.objects.get().labour_hours is None
    assert pages.post(address, sent_back(page)).status_code == 302
    card = FailureCard.objects.get()
    assert (card.cost, card.component.name, card.repeat, card.damage) == (777, "bogie", False, True)
    assert (card.detected_at.second, card.labour_hours, card.cause) == (30, 0, "mine")


def test_the_api_refuses_a_version_that_is_stale(wagon, api):
    read = api.post(CARDS, {"number": wagon, "detected_at": "2023-05-01"}).json()
    address = f"{CARDS}{read['id']}/"
    saved = api.put(address, read | {"cost": 1}, format="json").json()
    answers = [
        api.put(address, read | {"cause": "ice"}, format="json"),
        api.patch(address, {"cost": 2, "version": read["version"]}),
        api.delete(f"{address}?version={read['version']}"),
    ]
    assert ([each.status_code for each in answers], api.get(address).json()) == ([409] * 3, saved)
    assert api.delete(f"{address}?version={saved['version']}").status_code == 204


def test_a_form_sent_twice_makes_one_card_but_one_filled_in_anew_makes_another(wagon, pages):
    typed = sent_back(pages.get(NEW_CARD)) | {"number": wagon, "detected_at": "01.05.2023", "card_no": "7"}
    assert [pages.post(NEW_CARD, typed).status_code for _twice in range(2)] == [302, 302]
    assert FailureCard.objects.count() == 1
    pages.post(NEW_CARD, typed | {"card_no": "8", "detected_at": "02.05.2023"})
    assert FailureCard.objects.count() == 2


def test_twin_cards_can_be_typed_on_two_pages(wagon, pages):
    for _twice in range(2):
        typed = sent_back(pages.get(NEW_CARD)) | {"number": wagon, "detected_at": "01.05.2023"}
        answer = pages.post(NEW_CARD, typed)
    pages.post(NEW_CARD, typed | {"confirmed": answer.context["form"].doubts_key})
    assert FailureCard.objects.count() == 2


def test_an_edit_sent_twice_is_no_conflict(wagon, pages):
    load(f"number,detected_at\n{wagon},2023-05-01")
    address = f"/records/failure-cards/{FailureCard.objects.get().pk}/"
    typed = sent_back(pages.get(address)) | {"cost": "5"}
    assert [pages.post(address, typed).status_code for _twice in range(2)] == [302, 302]


def test_a_repeated_request_may_have_its_fields_in_another_order(wagon, api):
    card, key = {"number": wagon, "detected_at": "2023-05-01", "run_km": 112000}, {"Idempotency-Key": "a"}
    sent = [card, dict(reversed(card.items())), card | {"run_km": "112000"}]
    assert len({api.post(CARDS, body, format="json", headers=key).json()["id"] for body in sent}) == 1


def test_a_request_repeated_under_its_key_gives_the_same_card(wagon, api):
    card = {"number": wagon, "detected_at": "2023-05-01"}
    first, again, other = (api.post(CARDS, card, headers={"Idempotency-Key": key}).json()["id"] for key in "aab")
    assert first == again != other
