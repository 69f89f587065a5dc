"""The front page names what needs someone, and its months agree with the studies."""

import html
import re
from datetime import date, timedelta
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from analysis.views.attention import needs_attention
from fleet import clock
from fleet.demo import storage, truth
from fleet.models import Office
from tests.records import load


def topics():
    return {topic.name: topic for topic in needs_attention()}


def test_a_critical_card_is_an_alert_until_it_is_acknowledged(wagon, pages, pages_as):
    load(
        "code,name,critical\n205,Side frame,yes", f"number,detected_at,fault_code,station\n{wagon},2023-12-01,205,<i>&"
    )
    [item] = topics()["critical"].items
    assert item.subject == wagon
    assert item.text.endswith("205 Side frame · <i>&")
    page = pages.get("/").text
    assert "<i>&" not in page
    address = html.unescape(re.search(r'href="([^"]*)">Acknowledge<', page)[1])
    assert pages.post(address, dict(parse_qsl(urlsplit(address).query)) | {"comment": "Seen"}).url == "/"
    assert "critical" not in topics()


def test_wagons_in_repair_are_listed_once_and_the_longest_first(db):
    days = [clock.today() - timedelta(days=each) for each in (3, 9, 20)]
    load(
        "number,model\nA,M\nB,M\nC,M",
        f"number,detected_at,in_repair\nA,{days[0]},yes\nB,{days[0]},yes\nC,{days[2]},no",
        f"number,kind,started_at,finished_at\nB,depot,{days[1]},",
    )
    found = topics()["in_repair"]
    assert [(each.subject, each.text.split(",")[0]) for each in found.items] == [("B", "9 d"), ("A", "3 d")]
    assert found.count == 2


def test_the_months_and_the_due_repairs_agree_with_their_studies(pages, study):
    storage.load(40, truth.MODELS[:1], last_day=date(2024, 12, 31))
    model = truth.MODELS[0].name
    load(f"model,depot_norm_months\n{model},12")
    [row] = pages.get("/").context["rows"]
    months, june = row.overview.months, {"model": model, "from": "2024-06-01", "to": "2024-06-30"}
    figures = study("indicators", **june)
    assert months.uncouplings[-7] == study("indicators", **june, purpose="all")["failures"] > 0
    assert months.run_km[-7] == pytest.approx(figures["run_km"], rel=0.01)
    assert months.k_g[-7] == pytest.approx(figures["k_g"]["value"], abs=1e-4)
    year = study("indicators", model=model, **{"from": "2024-01-01", "to": "2024-12-31"})
    assert row.overview.last_year.flow_per_km.value == pytest.approx(year["flow_per_km"]["value"])
    due = study("due-repairs", model=model, **{"from": None, "to": None})
    counts = [due["overdue"], *due["months"][:2]]
    expected = sum(each[name] for each in counts for name in ("depot_repairs", "overhauls", "service_ends"))
    assert topics()["due"].count == expected > 0


def test_every_wagon_counted_for_its_wheels_is_listed(db):
    storage.load(60, truth.DEMO_MODELS[-1:], last_day=date(2024, 12, 31))
    Office(id=1, flange_limit_mm=27).save()
    found = topics()["wheels"]
    assert len(found.items) == min(found.count, 20)
    assert found.items[0].text.endswith("at the limit")


def test_a_month_with_no_readings_has_no_flow(pages):
    load(
        "number,model,built_on\n" + "\n".join(f"{name},M,2023-01-01" for name in "ABCDE"),
        "number,date,run_km\n" + "\n".join(f"{name},2023-10-31,50000" for name in "ABCDE"),
        "number,detected_at,run_km\nB,2023-01-20,3000\nB,2023-10-10,47000\nA,2023-12-20,58000",
    )
    flow = pages.get("/").context["rows"][0].overview.months.flow_per_km
    assert flow[-3] > 0
    assert np.isnan(flow[-2:]).all()


def test_a_doubt_that_models_share_is_said_once(pages):
    load(
        "number,model,built_on\nA,A,2023-01-01\nB,B,2023-01-01",
        "number,detected_at,run_km,fault_code\n"
        + "\n".join(
            f"{name},2023-01-{day},{day}00,{code}" for name in "AB" for code in (102, 107) for day in range(10, 22)
        ),
    )
    page = pages.get("/").text
    assert page.count("may be one stop") == page.count("/records/failure-cards/stops/") == 1
