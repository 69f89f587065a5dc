from decimal import Decimal

from fleet import kinds
from fleet.forms.records import RecordForm
from fleet.models import FailureCard, Reading
from relsite.accounts.models import User
from tests.records import load

NEW_CARD = "/records/failure-cards/new/"


def test_the_card_form_has_every_field_of_a_card(db):
    form = RecordForm(kinds.CARDS, FailureCard(), User(role="engineer"))
    assert set(form.fields) == set(kinds.CARDS.fields) - {"model"}


def test_a_fault_codes_form_does_not_refer_the_user_to_the_fault_code(pages):
    assert "that of the fault code" in pages.get(NEW_CARD).text
    assert "that of the fault code" not in pages.get("/records/fault-codes/new/").text


def test_save_and_next_keeps_the_date_and_signs_the_card(wagon, pages):
    typed = {"number": "5000 0009", "detected_at": "17.05.2023 8:30", "restoration_hours": "2:30", "cost": "1 200,5"}
    form = pages.post(NEW_CARD, typed | {"another": ""}, follow=True).context["form"]
    card = FailureCard.objects.get()
    assert (card.restoration_hours, card.cost, card.filled_by) == (2.5, Decimal("1200.50"), "admin")
    assert (form["detected_at"].value(), form["number"].value()) == ("17.05.2023", None)


def test_an_error_keeps_what_was_typed_and_takes_the_focus(wagon, pages):
    form = pages.post(
        NEW_CARD, {"number": wagon, "detected_at": "17.05.2023", "run_km": "1,5", "cause": "ice"}
    ).context["form"]
    assert (form["run_km"].value(), form["cause"].value(), form.folds()[-1].is_open) == ("1,5", "ice", True)
    assert [field.name for field in form if "autofocus" in str(field)] == ["run_km"]


def test_saving_a_card_unchanged_changes_nothing(wagon, pages):
    load(f"number,detected_at,run_km,restoration_hours,component\n{wagon},2023-05-01 10:00:45,112000.5,1.125,brake")
    FailureCard.objects.update(cause="two\nlines")
    before = FailureCard.objects.values().get()
    address = f"/records/failure-cards/{before['id']}/"
    shown = {field.name: field.value() for field in pages.get(address).context["form"] if field.value()}
    assert pages.post(address, shown | {"cause": "two\r\nlines"}).status_code == 302
    assert FailureCard.objects.values().get() == before


def test_hints_give_the_last_run_and_repair_and_warn_of_a_twin(wagon, pages):
    load(
        f"number,kind,started_at,run_km,enterprise\n{wagon},depot,2023-02-01,103000,Works 2",
        f"number,detected_at\n{wagon},2023-05-01",
    )

    def hints(**typed):
        return pages.get("/card-hints/", {"number": wagon} | typed).text

    assert "last run 103,000 km on 01.02.2023" in hints(detected_at="02.05.2023")
    assert "depot repair 01.02.2023, Works 2" in " ".join(hints().split())
    assert hints(fault_code="0102 thin flange, 107") == hints(fault_code="102") != hints(fault_code="999")
    assert "duplicate" in hints(detected_at="02.05.2023")
    assert "duplicate" not in hints(detected_at="05.05.2023") + hints(
        detected_at="02.05.2023", card=FailureCard.objects.get().pk
    )


def test_a_list_sorts_by_a_listed_column(wagon, pages):
    runs = [
        [row.run_km for row in pages.get("/records/readings/", {"sort": sort}).context["page"]]
        for sort in ("run_km", "-run_km")
    ]
    assert runs == [[99950, 136550], [136550, 99950]]


def test_deleting_asks_first(wagon, pages):
    address = f"/records/readings/{Reading.objects.first().pk}/delete/"
    assert (pages.get(address).status_code, Reading.objects.count()) == (200, 2)
    assert (pages.post(address).status_code, Reading.objects.count()) == (302, 1)
