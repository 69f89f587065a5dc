"""A saved result stays as it was, whatever happens to the records or to the code."""

import re
from html import unescape
from urllib.parse import urlencode

import pytest
from django.db import connection

from analysis.registry import STUDIES
from analysis.registry.calculators import CALCULATORS
from analysis.saved import answering
from analysis.saved.freezing import answer_of
from analysis.saved.models import SavedResult
from fleet.models import FailureCard, WagonModel
from relsite.backups import archive, restoring
from tests.records import load

API = "/api/v1/saved-results/"
YEAR = {"model": "M", "from": "2023-01-01", "to": "2023-12-31"}


@pytest.fixture
def cards(wagon):
    load(f"number,detected_at,cost\n{wagon},2023-03-01,100\n{wagon},2023-05-01,200")
    return wagon


def save(api, study="indicators", inputs=YEAR, **more):
    answer = api.post(API, {"study": study, "inputs": inputs, **more}, format="json")
    assert answer.status_code == 201, answer.content
    return answer.json()


def save_from_page(pages, name, query, **typed):
    asked = {"study": name, "query": query}
    figures = pages.get("/saved-results/new/", asked).context["figures"]
    return pages.post("/saved-results/new/", asked | {"figures": figures, "title": "Kept"} | typed)


def test_it_stays_as_it_was_and_stands_beside_today(api, pages, cards):
    saved = save(api, title="2023", conclusion="<b>Fine</b>")
    assert saved["result"] == api.get("/api/v1/analysis/indicators/", YEAR).json()
    address, page = f"{API}{saved['id']}/", f"/saved-results/{saved['id']}/"
    assert api.get(f"{address}today/").json()["same_figures"]

    FailureCard.objects.filter(cost=100).delete()
    FailureCard.objects.update(cost=250)
    load(f"number,detected_at\n{cards},2023-07-01\n{cards},2023-08-01")

    assert api.get(address).json() == saved
    assert [card["cost"] for card in api.get(f"{address}cards/").json()["cards"]] == [100, 200]
    today = api.get(f"{address}today/").json()
    assert today.pop("result")["failures"] == 3
    assert today == {"same_figures": False, "cards_added": 2, "cards_removed": 1, "cards_changed": 1}
    assert "cards counted: 2 of 2" in pages.get(page).text
    assert "&lt;b&gt;Fine" in pages.get(page).text
    assert re.findall(r"cards counted: (\d)", pages.get(f"{page}today/").text) == ["2", "3"]
    assert pages.get(f"{page}cards/").text.count(">deleted<") == 1


def test_a_cards_month_and_counter_are_kept_as_they_were(api, pages, db):
    load("number,model\nB,M", "number,detected_month,run_since_repair_km\nB,2023-02,51000")
    saved = api.post("/api/v1/saved-results/", {"study": "indicators", "title": "T"}, format="json").json()
    FailureCard.objects.update(run_since_repair_km=52000)
    page = pages.get(f"/saved-results/{saved['id']}/cards/").text
    assert (">02.2023<" in page, "51,000 since repair" in page) == (True, True)
    assert api.get(f"/api/v1/saved-results/{saved['id']}/today/").json()["cards_changed"] == 1


def test_an_open_period_is_compared_as_it_was_unless_the_latest_is_asked_for(api, cards):
    address = f"{API}{save(api, inputs={'model': 'M'})['id']}/today/"
    load(f"number,detected_at\n{cards},2024-06-01")
    assert api.get(address).json()["cards_added"] == 0
    assert api.get(address, {"period": "latest"}).json()["cards_added"] == 1


def test_it_opens_in_both_languages_when_its_study_and_model_are_gone(api, pages, cards, monkeypatch):
    pk = save(api)["id"]
    WagonModel.objects.update(name="Other")
    assert api.get(f"{API}{pk}/today/").status_code == 409
    monkeypatch.delitem(answering.SOURCES, "indicators")
    assert "How this was computed" in pages.get(f"/saved-results/{pk}/").text
    assert "cannot be asked today" in pages.get(f"/saved-results/{pk}/today/").text
    ukrainian = pages.get(f"/saved-results/{pk}/", headers={"Accept-Language": "uk"}).text
    assert 'class="answer"' in ukrainian
    assert "How this was computed" not in ukrainian


