"""Warnings lead to the records that they ask for."""

import re

import pytest

from analysis.registry import STUDIES
from analysis.studies.notes import Note
from analysis.views import warnings
from fleet.models import Office
from tests.records import load


def warnings_of(answer):
    return re.findall(r'<p class="notice warning">(.*?)</p>', answer.text, re.DOTALL)


def test_a_warning_links_to_the_records_that_it_declares():
    [missing, faulty] = warnings.shown([Note("no_run"), Note("no_restoration_times"), Note("simulated")], "flow", {})
    assert [address for address, _words in missing.links] == ["/records/readings/"]
    assert [address for address, _words in faulty.links] == ["/analysis/data-quality/?"]


@pytest.mark.parametrize("name", [each.name for each in STUDIES])
def test_an_empty_tab_asks_for_wagons_and_nothing_else(pages, name):
    [warning] = warnings_of(pages.get(f"/analysis/{name}/"))
    assert 'href="/records/wagons/"' in warning


@pytest.mark.parametrize("name", ["flow", "screening", "life", "overhaul", "weak-spots", "watch-list", "spares"])
def test_a_tab_with_no_card_asks_for_cards(pages, wagon, name):
    asking = [each for each in warnings_of(pages.get(f"/analysis/{name}/")) if "Enter failure cards" in each]
    assert len(asking) == 1
    assert 'href="/records/failure-cards/"' in asking[0]


def test_only_the_administrator_is_asked_for_the_currency_until_it_is_set(pages_as):
    assert "Set the currency" not in pages_as("engineer").get("/").text
    pages = pages_as("admin")
    assert "Set the currency" in pages.get("/").text
    Office.objects.create(id=1, currency="UAH")
    assert "Set the currency" not in pages.get("/").text


def test_inputs_name_their_units(pages, wagon):
    Office.objects.create(id=1, currency="UAH")
    assert "Cost of a failure, UAH</label>" in pages.get("/analysis/overhaul/").text
    assert "Width of a bin, days</label>" in pages.get("/analysis/flow/?scale=days").text


def test_the_dashboard_gives_the_interval_that_allows_for_wagons_that_differ(pages, study):
    names = [f"W{at}" for at in range(20)]
    load(
        "number,model,built_on\n" + "\n".join(f"{name},M,2023-01-01" for name in names),
        "number,date,run_km\n" + "\n".join(f"{name},2023-12-31,100000" for name in names),
        "number,detected_at\n" + "\n".join(f"{name},2023-{at + 1:02}-15" for name in names[:4] for at in range(10)),
    )
    figures = study("indicators")
    page = pages.get("/?from=2023-01-01&to=2023-12-31").text
    upper = float(re.search(r"<small>[\d.]+ – ([\d.]+)</small>", page)[1]) / 100_000
    assert upper == pytest.approx(figures["flow_per_km_robust"]["upper"], rel=0.03)
    assert upper > 1.3 * figures["flow_per_km"]["upper"]
