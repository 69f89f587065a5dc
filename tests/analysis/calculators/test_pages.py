import re
from html import unescape

import plotly.graph_objects as go
import pytest

from analysis.calculators.mechanism.form import Form
from analysis.registry.calculators import CALCULATORS
from analysis.studies.result import as_json
from tests.records import load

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
    for chart in page.context["presentation"].charts.values():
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
    assert '<option value="M" selected>' in page.text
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


def test_a_filled_calculator_gives_the_figure_of_its_study(pages, api, wagon):
    days = ("03-01", "07-01", "09-01", "10-15", "11-20", "12-10", "12-25")
    load(
        "number,detected_at,restoration_hours,cost\n" + "\n".join(f"{wagon},2023-{day},30,500" for day in days),
        f"number,kind,started_at,finished_at,cost\n{wagon},overhaul,2023-01-05,2023-01-09,9000",
    )

    def both(calculator, study):
        page = pages.get(f"/calculators/{calculator}/", {"model": "M"})
        return page.context["result"], api.get(f"/api/v1/analysis/{study}/", {"model": "M"}).json()

    for calculator in ("availability", "coefficients"):
        filled, study = both(calculator, "indicators")
        assert 1 - filled.k_g == pytest.approx(1 - study["k_g"]["value"], rel=1e-5)
    filled, study = both("overhaul-run", "overhaul")
    assert filled.optimum.age.value == pytest.approx(study["optimum"]["age"]["value"], rel=1e-4)
    assert "Do not set a norm" in pages.get("/calculators/overhaul-run/", {"model": "M"}).text


def test_a_life_test_links_to_the_fit_of_its_lives(pages):
    page = pages.get("/calculators/test-result/")
    fitted = pages.get(unescape(re.search(r'href="(/calculators/life/\?.*?)"', page.text)[1])).context["result"]
    assert (fitted.failures, fitted.suspensions) == (4, 6)
    assert fitted.laws["exponential"].mean.value == pytest.approx(page.context["result"].mtbf.value)
