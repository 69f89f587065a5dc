from datetime import date, timedelta

import pytest

from fleet import clock, warranty
from fleet.claims import near_deadline
from fleet.models import Claim, FailureCard, Office
from tests.records import attempt, codes, faults, load

CLAIMS = "/api/v1/claims/"


@pytest.fixture
def fleet(db):
    load(
        "model,maker,warranty_months,warranty_km\nM,Builder,12,100000",
        "number,model,built_on\nNew,M,2023-01-31\nFast,M,2023-01-31\nOld,M,2001-01-01\nBare,M,2001-01-01",
        "number,date,run_km\nFast,2023-08-01,101000\nNew,2024-12-31,90000",
        """
        number,kind,started_at,finished_at,enterprise,warranty_months
        Old,depot,2023-02-01,2023-02-10,First,
        Old,maintenance,2023-06-01,2023-06-02,Yard,
        Old,overhaul,2023-08-20,2023-08-31,Second,6
        Old,depot,2024-06-01,2024-06-05,,
        """,
        """
        card_no,number,detected_at,fault_class,cause_group,cost,restoration_hours
        1,New,2024-01-31,technological,,100,36
        2,New,2024-02-01,technological,,200,
        3,Fast,2023-05-01,,maker,300,
        4,Fast,2023-09-01,technological,,400,
        5,Old,2023-01-15,technological,,500,
        6,Old,2023-07-01,technological,,600,
        7,Old,2023-08-25,technological,,700,
        8,Old,2024-02-29,technological,,800,
        9,Old,2024-03-01,technological,,900,
        10,Old,2024-07-01,technological,,1000,
        11,Old,2023-07-02,operational,,1100,
        12,Bare,2023-07-02,technological,,1200,
        """,
    )
    return {int(card.card_no): card for card in FailureCard.objects.all()}


def test_a_card_and_the_study_agree_on_whose_warranty_it_falls_under(fleet, study):
    covers = {number: warranty.cover_of(card) for number, card in fleet.items()}
    assert {number: (cover.party, cover.until) for number, cover in covers.items() if cover} == {
        1: ("Builder", date(2024, 1, 31)),
        3: ("Builder", date(2024, 1, 31)),
        **dict.fromkeys([6, 7, 11], ("First", date(2023, 8, 31))),
        8: ("Second", date(2024, 2, 29)),
        10: ("", None),
    }
    result = study("warranty", to="2024-12-31")
    assert [(each["name"], each["failures"], each["cost"]) for each in result["parties"]] == [
        ("First", 2, 1300),
        ("Second", 1, 800),
        ("Builder", 2, 400),
    ]
    assert {(each["card"], each["party"]) for each in result["unclaimed"]} == {
        (fleet[number].pk, covers[number].party) for number in (1, 3, 6, 7, 8)
    }
    assert "unknown_party" in codes(result)


def test_a_maker_whose_terms_are_unknown_is_not_charged(fleet, study, api):
    [model] = api.get("/api/v1/wagon-models/").json()["results"]
    api.patch(f"/api/v1/wagon-models/{model['id']}/", {"warranty_months": None, "warranty_km": None}, format="json")
    result = study("warranty", to="2024-12-31")
    assert ([each["name"] for each in result["parties"]], "unknown_warranty" in codes(result)) == (
        ["First", "Second"],
        True,
    )


def test_the_share_that_passed_is_of_warranties_observed_from_start_to_end(fleet, study):
    load(
        "number,model,built_on\nA,M,2001-01-01\nB,M,2001-01-01\nC,M,2001-01-01",
        """
        number,kind,started_at,finished_at,enterprise,warranty_months
        A,depot,2023-03-01,2023-03-02,first,3
        B,depot,2022-11-01,2022-11-02,First,6
        C,depot,2024-11-01,2024-11-02,First,6
        """,
    )
    first = study("warranty", to="2024-12-31")["parties"][0]
    assert (first["ended_warranties"], first["passed_share"]["value"]) == (2, 0.5)
    assert first["passed_share"]["lower"] == pytest.approx(1 - 0.95**0.5)


def test_the_card_form_names_the_warranty_as_it_is_typed(fleet, pages):
    def hints(**typed):
        return " ".join(pages.get("/card-hints/", typed).text.split())

    assert "<b>Second</b> (overhaul finished on 31.08.2023) until 29.02.2024." in hints(
        number="Old", detected_at="1.1.2024"
    )
    assert "<b>Builder</b> until 31.01.2024 or 100,000 km." in hints(number="New", detected_at="1.1.2024")
    assert "No warranty" in hints(number="New", detected_at="1.1.2024", run_km="100 001")


def test_one_click_makes_one_draft_with_the_offices_terms(fleet, pages_as):
    Office.objects.update_or_create(id=1, defaults={"claim_days": 10, "downtime_day_cost": 40})
    pages = pages_as("clerk")
    places = {pages.post(f"/records/failure-cards/{fleet[1].pk}/claim/").url for _ in range(2)}
    claim = Claim.objects.get()
    assert places == {f"/records/claims/{claim.pk}/"}
    assert (claim.party, claim.status, claim.deadline_on) == ("Builder", "draft", date(2024, 2, 10))
    assert (claim.days_lost, claim.downtime_cost, claim.effective_claimed) == (1.5, 60, 160)
    assert list(near_deadline()) == [claim]
    unknown = pages.post(f"/records/failure-cards/{fleet[12].pk}/claim/", follow=True)
    assert (unknown.context["form"]["card"].value(), "name no party" in unknown.text) == (str(fleet[12].pk), True)


