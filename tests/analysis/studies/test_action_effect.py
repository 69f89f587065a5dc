import html
import re
from datetime import date, timedelta

import numpy as np
import pytest

from fleet.demo import remedies, storage, truth
from fleet.models import Attachment, Claim, CorrectiveAction, FailureCard, Modification
from tests.records import codes, load

START, DAYS, WAGONS = date(2021, 1, 1), 1095, 300


def simulate(treated_on, ratio=1.0, rate=lambda wagon, day: 1.0, with_runs=True, repairs=()):
    """Fault 102 comes twice a year at a rate of 1. `treated_on` gives a wagon's day of treatment, or None."""
    random, cards, done = np.random.default_rng(5), ["number,detected_at,fault_code,fault_code_2,cost"], []
    for wagon in range(WAGONS):
        rates = np.array([rate(wagon, day) for day in range(DAYS)]) * 2 / 365
        days = np.flatnonzero(random.random(DAYS) < rates).tolist()
        if (since := treated_on(wagon, days)) is not None:
            done.append(f"W{wagon},Fix,{START + timedelta(since)}")
            days = [day for day in days if day <= since or random.random() < ratio]
        cards += [f"W{wagon},{START + timedelta(day)},{'102,' if day % 2 else '540,102'},100" for day in days]
    numbers = [f"W{wagon}" for wagon in range(WAGONS)]
    readings = [f"{number},2024-01-01,{400_000 + 500 * at}" for at, number in enumerate(numbers)]
    load(
        "\n".join(["number,model,built_on", *(f"{number},M,2019-01-01" for number in numbers)]),
        "\n".join([*cards, "W0,2023-12-30,540,,9999"]),
        "name,fault_codes\nFix,102",
        "\n".join(["number,action,done_on", *done]),
        *(["\n".join(["number,date,run_km", *readings])] if with_runs else []),
        *(["\n".join(["number,kind,started_at,finished_at", *repairs])] if repairs else []),
    )


@pytest.fixture
def effect(study):
    return lambda **query: study("action-effect", **{"from": "2021-01-01", "confidence": 0.99} | query)


@pytest.mark.parametrize("with_runs", [True, False])
def test_it_finds_a_cut_while_the_whole_fleet_gets_worse(db, effect, pages, with_runs):
    simulate(lambda wagon, _: 500 + wagon if wagon < 120 else None, 0.5, lambda _, day: 1 + day / DAYS, with_runs)
    result = effect()
    assert (result["verdict"], result["ratio"]["lower"] < 0.5 < result["ratio"]["upper"] < 0.8) == ("better", True)
    assert (result["treated_wagons"], result["untreated_wagons"], "effect_by_days" in codes(result)) == (
        120,
        180,
        not with_runs,
    )
    saved = result["expected"] - result["failures"]
    assert (result["failures_saved"]["value"], result["money_saved"]["value"]) == pytest.approx((saved, 100 * saved))
    assert result["failures_saved"]["lower"] <= result["failures"] * (1 / result["ratio"]["upper"] - 1) + 1e-6
    assert result["failures_saved"]["upper"] >= result["failures"] * (1 / result["ratio"]["lower"] - 1) - 1e-6
    page = pages.get("/analysis/action-effect/", {"from": "2021-01-01", "to": "2023-12-31"})
    ends = [trace["y"][-1] for trace in page.context["charts"]["accumulated"]["data"]]
    assert (ends, "It worked." in page.text) == (pytest.approx([result["expected"], result["failures"]]), True)


def test_the_failure_that_brought_a_wagon_in_does_not_count_against_the_action(db, effect):
    simulate(lambda wagon, days: next((day for day in days if day > 600), None) if wagon % 2 else None)
    result = effect()
    assert (result["verdict"], result["ratio"]["value"]) == ("undecided", pytest.approx(1, abs=0.17))


def test_one_stop_is_one_failure_and_a_period_that_starts_after_the_action_is_warned_of(db, effect):
    simulate(lambda wagon, _: 500 if wagon < 100 else None)
    before = effect()
    twins = FailureCard.objects.filter(fault_code="102").values_list("wagon", "detected_at")
    FailureCard.objects.bulk_create(
        FailureCard(wagon_id=wagon, detected_at=moment, fault_code="102") for wagon, moment in twins
    )
    assert (effect()["failures"], "no_earlier_record" in codes(before)) == (before["failures"], False)
    assert "no_earlier_record" in codes(effect(**{"from": "2023-01-01"}))


