"""One simulated fleet gives the same figures in every form of run, whatever the order of its files."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest
from django.urls import reverse

from benchmarks.thin_coverage import means
from benchmarks.thin_records import EARLIER_DAYS, FIRST, LAST, Fleet, World
from fleet import clock
from fleet.models import Wagon
from tests.records import codes, load

NORM_KM = 140_000
ORDERS = list(permutations(range(3)))
MONTH_ENDS = EARLIER_DAYS + np.cumsum([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) - 1
FORMS = {
    "lifetime": ("run_km", lambda lifetime, counter: f"{lifetime}"),
    "counter": ("run_since_repair_km", lambda lifetime, counter: f"{counter}"),
    "both": ("run_km,run_since_repair_km", lambda lifetime, counter: f"{lifetime},{counter}"),
    "loaded and empty": ("loaded_km,empty_km", lambda lifetime, counter: f"{counter - counter // 3},{counter // 3}"),
    "left to the norm": ("remaining_km,norm_km", lambda lifetime, counter: f"{NORM_KM - counter},{NORM_KM}"),
}
# The greatest relative differences from the lifetime runs' figures: of the flow, and of B and the Weibull scale.
BOUNDS = dict.fromkeys(FORMS, (0.001, 0.001)) | {"repairs with no run": (0.005, 0.02), "months": (0.005, 0.08)}


@cache
def simulated(seed):
    return Fleet(World(wagons=50), seed)


def files(fleet, form, model):
    """The wagons, then readings, cards and repairs. Each form has wagons of its own."""
    heading, write = FORMS.get(form, FORMS["counter"])

    def row(wagon, day, counter=None):
        counter = fleet.counter[wagon, day] if counter is None else counter
        return f"{model}-{wagon},{clock.numbered_day(fleet.first_day + int(day))}", write(
            round(fleet.at_noon[wagon, day]), round(counter)
        )

    everyone, kept = range(fleet.world.wagons), fleet.recorded_repairs()
    readings = [row(wagon, day) for wagon in everyone for day in (EARLIER_DAYS - 1, *MONTH_ENDS)]
    cards = [row(*each) for each in zip(fleet.card_wagon, fleet.card_day, strict=True)]
    repairs = [
        row(wagon, day, fleet.counter[wagon, day - 1] + np.diff(fleet.at_noon[wagon])[day - 1])
        for wagon, day in zip(fleet.repair_wagon[kept], fleet.repair_day[kept], strict=True)
    ]
    tables = [
        [f"number,date,{heading}", *map(",".join, readings)],
        [f"number,detected_at,{heading},card_no", *(f"{a},{b},{model}{n}" for n, (a, b) in enumerate(cards))],
        [f"number,started_at,finished_at,kind,{heading}", *(f"{a},{a[-10:]},depot,{b}" for a, b in repairs)],
    ]
    if form not in FORMS:
        tables[2] = [line.rsplit(",", 1)[0] for line in tables[2]]
    if form == "months":
        km = np.diff(fleet.km[:, [EARLIER_DAYS, *MONTH_ENDS + 1]]).round()
        tables[0] = [
            "number,month,month_km",
            *(f"{model}-{w},2025-{m + 1:02},{km[w, m]:.0f}" for w, m in np.ndindex(km.shape)),
        ]
        tables[1] = ["number,detected_at,card_no", *(f"{a},{model}{n}" for n, (a, _run) in enumerate(cards))]
    wagons = ["number,model", *(f"{model}-{wagon},{model}" for wagon in everyone)]
    return ["\n".join(lines) for lines in (wagons, *tables)]


@pytest.mark.parametrize(("seed", "form"), list(enumerate(list(BOUNDS)[1:])))
def test_every_form_in_any_order_gives_the_figures_of_lifetime_runs(db, study, seed, form):
    def figures(model, form, order):
        wagons, *records = files(simulated(seed % 2), form, model)
        for content in (wagons, *(records[place] for place in order)):
            load(content)
        query = {"model": model, "from": FIRST, "to": LAST, "run": "estimated"}
        overhaul, life = (study(name, **query, cycle="planned") for name in ("overhaul", "life"))
        scale = life["laws"]["weibull"]["parameters"]["scale"]
        return [
            each["value"] for each in (study("indicators", **query)["flow_per_km"], overhaul["power_law"]["b"], scale)
        ]

    expected, found = figures("L", "lifetime", ORDERS[0]), figures("F", form, ORDERS[seed % len(ORDERS)])
    assert found[0] == pytest.approx(expected[0], rel=BOUNDS[form][0])
    assert found[1:] == pytest.approx(expected[1:], rel=BOUNDS[form][1])


@pytest.fixture
def counters(db):
    load(*files(simulated(0), "counter", "M"))


def test_the_api_keeps_its_default_cycle_and_pages_open_on_the_supported_one(counters, study, pages):
    period = {"from": FIRST, "to": LAST}
    asked = study("overhaul", **period)
    assert (asked["verdict"], asked["selection"]["run"], "unknown_age" in codes(asked)) == (
        "no_data",
        "estimated",
        True,
    )
    opened = pages.get("/analysis/overhaul/", period | {"model": "M"}).context["result"]
    assert (opened.selection.cycle, opened.verdict) == ("planned", "no_costs")
    chosen = pages.get("/analysis/overhaul/", period | {"model": "M", "cycle": "overhaul"})
    assert "cycle=planned" in chosen.context["warnings"][0].links[0][0]


def test_the_wagon_page_draws_the_counter_and_folds_its_readings(counters, pages):
    fleet = simulated(0)
    wagon = fleet.repair_wagon[fleet.repair_day > EARLIER_DAYS + 40][0]
    address = reverse("wagon", args=[Wagon.objects.get(number=f"M-{wagon}").id])
    page = pages.get(address).context
    line = page["history"].line
    assert (line.since, line.km.min(), round(line.km.max(), -4)) == ("repair", 0, 150_000)
    assert page["history"].last_counter.counter_km == round(fleet.counter[wagon, -1])
    assert len(pages.get(address, {"readings": 1}).context["page"]) == len(page["page"]) + 13


def test_cards_alone_overstate_the_measured_flow_and_the_note_offers_the_estimate(db, study, pages):
    wagons, readings, cards, _repairs = files(simulated(0), "lifetime", "M")
    load(wagons, "\n".join(readings.split("\n")[: 1 + 13 * 12]), cards)
    period, true_flow = {"from": FIRST, "to": LAST}, simulated(0).card_wagon.size / simulated(0).run_km
    measured, estimated = (study("indicators", **period, run=run) for run in (None, "estimated"))
    assert measured["flow_per_km"]["value"] > 1.25 * true_flow
    assert estimated["flow_per_km"]["lower"] < true_flow < estimated["flow_per_km"]["upper"] < 1.35 * true_flow
    assert (measured["measured_share"], 0.3 < estimated["measured_share"] < 0.7) == (1, True)
    links = [link for each in pages.get("/analysis/indicators/", period).context["warnings"] for link, _ in each.links]
    assert any("run=estimated" in link for link in links)


def test_thin_records_give_a_run_and_a_shape_without_much_bias():
    found = means({"wagons": 300, "read_share": 0.1}, 12)
    assert abs(found["error of the run"]) < 0.02
    assert abs(found["error of B"]) < 0.04


def test_counters_that_reach_back_to_the_build_give_the_wagons_whole_run(db, pages):
    load(
        "number,model,built_on\nA,M,2023-01-01",
        "number,kind,started_at,finished_at,run_km\nA,depot,2024-01-01,2024-01-05,100000",
        "number,date,run_since_repair_km\nA,2024-06-01,30000",
    )
    last = pages.get(reverse("wagon", args=[Wagon.objects.get().id])).context["history"].last_run
    assert (last.run_km, str(last.start.date())) == (130_000, "2024-06-01")


def test_an_overhaul_of_a_wagon_with_counters_is_not_taken_for_its_first(db, study, pages):
    numbers = [f"W{n}" for n in range(12)]
    load(
        "number,model,built_on\n" + "\n".join(f"{each},M,2003-01-01" for each in numbers),
        "number,kind,started_at,finished_at\n"
        + "\n".join(f"{each},overhaul,2023-03-01,2023-03-09" for each in numbers),
        "number,date,run_since_repair_km\n"
        + "\n".join(f"{n},2023-02-01,150000\n{n},2023-12-31,50000" for n in numbers),
    )
    result = study("overhaul-count")
    assert (result["cycles"], result["milestones"][0]["reached"], "unknown_age" in codes(result)) == ([], 0, True)
    page = pages.get("/analysis/overhaul-count/", {"model": "M", "from": "2023-01-01"})
    assert "cycle=planned" not in page.content.decode()
