"""A sentence or a chart says no more, and no less, than its result."""

import re
from datetime import date

import pytest
from django.template import engines
from django.template.defaultfilters import filesizeformat
from django.utils import translation
from django.utils.html import strip_tags

from analysis.charts.figure import month_axis
from analysis.charts.spares import spares_charts
from analysis.studies.plans.spares import spares
from analysis.templatetags.figures import about, with_unit
from analysis.units import units_of
from benchmarks.plans.fleets import Fleet, Truth
from fleet.demo import storage, truth
from fleet.models import FailureCard
from tests.records import load


def answer_of(html):
    return " ".join(strip_tags(re.search(r'<p class="answer">(.*?)</p>', html, re.DOTALL)[1]).split())


def spares_answer(result):
    template = '{% load reports %}<p class="answer">{% study_block "spares" "answer" values %}</p>'
    values = {"result": result, "units": units_of(result, "")}
    return answer_of(engines["django"].from_string(template).render({"values": values}))


def test_a_demand_that_rests_on_the_law_alone_is_given_as_two_cases():
    result = spares(Fleet(Truth(ages=(3, 3.01), daily_spread=0), 0).observation())
    first, answer = result.components[0], spares_answer(result)
    assert f"uncertain: about {about(first.held_demand)} parts if the flow levels off" in answer
    assert f"about {about(first.demand.value)} if the law goes on" in answer
    assert f"12-month period took {first.recent_parts:,.0f}." in answer
    assert spares_charts(result, "")["demand"]["data"][-1]["x"][0] == first.held_demand


def test_a_steep_flow_that_is_held_is_also_given_as_rising_on():
    result = spares(Fleet(Truth(wagons=300, ages=(3, 3.01), b=5.5, daily_spread=0), 0).observation())
    assert f"goes on rising, about {about(result.components[0].rising_demand)} will be" in spares_answer(result)


def test_a_demand_within_the_records_is_given_as_one_figure():
    result = spares(Fleet(Truth(), 0).observation())
    assert f"A stock of {result.components[0].stock:,} suffices" in spares_answer(result)
    assert "uncertain" not in spares_answer(result)


def test_the_requirements_answer_names_the_one_that_is_not_met(wagon, pages):
    cards = (f"{wagon},2023-{month:02}-10" for month in range(1, 13))
    load("model,required_mtbf_km\nM,500000", "\n".join(["number,detected_at", *cards]))
    answer = answer_of(pages.get("/analysis/requirements/?model=M").text)
    assert re.fullmatch(r"Requirements not met: 1 of 1\. Mean run .*, where ≥ 500,000 is required\.", answer)


def test_the_cost_chart_shows_the_records_when_the_optimum_lies_far_past_them(pages):
    storage.load(200, truth.MODELS[:1], last_day=date(2025, 12, 31))
    page = pages.get("/analysis/overhaul/?model=SIM-G1&overhaul_cost=90000000")
    assert page.context["result"].verdict == "extrapolated"
    chart = page.context["charts"]["cost"]
    assert chart["data"][0]["y"][-1] < chart["layout"]["yaxis"]["range"][1]
    assert "Optimum" not in [trace["name"] for trace in chart["data"]]


@pytest.mark.parametrize(("count", "second"), [(5, "2020-03"), (24, "2020-07"), (120, "2024-01")])
def test_a_month_is_labelled_under_its_own_mark(count, second):
    months = [f"{2020 + place // 12}-{place % 12 + 1:02}-15" for place in range(1, count + 1)]
    labelled = month_axis("", months)["tickvals"]
    assert set(labelled) <= set(months)
    assert (labelled[1], len(labelled) <= 8) == (f"{second}-15", True)


def test_money_in_a_sentence_has_a_unit_before_the_currency_is_set():
    with translation.override("uk"):
        assert [with_unit("5", unit) for unit in ("грн", "")] == ["5\xa0грн", "5\xa0грошових одиниць"]


def test_the_spares_chart_marks_a_second_case_only_where_the_table_has_one(wagon, pages):
    load(f"number,detected_at,component\n{wagon},2023-03-10,brake\n{wagon},2023-09-10,brake")
    page = pages.get("/analysis/spares/?model=M")
    assert "past_the_records" in page.context["result"].codes
    assert "If the flow levels off" not in page.text


def test_a_sample_too_small_to_hold_an_outlier_is_not_called_clean(wagon, pages):
    load(f"number,detected_at,restoration_hours\n{wagon},2023-03-10,2\n{wagon},2023-09-10,900")
    page = pages.get("/analysis/screening/?model=M&values=restoration")
    assert answer_of(page.text) == "There are too few values to screen."
    assert page.context["charts"]["ranked"]["layout"]["xaxis"]["dtick"] == 1


def test_money_in_lists_and_controls_has_the_currency(wagon, pages):
    load(f"number,detected_at,cost\n{wagon},2023-03-10,181507")
    pages.post("/settings/", {"currency": "UAH"})
    for route, heading in (("failure-cards", "Cost, UAH"), ("wagon-models", "Price, UAH")):
        assert f">{heading}</a>" in pages.get(f"/records/{route}/").text
    overhaul = pages.get("/analysis/overhaul/?model=M").text
    assert "Running cost, UAH per km" in overhaul
    assert 'placeholder="181 507"' in overhaul


def test_a_viewer_is_not_told_to_type_a_number_into_a_card(wagon, pages_as):
    load(f"number,detected_at\n{wagon},2023-03-10")
    address = f"/records/failure-cards/{FailureCard.objects.get().pk}/"
    assert ["card-hints" in pages_as(role).get(address).text for role in ("viewer", "clerk")] == [False, True]


def test_a_ukrainian_file_size_is_in_bytes():
    with translation.override("uk"):
        assert filesizeformat(1.3 * 2**20) == "1,3\xa0МБ"
