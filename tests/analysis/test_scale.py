"""What keeps a large fleet quick, counted and never timed."""

import json
from datetime import date
from functools import partial

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from analysis.observation import kept, points, runs
from analysis.registry import STUDIES
from analysis.views import dashboard
from fleet.demo import storage
from fleet.models import FailureCard, Wagon, WagonModel
from tests.records import load

LAST_DAY, MODEL = date(2024, 12, 31), "SIM-G1"
# Uncached, and cached. A study's page is of one model.
QUERIES = {
    "indicators": (28, 9),
    "flow": (28, 9),
    "screening": (28, 9),
    "life": (28, 9),
    "overhaul": (28, 9),
    "weak-spots": (30, 9),
    "compare": (29, 10),
    "requirements": (32, 9),
    "alerts": (32, 9),
    "watch-list": (29, 9),
    "overhaul-plan": (29, 8),
    "spares": (28, 9),
    "overhaul-count": (28, 8),
    "data-quality": (30, 9),
    "counted-cards": (26, 10),
    "model-report": (81, 30),
    "failure-cards": (11, 9),
    "readings": (10, 8),
    "wagons": (10, 8),
    "dashboard": (61, 12),
    "search": (6, 6),
    "wagon": (9, 9),
    "card": (11, 11),
    "API study": (25, 2),
    "API list": (6, 4),
    "saving a card": (16, 16),
}


def count_queries(work):
    with CaptureQueriesContext(connection) as queries:
        assert work().status_code < 400
    return len(queries)


def queries_by_page(pages, api):
    card = FailureCard.objects.earliest("id")
    asked = {study.name: reverse(study.name, query={"model": MODEL}) for study in STUDIES}
    asked |= {name: reverse(name, query={"model": MODEL}) for name in ("counted-cards", "model-report")}
    asked |= {route: reverse("list", args=[route]) for route in ("failure-cards", "readings", "wagons")}
    asked |= {"dashboard": "/", "search": "/search/?q=SIM", "wagon": reverse("wagon", args=[card.wagon_id])}
    asked |= {"card": reverse("record", args=["failure-cards", card.id])}
    works = {name: partial(pages.get, path) for name, path in asked.items()}
    works["API study"] = partial(api.get, "/api/v1/analysis/life/", {"model": MODEL})
    works["API list"] = partial(api.get, "/api/v1/failure-cards/")
    new = {"number": Wagon.objects.filter(retired_on=None).earliest("id").number, "detected_at": LAST_DAY}
    works["saving a card"] = partial(pages.post, "/records/failure-cards/new/", new)
    api.get("/api/v1/components/")  # the day's first use of a token is recorded
    counts = {}
    for name, work in works.items():
        WagonModel.objects.update(maker="")
        counts[name] = count_queries(work), count_queries(work)
    return counts


@pytest.mark.parametrize("wagons", [60, 300])
def test_the_queries_of_a_page_are_few_and_do_not_grow_with_the_records(pages, api, wagons):
    storage.load(wagons, last_day=LAST_DAY)
    found = queries_by_page(pages, api)
    # One fewer where no note names wagons, or no older answer had to be checked.
    assert {name: own for name, own in found.items() if QUERIES.get(name) not in (own, (own[0] + 1, own[1]))} == {}


@pytest.fixture
def work_done(monkeypatch):
    """The models whose records were read, and those whose dashboard row was computed."""
    done = {"read": [], "computed": []}
    refreshed, overview = kept.refreshed, dashboard.overview

    def read(ids, older):
        done["read"] += WagonModel.objects.filter(id__in=ids).values_list("name", flat=True)
        return refreshed(ids, older)

    def compute(observation):
        done["computed"].append(observation.selection.model)
        return overview(observation)

    monkeypatch.setattr(kept, "refreshed", read)
    monkeypatch.setattr(dashboard, "overview", compute)
    return done


@pytest.fixture
def rows_after_card(pages, work_done):
    load("number,model,built_on\nA,A,2023-01-01\nB,B,2023-01-01\nC,C,2023-01-01")
    load("number,detected_at\nA,2023-01-10\nB,2023-01-10\nC,2023-01-31")
    pages.get("/")

    def enter(day):
        for each in work_done.values():
            each.clear()
        load(f"number,detected_at\nB,{day}")
        return {row.model.name: row.overview.indicators for row in pages.get("/").context["rows"]}

    return enter


def test_a_new_card_makes_the_dashboard_compute_its_model_alone(rows_after_card, work_done):
    rows = rows_after_card("2023-01-20")
    assert {name: row.failures for name, row in rows.items()} == {"A": 1, "B": 2, "C": 1}
    assert work_done == {"read": ["B"], "computed": ["B"]}


def test_the_first_card_of_a_day_lengthens_every_models_period_but_has_one_model_read(rows_after_card, work_done):
    rows = rows_after_card("2023-02-01")
    assert [row.hours.calendar for row in rows.values()] == [32 * 24] * 3
    assert work_done == {"read": ["B"], "computed": ["A", "B", "C"]}


def test_the_records_that_were_unused_longest_make_room(rows_after_card, work_done, study, monkeypatch):
    monkeypatch.setattr(kept, "MOST_WAGONS", 2 * kept.LEAST_WAGONS)
    WagonModel.objects.update(maker="")
    work_done["read"].clear()
    for day, model in enumerate("ABACAB", 1):
        study("indicators", model=model, to=f"2023-12-0{day}")
    assert work_done["read"] == ["A", "B", "C", "B"]


def test_runs_do_not_depend_on_where_the_blocks_end(db, study, monkeypatch):
    storage.load(20, last_day=LAST_DAY)
    load("number,date,run_km\nSIM-G1-001,2025-01-05,9000000")

    def figures():
        WagonModel.objects.update(maker="")
        found = study("flow", model=None, to=None)
        return [month["exposure"] for month in found["months"]], found["notes"]

    exposures, notes = figures()
    assert "implausible_run" in {note["code"] for note in notes}
    for module in (points, runs):
        monkeypatch.setattr(module, "AT_ONCE", 7)
    assert figures() == (pytest.approx(exposures, rel=1e-12), notes)


def test_a_long_samples_charts_are_small_and_keep_its_tails_and_outliers(wagon, pages):
    hours = np.sort(np.random.default_rng(1).uniform(10, 20, 5000).round(4)).tolist()
    far = [300.0, 400.0, 500.0]
    card = partial(FailureCard, wagon=Wagon.objects.get(), detected_at="2023-05-01 12:00Z")
    FailureCard.objects.bulk_create(card(restoration_hours=each) for each in hours + far)
    screened, fitted = (
        pages.get(reverse(name), {"values": "restoration"}).context["charts"] for name in ("screening", "life")
    )
    inside, outliers = (trace["y"] for trace in screened["ranked"]["data"][:2])
    [on_paper] = (trace["x"] for trace in fitted["paper"]["data"] if trace["name"] == "Records")
    assert outliers == far
    for shown in (inside + outliers, on_paper):
        assert len(shown) <= 500
        assert (shown[:20], shown[-20:]) == (hours[:20], (hours + far)[-20:])
    assert max(len(json.dumps(chart)) for chart in (screened | fitted).values()) < 300_000
