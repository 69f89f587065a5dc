"""What is typed on one tab is still there after a visit to others."""

import re
from urllib.parse import parse_qsl, urlsplit

from analysis.registry import STUDIES
from tests.records import load


def tab(page, name):
    return f"/analysis/{name}/?{page.context['tab_queries'][name]}"


def query(address):
    return dict(parse_qsl(urlsplit(address).query))


def test_costs_survive_a_tab_that_does_not_use_them(pages, wagon):
    flow = pages.get(tab(pages.get("/analysis/overhaul/?model=M&overhaul_cost=5000&failure_cost=70"), "flow"))
    assert '<input type="hidden" name="failure_cost" value="70" data-amount>' in flow.text
    result = pages.get(tab(flow, "overhaul")).context["result"]
    assert (result.overhaul_cost, result.failure_cost) == (5000, 70)


def test_the_life_law_screens_as_the_screening_tab_did(pages, wagon):
    days = [1, 2, 3, 4, 5, 6, 7, 8, 28]
    load("number,detected_at\n" + "\n".join(f"{wagon},2023-01-{day:02}" for day in days))
    screening = pages.get("/analysis/screening/?life=between&k=2&from=2023-01-01&to=2023-12-31")
    life = pages.get(tab(screening, "life") + "&screen=chebyshev").context["result"]
    flagged = screening.context["result"]
    assert (life.life, life.k, len(flagged.outliers)) == ("between", 2, 1)
    assert life.failures == flagged.n - 1


def test_a_tab_is_not_handed_what_it_would_refuse_or_misread(pages, wagon):
    assert query(tab(pages.get("/analysis/screening/?values=cost&k=2"), "life")) == {"k": "2"}
    queries = pages.get("/analysis/overhaul/?component=brake&overhaul_cost=5").context["tab_queries"]
    assert queries["overhaul-plan"] == "component=brake"


def test_a_rare_input_is_folded_away_until_it_is_given(pages, wagon):
    def folded(query):
        return re.findall(r'id="id_(\w+)"', pages.get(f"/analysis/life/?{query}").text.split("More options")[1])

    assert {"k", "bounds"} <= set(folded(""))
    assert "k" not in folded("k=2")


def test_the_menu_leads_to_every_study_and_keeps_the_selection(pages, wagon):
    page = pages.get("/analysis/overhaul/?model=M")
    main = dict(each[::-1] for each in re.findall(r'<a href="([^"]*)"[^>]*>([\w ]+)</a>', page.text.split("</nav>")[0]))
    assert re.findall(r'aria-current="\w+">([^<]*)', page.text) == ["Repairs", "Repair strategy", "Classical optimum"]
    assert main["Reliability"] == "/analysis/indicators/?model=M"
    opened = page.text + "".join(pages.get(address).text for address in main.values() if "#" not in address)
    navigation = "".join(re.findall("<nav.*?</nav>", opened, re.DOTALL))
    assert [each.name for each in STUDIES if f'href="/analysis/{each.name}/' not in navigation] == []
    assert len(re.findall("<a ", page.text.split('id="section"')[1].split("</nav>")[0])) == 6


def test_all_but_the_two_gravest_warnings_are_folded(pages, db):
    load("number,model,detected_at\nA,M,2023-01-05\nA,M,2023-03-05")
    page = pages.get("/analysis/indicators/")
    shown, folded = page.text.split('<details class="warnings">')
    count = len(page.context["warnings"])
    assert shown.count('class="notice warning"') == 2 < count
    assert f"More warnings: {count - 2}<" in folded
