import pytest

from fleet.models import FailureCard, Wagon
from tests.records import load


@pytest.fixture
def found(pages_as, wagon):
    load("number,model\n50000017,Піввагон 12", f"number,detected_at,card_no\n{wagon},2023-05-01,К-7")
    pages = pages_as("viewer")
    return lambda text: pages.get("/search/", {"q": text})


def test_a_single_match_opens_at_once_however_it_is_typed(found):
    assert found("5000 0009").url == f"/wagons/{Wagon.objects.get(number='50000009').pk}/"
    assert found("к-7").url == f"/records/failure-cards/{FailureCard.objects.get().pk}/"
    assert found("ПІВВАГОН").url.startswith("/analysis/indicators/?model=%D0%9F")


def test_several_matches_are_listed(found):
    assert [wagon.number for wagon in found("5000").context["wagons"]] == ["50000009", "50000017"]


def test_a_mistyped_number_is_called_so(found):
    assert "check digit of 50000008 is wrong" in found("50000008").text


@pytest.mark.parametrize("text", ["", "%", "<b>\0", "x" * 5000])
def test_other_text_finds_nothing(found, text):
    page = found(text).text
    assert ("<table>" in page, "<b>" in page) == (False, False)
