import re
from html import unescape

import plotly.graph_objects as go
import pytest

from analysis.calculators.mechanism.form import Form
from analysis.registry.calculators import CALCULATORS
from analysis.studies.result import as_json

each_calculator = pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)


def answer_of(page):
    return unescape(re.sub("<.*?>", "", re.search(r'(?s)<p class="answer">(.*?)</p>', page.text)[1])).strip()


@each_calculator
@pytest.mark.parametrize("language", ["en", "uk"])
def test_a_viewer_gets_the_example_and_an_address_that_keeps_it(pages_as, calculator, language):
    pages, address = pages_as("viewer"), f"/calculators/{calculator.name}/"
    pages.cookies["django_language"] = language
    assert address in pages.get("/calculators/").text
    page = pages.get(address)
    assert page.status_code == 200
    for chart in page.context["sheet"].charts.values():
        go.Figure(chart)
    kept = pages.post(address, page.context["form"].texts)
    assert answer_of(pages.get(kept.url)) == answer_of(page) != ""


@each_calculator
def test_the_page_and_the_api_agree(api_as, pages, calculator):
    data = Form.holding(calculator, calculator.example).data()
    answer = api_as("viewer").post(f"/api/v1/calc/{calculator.name}/", data, format="json")
    assert answer.json() == as_json(pages.get(f"/calculators/{calculator.name}/").context["result"])


@each_calculator
def test_an_emptied_form_is_not_given_the_example_again(pages, calculator):
    page = pages.post(f"/calculators/{calculator.name}/", {}, follow=True)
    assert page.status_code == 400
    assert 'class="error"' in page.text


@pytest.mark.parametrize("calculator", [each for each in CALCULATORS if each.fill], ids=lambda each: each.name)
def test_records_that_lack_a_figure_leave_it_blank(pages, wagon, calculator):
    page = pages.get(f"/calculators/{calculator.name}/", {"model": "M"})
    assert page.status_code == 200
    # A wagon that never failed has its hours, and nothing else.
    assert ("The records do not give every input" in page.text) == (calculator.name != "coefficients")
    assert pages.get(f"/calculators/{calculator.name}/", {"model": "other"}).status_code == 404


def test_an_error_stands_at_its_field_and_keeps_what_was_typed(pages):
    page = pages.get("/calculators/mean-life/", {"n": "2,5", "mean": "3 100,5", "sd": "<b>"})
    assert page.context["form"].errors == {"n": ["“2.5” is not a whole number."], "sd": ["“<b>” is not a number."]}
    assert 'value="3 100,5"' in page.text
    assert "“<b>”" not in page.text


def test_a_table_too_long_for_an_address_is_answered_at_once(pages):
    page = pages.post("/calculators/overhaul-count/", {"table": f"100;10{' ' * 70}\n" * 100})
    assert "too long for an address" in page.text
    assert page.context["result"].unit_costs == [10] * 100