def test_a_claim_is_sent_and_paid_and_its_sums_follow(fleet, api, study, pages):
    claim = api.post(CLAIMS, {"card_no": "6"}).json()

    def change(**values):
        return api.patch(f"{CLAIMS}{claim['id']}/", values, format="json").json()

    sent = change(status="sent", haulage_cost=50)
    answer_by = clock.today() + timedelta(days=30)
    assert (sent["sent_on"], sent["deadline_on"], sent["claimed"]) == (str(clock.today()), str(answer_by), 650)
    assert (list(near_deadline()), len(near_deadline(30))) == ([], 1)
    assert change(status="paid", paid=500)["paid_on"] == str(clock.today())
    api.post(CLAIMS, {"card_no": "7", "party": "FIRST ", "claimed": 70, "status": "sent"})
    api.post(CLAIMS, {"card_no": "12", "party": "Insurer", "claimed": 5, "status": "refused"})
    result = study("warranty")
    assert [(each["name"], each["claimed"], each["paid"]) for each in result["parties"]] == [
        ("First", 720, 500),
        ("Builder", 0, 0),
        ("Insurer", 5, 0),
    ]
    assert [each["card"] for each in result["unclaimed"]] == [fleet[3].pk]
    [sums] = pages.get("/records/claims/", {"party": "first"}).context["parties"]
    assert (sums.claims, sums.claimed, sums.paid, sums.outstanding) == (2, 720, 500, 70)
    assert [api.get(CLAIMS, query).json()["count"] for query in ({"status": "paid"}, {"from": "2023-07-02"})] == [1, 2]


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"card_no": ""}, "card_no"),
        ({"card_no": "99"}, "card_no"),
        ({"card_no": "12"}, "party"),
        ({"card_no": "1"}, "party"),
        ({"number": "New"}, "number"),
        ({"act_on": "2023-06-30"}, "act_on"),
        ({"sent_on": str(date.today() + timedelta(days=2))}, "sent_on"),
        ({"sent_on": "2023-08-01", "paid_on": "2023-07-20"}, "paid_on"),
        ({"claimed": 10, "repair_cost": 20}, "claimed"),
        ({"claimed": 10, "paid": 11}, "paid"),
        ({"claimed": -1}, "claimed"),
        ({"status": "paid"}, "paid"),
        ({"status": "refused", "paid": 1}, "status"),
    ],
)
def test_bad_input_gets_an_error_at_its_field(fleet, api, values, column):
    api.post(CLAIMS, {"card_no": "1"})
    answer = api.post(CLAIMS, {"card_no": "6"} | values, format="json")
    assert (answer.status_code, list(answer.json()), Claim.objects.count()) == (400, [column], 1)


def test_a_file_adds_claims_and_its_blanks_keep_what_is_stored(fleet):
    load("card_no,party,claimed,status\n6,Other,90,sent\n8,,,")
    report = attempt("card_no,paid\n6,40\n8,")
    assert (report.created, report.updated, report.unchanged) == (0, 1, 1)
    assert [(each.party, each.status, each.effective_claimed, each.paid) for each in Claim.objects.order_by("id")] == [
        ("Other", "sent", 90, 40),
        ("Second", "draft", 800, None),
    ]
    assert faults(attempt("card_no,number,claimed\n1,Old,5")) == [(2, "number")]
    assert attempt("card_no,number,detected_at,status\n20,Old,2023-07-09,x").kind.name == "cards"


def test_the_act_and_the_letter_are_in_either_language_and_keep_text_as_text(fleet, api, pages):
    pages.post("/settings/", {"name": "Depot <b>7</b>", "details": "IBAN 1\nKyiv", "currency": "UAH"})
    claim = api.post(CLAIMS, {"card_no": "6", "act_no": "A-1", "act_on": "2023-07-03", "findings": "<i>crack"}).json()
    act, letter = (pages.get(f"/records/claims/{claim['id']}/{name}/").text for name in ("act", "letter"))
    assert all("Depot &lt;b&gt;7" in each and "IBAN 1<br>Kyiv" in each for each in (act, letter))
    assert claim["findings"] == "<i>crack"
    assert ("not the official form ВУ-41" in act, "&lt;i&gt;crack" in act, "600.00" in letter) == (True,) * 3
    ukrainian = pages.get(f"/records/claims/{claim['id']}/letter/", {"language": "uk"}).text
    assert ("600,00" in ukrainian, "Рекламація №" in ukrainian, "Back to the claim" in ukrainian) == (True,) * 3


@pytest.mark.parametrize("query", ["claims/?party=x", "attachments/?card=x", "modifications/?action=x"])
def test_a_filter_that_names_nothing_gives_an_empty_list(db, api, pages, query):
    route, _, text = query.partition("?")
    assert (api.get(f"/api/v1/{query}").json()["count"], pages.get(f"/records/{query}").status_code) == (0, 200)
    assert api.get(f"/api/v1/{route}export/?{text}").status_code == 200


def test_claims_and_warranties_narrow_to_a_group(fleet, api, study):
    load("number,group\nOld,Hired")
    for card_no in ("3", "6"):
        api.post(CLAIMS, {"card_no": card_no})
    assert [each["card_no"] for each in api.get(CLAIMS, {"group": "Hired"}).json()["results"]] == ["6"]
    assert [(each["name"], each["claims"]) for each in study("warranty", group="Hired")["parties"]] == [("First", 1)]
