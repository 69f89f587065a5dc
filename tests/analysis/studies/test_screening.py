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
    assert study("screening", values="restoration")["outliers"] == [{"value": 500, "card": card.id, "number": wagon}]
    whole, screened = (study("life", values="restoration", screen=screen) for screen in (None, "chebyshev"))
    assert (whole["failures"], screened["failures"]) == (20, 19)
    assert screened["unscreened"] == whole["laws"] != screened["laws"]


def test_ten_values_are_too_few_to_screen(wagon, study):
    with_hours(wagon, [*range(10, 19), 50_000])
    result = study("screening", values="restoration")
    assert (result["outliers"], "too_few_to_screen" in codes(result)) == ([], True)