def test_the_planned_repair_at_which_it_was_done_gets_the_credit(db, effect):
    def repaired_on(wagon):
        return 760 + wagon % 100 if wagon < 100 else wagon * 37 % 1000

    days = ((wagon, START + timedelta(repaired_on(wagon) - back)) for wagon in range(WAGONS) for back in (0, 1000))
    simulate(
        lambda wagon, _: repaired_on(wagon) if wagon < 100 else None,
        rate=lambda wagon, day: 0.3 + (day - repaired_on(wagon) - 1) % 1000 / 400,
        repairs=[f"W{wagon},depot,{day},{day}" for wagon, day in days if day.year >= 2019],
    )
    result = effect()
    assert (result["verdict"], result["ratio"]["value"]) == ("undecided", pytest.approx(1, abs=0.25))


def test_with_every_wagon_treated_at_once_the_page_claims_no_cause(db, effect, pages):
    simulate(lambda *_: 560, rate=lambda _, day: 1 if day <= 560 else 0.5)
    result = effect()
    assert (result["controlled"], "before_and_after" in codes(result)) == (False, True)
    page = pages.get("/analysis/action-effect/").text
    assert ("may not be the cause" in page, "It worked" in page, "Money saved" in page) == (True, False, False)


def test_an_unknown_action_is_refused_and_an_unused_one_says_so(wagon, api, effect):
    assert list(api.get("/api/v1/analysis/action-effect/", {"action": "Fix"}).json()) == ["action"]
    assert "no_action" in codes(effect())
    load("name,problem\nFix,x")
    assert "not_treated" in codes(effect(action="fix"))
    load(f"number,action,done_on\n{wagon},Fix,2023-03-01")
    assert "nothing_to_reduce" in codes(effect())


def test_pasted_wagons_are_all_stored_or_each_fault_is_named(db, pages):
    load("number,model,built_on\nA,M,2020-01-01\nB,M,2020-01-01\nC,M,2020-01-01", "name,problem\nFix,x")
    page = f"/records/corrective-actions/{CorrectiveAction.objects.get().pk}/treated/"
    typed = "\nA\t01.02.2023\nZ 01.02.2023\nB\nC;01.01.2019\nA,02.02.2023\nB 31.02.2023"
    form = pages.post(page, {"wagons": typed}).context["form"]
    assert [error.partition(":")[0] for error in form.errors["wagons"]] == [f"Line {n}" for n in range(3, 8)]
    assert (form["wagons"].value(), Modification.objects.count()) == (typed, 0)
    for done_on in ("04.04.2023", "05.05.2023"):
        assert pages.post(page, {"wagons": "A\t2023-02-01\nB, C", "done_on": done_on}).status_code == 302
    stored = Modification.objects.order_by("wagon__number").values_list("done_on", flat=True)
    assert list(stored) == [date(2023, 2, 1), date(2023, 5, 5), date(2023, 5, 5)]


def test_the_demos_action_works_one_starts_from_a_weak_spot_and_all_go_with_the_demo(db, api, pages):
    storage.load(1500, truth.MODELS[1:2], last_day=date(2025, 12, 31), planted=truth.PLANTED, with_remedies=True)
    result = api.get("/api/v1/analysis/action-effect/").json()
    assert (result["verdict"], result["ratio"]["lower"] < remedies.RATIO < result["ratio"]["upper"]) == ("better", True)
    assert sorted(Claim.objects.values_list("status", flat=True)) == ["draft", "paid", "sent"]
    link = re.search(r'href="([^"]*new/[^"]*fault_codes[^"]*)"', pages.get("/analysis/weak-spots/").text)[1]
    assert pages.get(html.unescape(link)).context["form"]["fault_codes"].value() == "102"
    storage.remove()
    assert [model.objects.count() for model in (CorrectiveAction, Modification, Claim, Attachment)] == [0] * 4
