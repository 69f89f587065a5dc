"""Cards that an inspection or a planned repair revealed."""

import html
import math
import re
from datetime import date, timedelta

import numpy as np
import pytest

from analysis.observation.observed import Observation
from analysis.studies.asking import select
from analysis.studies.reliability.life import LifeInputs, checked_lives
from fleet.models import Component, FailureCard, WagonModel
from tests.records import codes, load

BUILT = date(2020, 1, 1)


def day(age):
    return BUILT + timedelta(days=int(age))


def record(wagons, repairs, cards, last=400):
    """Wagons run 100 km a day. `wagons` gives each one's first observed age, and all ages are in days."""
    load(
        "number,model,built_on,observed_from\n"
        + "".join(f"{name},M,{BUILT},{day(age)}\n" for name, age in wagons.items()),
        "number,date,run_km\n" + "".join(f"{name},{day(last)},{100 * last}\n" for name in wagons),
        "number,kind,started_at,finished_at,run_km\n"
        + "".join(f"{name},{kind},{day(age)} 08:00,{day(age)} 09:00,{100 * age}\n" for name, kind, age in repairs),
    )
    load("number,detected_at,revealed_by\n" + "".join(f"{name},{day(age)},{mark}\n" for name, age, mark in cards))


def lives(life="first", unit=100, **asked):
    """Return each life as (entry, sound until, age, failed), in whole days."""
    inputs = LifeInputs(data={"from": "2020-01-01", **asked})
    inputs.is_valid(raise_exception=True)
    found, notes = checked_lives(Observation.load(*select(inputs.validated_data)[:2]), life)
    ages = (np.floor(np.array([found.entry, found.sound_until, found.age]) / unit + 0.01)).astype(int).tolist()
    return sorted(zip(*ages, found.failed.tolist(), strict=True)), {note.code for note in notes}


CHECKS = [(name, kind, age) for name in "AB" for kind, age in (("depot", 100), ("maintenance", 200), ("depot", 300))]


@pytest.mark.parametrize("asked", [{}, {"scale": "days", "unit": 1}], ids=["km", "days"])
@pytest.mark.parametrize(("mark", "sound"), [("inspection", 200), ("planned_repair", 100)])
def test_a_failure_lies_between_its_check_and_the_one_before(db, mark, sound, asked):
    record({"A": 0, "B": 0}, CHECKS, [("A", 301, mark)])
    assert lives(**asked) == ([(0, sound, 300, True), (0, 300, 300, False)], {"trimmed_to_checks"})


def test_what_an_overhaul_reveals_ends_the_old_cycle_even_if_the_card_is_dated_after_it(db):
    record({"A": 0}, [("A", "depot", 100), ("A", "overhaul", 250)], [("A", 251, "planned_repair")])
    assert lives()[0] == [(0, 100, 250, True)]


def test_a_replaced_part_counts_from_its_fitting(db):
    record({"A": 0, "B": 0}, CHECKS, [("A", 100, "inspection"), ("A", 150, ""), ("A", 300, "inspection")])
    assert lives("between")[0] == [(0, 0, 100, True), (0, 50, 50, True), (0, 50, 150, True), (0, 300, 300, False)]


def test_a_wagon_that_entered_late_counts_from_its_first_check(db):
    record({"A": 50, "B": 50}, CHECKS, [("A", 100, "inspection"), ("B", 200, "inspection")])
    assert lives()[0] == [(100, 100, 200, True), (100, 300, 300, False)]


def test_a_check_that_is_not_on_record_leaves_the_age_exact_with_a_warning(db):
    record({"A": 0, "B": 0}, CHECKS, [("A", 250, "inspection")])
    assert lives() == ([(0, 250, 250, True), (0, 400, 400, False)], {"checks_missing"})


def test_the_study_finds_the_true_law_and_without_the_marks_overstates_it(db, study):
    random, wagons, repairs, cards = np.random.default_rng(1), {}, [], []
    for index in range(500):
        name, step = f"W{index}", int(random.integers(150, 400))
        wagons[name] = 0
        checks = range(step, 700, step)
        repairs += [(name, "maintenance", age) for age in checks]
        life = 500 * random.weibull(1.6)
        cards += [(name, age, "inspection") for age in checks if age - step < life <= age]
    record(wagons, repairs, cards, last=700)
    truth, asked = 50_000 * (-math.log(0.9)) ** (1 / 1.6), {"from": "2020-01-01", "confidence": 0.99, "model": "M"}
    WagonModel.objects.update(required_gamma_life_km=1.45 * truth)
    found = study("life", **asked)
    weibull = found["laws"]["weibull"]
    assert weibull["parameters"]["shape"]["lower"] < 1.6 < weibull["parameters"]["shape"]["upper"]
    assert weibull["gamma_life"]["lower"] < truth < weibull["gamma_life"]["upper"]
    assert (found["inspected"], "checks_missing" in codes(found)) == (len(cards), False)
    assert [row["verdict"] for row in study("requirements", **asked)["requirements"]] == ["not_met"]
    FailureCard.objects.update(revealed_by="")
    assert study("life", **asked)["laws"]["weibull"]["gamma_life"]["lower"] > 1.45 * truth


def test_the_study_takes_a_known_shape_and_more_laws(wagon, study):
    load(f"number,detected_at,run_km\n{wagon},2023-05-01,112000")
    found = study("life", shape=2, more_laws="true", **{"from": "2020-01-01"})
    assert (len(found["laws"]), found["laws"]["weibull"]["parameters"]["scale"]["value"]) == (8, pytest.approx(112_000))


def test_screening_keeps_the_chosen_laws_for_the_whole_sample(db, study, pages):
    ages = [*np.linspace(100, 200, 40) + 30 * np.random.default_rng(2).weibull(1.5, 40), 900]
    record(
        {f"W{index}": 0 for index in range(41)},
        [("W0", "maintenance", 5)],
        [(f"W{index}", age, "") for index, age in enumerate(ages)],
        950,
    )
    asked = {"screen": "chebyshev", "law": "weibull_3", "shape": 2, "from": "2020-01-01"}
    unscreened = study("life", **asked)["unscreened"]
    assert (len(unscreened), unscreened["weibull"]["parameters"]["shape"]["value"]) == (8, 2)
    assert pages.get("/analysis/life/", asked).status_code == 200


def test_one_component_on_the_overhaul_tab_leads_to_its_filled_replacement(db, pages):
    lives = 300 * np.random.default_rng(3).weibull(3, 60) + 1
    record(
        {f"W{index}": 0 for index in range(60)},
        [("W0", "maintenance", 5)],
        [(f"W{index}", age, "") for index, age in enumerate(lives)],
        700,
    )
    brake = Component.objects.get(name="brake")
    FailureCard.objects.update(component=brake, cost=500)
    tab = pages.get("/analysis/overhaul/?model=M&component=brake").text
    assert "Cheapest interval" not in tab
    link = html.unescape(re.search(r'href="(/calculators/replacement/[^"]*)"', tab)[1])
    assert "has no cost of a planned replacement" in pages.get(link).text
    load("name,replacement_cost\nbrake,100")
    page = pages.get(link).context
    asked, result = page["asked"], page["result"]
    assert (asked["planned_cost"], asked["failure_cost"], result.verdict) == (100, 500, "replace")
    assert (asked["shape"], asked["scale"]) == pytest.approx((3, 30_000), rel=0.2)
