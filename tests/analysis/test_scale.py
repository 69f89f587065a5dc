"""What keeps a large fleet quick, counted and never timed."""

import json
from datetime import date, timedelta
from functools import partial

import numpy as np
import pytest
from django.db import connection, transaction
from django.db.models import Count
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from analysis.observation import kept, points, runs
from analysis.registry import STUDIES
from analysis.views import overviews
from fleet.demo import storage
from fleet.kinds import KINDS
from fleet.models import FailureCard, Wagon, WagonModel
from tests.records import load

LAST_DAY, MODEL = date(2024, 12, 31), "SIM-G1"
PAGES = {
    **{study.name: partial(reverse, study.name, query={"model": MODEL}) for study in STUDIES},
    **{name: partial(reverse, name, query={"model": MODEL}) for name in ("counted-cards", "model-report")},
    **{f"list of {kind.route}": partial(reverse, "list", args=[kind.route]) for kind in KINDS},
    "dashboard": lambda: "/",
    "search": lambda: "/search/?q=SIM",
    "wagon": lambda: reverse("wagon", args=[busiest_wagon().id]),
    "card": lambda: reverse("record", args=["failure-cards", FailureCard.objects.earliest("id").id]),
}
ROUTES = {"API study": f"/api/v1/analysis/life/?model={MODEL}"}
ROUTES |= {f"API list of {kind.route}": f"/api/v1/{kind.route}/" for kind in KINDS}
# A larger fleet can raise a note that names wagons, which takes a query. One query for each row would add dozens.
QUERIES_FOR_NOTES = 3


def busiest_wagon():
    cards = FailureCard.objects.values("wagon").annotate(count=Count("id")).order_by("-count", "wagon")
    return Wagon.objects.get(id=cards[0]["wagon"])


def count_queries(name, work):
    with CaptureQueriesContext(connection) as queries:
        assert work().status_code < 400, name
    return len(queries)


def queries_by_page(pages, api, wagons):
    """Return each page's queries, uncached and cached, on a simulated fleet that is taken out again afterwards."""
    with transaction.atomic():
        storage.load(wagons, last_day=LAST_DAY)
        works = {name: partial(pages.get, path()) for name, path in PAGES.items()}
        works |= {name: partial(api.get, path) for name, path in ROUTES.items()}
        running = Wagon.objects.filter(retired_on=None).earliest("id").number
        cards = ({"number": running, "detected_at": LAST_DAY - timedelta(days)} for days in (0, 9))
        works["saving a card"] = lambda: pages.post("/records/failure-cards/new/", next(cards))
        api.get("/api/v1/components/")  # the day's first use of a token is recorded
        counts = {}
        for name, work in works.items():
            WagonModel.objects.update(maker="")
            counts[name, "uncached"], counts[name, "cached"] = count_queries(name, work), count_queries(name, work)
        transaction.set_rollback(True)
    return counts


def test_the_queries_of_a_page_do_not_grow_with_the_records(pages, api):
    few, many = (queries_by_page(pages, api, wagons) for wagons in (20, 120))
    assert {page: (few[page], many[page]) for page in few if many[page] > few[page] + QUERIES_FOR_NOTES} == {}
    assert [study.name for study in STUDIES if many[study.name, "cached"] >= many[study.name, "uncached"]] == []


@pytest.fixture
def work_done(monkeypatch):
    """The models whose records were read, and those whose dashboard row was computed."""
    done = {"read": [], "computed": []}
    refreshed, overview = kept.refreshed, overviews.overview

    def read(ids, older):
        done["read"] += WagonModel.objects.filter(id__in=ids).values_list("name", flat=True)
        return refreshed(ids, older)

    def compute(observation):
        done["computed"].append(observation.selection.model)
        return overview(observation)

    monkeypatch.setattr(kept, "refreshed", read)
    monkeypatch.setattr(overviews, "overview", compute)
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
    monkeypatch.setattr(kept, "MOST_BYTES", 2.5 * kept.ENTRY_BYTES)
    WagonModel.objects.update(maker="")
    work_done["read"].clear()
    for day, model in enumerate("ABACAB", 1):
        study("indicators", model=model, to=f"2023-12-0{day}")
    assert work_done["read"] == ["A", "B", "C", "B"]


def test_a_model_of_few_wagons_and_many_records_takes_room_by_its_bytes(rows_after_card, work_done, study, monkeypatch):
    monkeypatch.setattr(kept, "MOST_BYTES", 4 * kept.ENTRY_BYTES)
    days = (date(2000, 1, 1) + timedelta(days=index) for index in range(8000))
    load("number,model\nD,D", "number,date,run_km\n" + "\n".join(f"D,{day},{day.toordinal()}" for day in days))
    WagonModel.objects.update(maker="")
    work_done["read"].clear()
    for day, model in enumerate("ABADA", 1):
        study("indicators", model=model, to=f"2023-12-0{day}")
    assert work_done["read"] == ["A", "B", "D", "A"]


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
