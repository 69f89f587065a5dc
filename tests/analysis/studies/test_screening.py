import re

from fleet.models import FailureCard
from tests.records import codes, load


def with_hours(wagon, hours):
    load(
        "number,detected_at,restoration_hours\n"
        + "\n".join(f"{wagon},2023-01-{day:02},{each}" for day, each in enumerate(hours, 1))
    )


def test_an_outlier_names_its_card_and_is_left_out_of_a_fit_only_when_asked(wagon, study):
    with_hours(wagon, [*range(10, 29), 500])
    card = FailureCard.objects.get(restoration_hours=500)
    found = study("screening", values="restoration")
    assert found["outliers"] == [{"value": 500, "card": card.id, "number": wagon, "place": None}]
    whole, screened = (study("life", values="restoration", screen=screen) for screen in (None, "chebyshev"))
    assert (whole["failures"], screened["failures"]) == (20, 19)
    assert screened["unscreened"] == whole["laws"] != screened["laws"]
    assert (found["fits"]["whole"], found["fits"]["screened"]) == (
        whole["laws"]["weibull"],
        screened["laws"]["weibull"],
    )


def test_an_engineer_goes_from_an_outlier_to_the_reason_for_excluding_it(wagon, study, pages_as):
    with_hours(wagon, [*range(10, 29), 500])
    card, pages = FailureCard.objects.get(restoration_hours=500), pages_as("engineer")
    [link] = re.findall(r'href="([^"]+)#id_excluded_reason"', pages.get("/analysis/screening/?values=restoration").text)
    assert 'id="id_excluded_reason"' in pages.get(link).text
    FailureCard.objects.filter(pk=card.pk).update(excluded_reason="mistyped")
    assert study("screening", values="restoration")["n"] == 19


def test_ten_values_are_too_few_to_screen(wagon, study):
    with_hours(wagon, [*range(10, 19), 50_000])
    result = study("screening", values="restoration")
    assert (result["outliers"], "too_few_to_screen" in codes(result)) == ([], True)