def test_a_result_of_simulated_wagons_says_so(api, cards):
    save(api)
    WagonModel.objects.update(simulated=True)
    save(api)
    assert ["simulated fleet" in each.page for each in SavedResult.objects.order_by("id")] == [False, True]


def test_it_comes_back_from_a_backup(api, cards, tmp_path, settings):
    settings.BACKUP_FOLDER = tmp_path
    save(api)
    before = list(SavedResult.objects.values())
    connection.check_constraints()
    archive.write(tmp_path / "copy.zip")
    SavedResult.objects.all().delete()
    with (tmp_path / "copy.zip").open("rb") as file:
        restoring.restore(file)
    assert list(SavedResult.objects.values()) == before


@pytest.mark.parametrize("study", STUDIES, ids=lambda each: each.name)
@pytest.mark.parametrize("inputs", [YEAR, {}], ids=["a year", "no inputs"])
def test_every_study_is_saved_without_its_controls(api, cards, study, inputs):
    saved = save(api, study.name, inputs)
    stored = SavedResult.objects.get()
    assert 'class="answer"' in stored.page
    assert not re.search(r"<(a|form|input|select|button)\b|<summary>More options", stored.page)
    assert len(stored.cards) == saved["result"]["cards"]["counted"]
    assert api.get(f"{API}{stored.pk}/today/").json()["same_figures"]


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
def test_every_calculation_is_saved_from_its_page_and_over_the_api(api, pages, calculator):
    shown, name = pages.get(f"/calculators/{calculator.name}/"), f"calc/{calculator.name}"
    query = unescape(re.search(r'name="query" value="(.*?)"', shown.text)[1])
    opened = pages.get(save_from_page(pages, name, query).url).text
    stored = SavedResult.objects.get()
    assert shown.context["presentation"].answer in opened
    assert ("<svg" in opened) == ("<svg" in shown.text)
    assert save(api, name, stored.inputs)["result"] == stored.result


def test_an_answer_that_changed_while_the_conclusion_was_typed_is_not_saved(pages, cards):
    asked = {"study": "indicators", "query": urlencode(YEAR)}
    figures = pages.get("/saved-results/new/", asked).context["figures"]
    load(f"number,detected_at\n{cards},2023-07-01")
    answer = pages.post("/saved-results/new/", asked | {"figures": figures, "title": "T", "conclusion": "Two only"})
    assert "The answer has changed" in answer.text
    assert "Two only" in answer.text
    assert not SavedResult.objects.exists()
    assert save_from_page(pages, "indicators", asked["query"]).status_code == 302


def test_an_engineer_approves_once_and_it_then_stays(api_as, cards):
    clerk, engineer = api_as("clerk"), api_as("engineer")
    address = f"{API}{save(clerk)['id']}/"
    assert clerk.post(f"{address}approve/").status_code == 403
    approved = engineer.post(f"{address}approve/").json()
    assert (approved["author"], approved["approved_by"]) == ("api-clerk", "api-engineer")
    assert engineer.post(f"{address}approve/").status_code == engineer.delete(address).status_code == 409
    assert engineer.delete(f"{API}{save(clerk)['id']}/").status_code == 204


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"study": "nothing"}, "study"),
        ({"study": "indicators", "inputs": {"modle": "M"}}, "modle"),
        ({"study": "indicators", "inputs": {"from": "soon"}}, "from"),
        ({"study": "indicators", "inputs": []}, "inputs"),
        ({"study": "indicators", "titel": "x"}, "titel"),
        ({"study": "calc/life", "inputs": {"ages": [1, 2], "unit": []}}, "unit"),
    ],
)
def test_bad_input_is_named_and_nothing_is_stored(api, body, field):
    answer = api.post(API, body, format="json")
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not SavedResult.objects.exists()


def test_text_stays_text_in_a_frozen_page():
    page = '<main><p id="x" title="&quot;">&lt;i&gt; <a href="/">M</a><br></p><form><input></form></main>'
    assert answer_of(page) == '<p title="&quot;">&lt;i&gt; M<br></p>'
