from datetime import date

import pytest
from django.utils import translation

from analysis.rounding import estimate_texts, to_digits
from analysis.stats.estimate import Estimate
from fleet.demo import storage, truth
from fleet.models import Wagon
from tests.records import load


@pytest.mark.parametrize(
    ("estimate", "texts"),
    [
        (Estimate(793_980.3, 730_112, 863_870), ["790,000", "730,000", "860,000"]),
        (Estimate(0.994177, 0.993389, 0.994872), ["0.9942", "0.9934", "0.9949"]),
        (Estimate(746.63, 211.53, 23_421.2), ["750", "210", "23,000"]),
        (Estimate(None, 16_690.4, None), [None, "16,700", None]),
        (Estimate(0, 0, 5.99), ["0", "0", "6.0"]),
    ],
)
def test_digits_go_only_as_far_as_the_interval_supports(estimate, texts):
    assert estimate_texts(estimate) == texts


def test_a_coefficient_is_never_rounded_up_to_one_and_figures_follow_the_language():
    with translation.override("uk"):
        assert [to_digits(each) for each in (0.999962, 2.6677e-10, 1234567)] == [
            "0,999962",
            "2,67·10⁻¹⁰",
            "1\xa0230\xa0000",
        ]


def test_the_dashboard_puts_a_costly_norm_first(pages):
    storage.load(300, last_day=date(2025, 12, 31))
    load("model,overhaul_norm_km\nSIM-H3,200000\nSIM-G1,640000")  # the second at its true optimum
    page = pages.get("/")
    assert page.context["rows"][0].model.name == "SIM-H3"
    assert "The norm of 200,000 km costs" in page.text
    assert [row.overview.doubts for row in page.context["rows"]] == [[]] * 4
    assert len(page.context["rows"]) == len(truth.MODELS)


def test_the_cards_page_gives_each_cards_reason(wagon, pages):
    load(f"number,detected_at,cause_group\n{wagon},2023-05-01,\n{wagon},2023-06-01,misuse\n{wagon},2024-06-01,")
    rows = pages.get("/analysis/cards/").context["rows"]
    assert [fate.name for _card, fate in rows] == ["NO_RUN", "MISUSE", "COUNTED"]
    assert len(pages.get("/analysis/cards/", {"fate": "misuse"}).context["rows"]) == 1


def test_the_wagon_page_has_every_record_latest_first(wagon, pages):
    load(
        f"number,detected_at\n{wagon},2023-05-01",
        f"number,started_at\n{wagon},2023-06-01",
        f"number,kind,started_at\n{wagon},depot,2023-07-01",
    )
    events = pages.get(f"/wagons/{Wagon.objects.get().pk}/").context["history"].events
    assert [event.sort for event in events] == ["reading", "depot", "idle", "card", "reading", "built"]
    assert events[3].height == pytest.approx(112_050)
