"""Forms read values as files do, and ask before they save what is likely a slip."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from fleet import clock
from fleet.models import FailureCard, FaultCode, PlannedRepair, Wagon
from tests.records import attempt, everything, load

W = "50000009"
CARD = {"number": W, "detected_at": "17.05.2023"}
NEW_CARD = "/records/failure-cards/new/"
TYPED = [
    ("fault_code", "102 тонкий гребінь, знос понад норму", "102"),
    ("fault_code", "0111", "111"),
    ("fault_code", "n/a", ""),
    ("card_no", "б/н", ""),
    ("document_no", "17.0", "17"),
    ("symptoms", "-", ""),
    ("station", "Київ\u200b ", "Київ"),
    ("cost", "—", None),
    ("cost", "12 400,50 грн", Decimal("12400.50")),
    ("run_km", "113,5 тис. км", 113500),
    ("restoration_hours", "2 год 30 хв", 2.5),
    ("repair_started_at", "00.00.0000", None),
]


def edit(pages, address, **changes):
    shown = {field.name: field.value() for field in pages.get(address).context["form"] if field.value()}
    return pages.post(address, shown | changes)


@pytest.mark.parametrize(("column", "text", "value"), TYPED)
def test_the_form_the_api_and_a_file_store_the_same_value(wagon, pages, api, column, text, value):
    assert pages.post(NEW_CARD, CARD | {column: text}).status_code == 302
    assert api.post("/api/v1/failure-cards/", CARD | {column: text}).status_code == 201
    load(f"number;detected_at;{column}\n{W};18.05.2023;{text}")
    assert list(FailureCard.objects.values_list(column, flat=True)) == [value] * 3


def test_what_was_typed_on_a_form_loads_back_unchanged_from_its_export(wagon, pages):
    for day, (column, text, _value) in enumerate([*TYPED, ("fault_code", "102, 107", "")], 1):
        assert pages.post(NEW_CARD, CARD | {"detected_at": f"{day}.05.2023", column: text}).status_code == 302
    assert FailureCard.objects.latest("id").codes == ["102", "107"]
    before, report = everything(), attempt(pages.get("/records/failure-cards/export.csv").getvalue())
    assert (report.errors, report.unchanged, everything()) == ([], len(TYPED) + 1, before)


@pytest.mark.parametrize("language", ["en", "uk"])
@pytest.mark.parametrize(
    ("column", "text"), [("cost", "183.287"), ("cost", "183,287 грн"), ("cause", "-//-"), ("cause", "#N/A")]
)
def test_a_form_refuses_what_a_file_would_not_be_taken_with(wagon, pages, column, text, language):
    answer = pages.post(NEW_CARD, CARD | {column: text}, headers={"Accept-Language": language})
    assert (list(answer.context["form"].errors), FailureCard.objects.exists()) == ([column], False)


def test_a_studys_page_asks_about_a_cost_that_could_be_thousands_but_the_api_does_not(wagon, pages, study):
    answers = [
        pages.get("/analysis/overhaul/", {"model": "M", "overhaul_cost": cost}) for cost in ("183.287", "183.29")
    ]
    assert ["could mean thousands" in answer.text for answer in answers] == [True, False]
    assert "notes" in study("overhaul", overhaul_cost="183.287")


YESTERDAY = clock.day_text(date.today() - timedelta(days=1))
DOUBTS = {
    "has a card dated 01.05.2023": ("failure-cards", {"number": W, "detected_at": "01.05.2023 18:00"}),
    "similar repair": ("planned-repairs", {"number": W, "kind": "overhaul", "started_at": "03.02.2023"}),
    "has 7 digits": ("wagons", {"number": "5000001", "model": "M"}),
    "has 9 digits": ("wagons", {"number": "500000170", "model": "M"}),
    "km a day": ("readings", {"number": W, "date": "01.02.2024", "run_km": "1396000"}),
    "would end in the future": ("failure-cards", {"number": W, "detected_at": YESTERDAY, "restoration_hours": "500"}),
    "enter 0.00002": ("wagon-models", {"model": "N", "required_flow_per_km": "2"}),
}


@pytest.mark.parametrize("words", DOUBTS)
def test_a_doubtful_record_is_saved_only_once_it_is_confirmed(wagon, pages, words):
    load(f"number,detected_at\n{W},2023-05-01", f"number,kind,started_at\n{W},depot,2023-02-01")
    route, typed = DOUBTS[words]
    before, address = everything(), f"/records/{route}/new/"
    answer = pages.post(address, typed | {"confirmed": "an earlier doubt"})
    assert (words in answer.text, everything()) == (True, before)
    assert pages.post(address, typed | {"confirmed": answer.context["form"].doubts_key}).status_code == 302
    assert everything() != before


def test_a_doubt_is_not_raised_again_by_an_edit_of_something_else(wagon, pages):
    load(f"number,detected_at\n{W},2023-05-01\n{W},2023-05-01\n{W},2023-06-01")
    _first, twin, other = (f"/records/failure-cards/{card.pk}/" for card in FailureCard.objects.order_by("id"))
    assert edit(pages, twin, cost="5").status_code == 302
    assert edit(pages, other, detected_at="01.05.2023").context["form"].doubts


def test_the_last_repair_that_a_card_named_follows_it_to_its_right_wagon(wagon, pages):
    load("number,model\nB,M\nC,M", f"number,kind,started_at\n{W},depot,2021-01-01\nC,overhaul,2023-01-10")
    named = {"last_repair_on": "10.01.2023", "last_repair_kind": "overhaul", "last_repair_enterprise": "Works"}
    pages.post(NEW_CARD, CARD | named)
    address = f"/records/failure-cards/{FailureCard.objects.get().pk}/"

    def repairs():
        return sorted(PlannedRepair.objects.values_list("wagon__number", "kind", "enterprise"))

    edit(pages, address, number="B")
    assert repairs() == [(W, "depot", ""), ("B", "overhaul", "Works"), ("C", "overhaul", "")]
    Wagon.objects.filter(number=W).update(retired_on=date(2022, 1, 1))
    assert (edit(pages, address, number=W).status_code, len(repairs())) == (200, 3)
    edit(pages, address, number="C")
    assert repairs() == [(W, "depot", ""), ("C", "overhaul", "")]


@pytest.mark.parametrize("end", [{"restored_at": "18.05.2023"}, {"restoration_hours": "24"}])
def test_an_end_closes_an_open_card(wagon, pages, end):
    pages.post(NEW_CARD, CARD | {"in_repair": "on"})
    edit(pages, f"/records/failure-cards/{FailureCard.objects.get().pk}/", **end)
    assert FailureCard.objects.values_list("in_repair", "restoration_hours").get() == (False, 24)


def test_deleting_a_code_that_cards_bear_warns_first(wagon, pages):
    address = f"/records/fault-codes/{FaultCode.objects.get(code='102').pk}/delete/"
    assert "bear this code" not in pages.get(address).text
    load(f"number,detected_at,fault_code\n{W},2023-05-01,102")
    assert "Cards that bear this code: 1." in pages.get(address).text
