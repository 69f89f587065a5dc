"""Back, a new login and a change of language neither lose nor scramble what was typed."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import ADMINISTRATOR, PASSWORD
from tests.running import Installation

pytestmark = pytest.mark.parametrize("browser", ["bfcache", "no bfcache"], indirect=True)
ROWS = "[...document.querySelectorAll('.part')].map((row) => [...row.querySelectorAll('input')].map((i) => i.value))"


def click(page, selector):
    with page.expect_navigation():
        page.click(selector)


def calculate(page):
    click(page, "#calculator > .actions .primary")


def back(page):
    """Tells whether the page came from the back/forward cache, in which case it fires no load event."""
    page.evaluate("sessionStorage.removeItem('shown'); setTimeout(() => history.back())")
    return page.wait_for_function("() => sessionStorage.getItem('shown')", polling=50).json_value() == "true"


def log_in_again(page):
    page.fill("#id_username", ADMINISTRATOR)
    page.fill("#id_password", PASSWORD)
    click(page, "main button")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("typing") / "home") as made:
        wagons = made.home.with_name("wagons.csv")
        wagons.write_text("number,model,built_on\n50000009,M,2020-01-01\n", encoding="utf-8")
        assert made.run("import", wagons).returncode == 0
        made.serve()
        yield made


@pytest.fixture
def page(logged_in, server):
    page = logged_in(server)
    page.add_init_script("addEventListener('pageshow', (e) => setTimeout(() => sessionStorage.shown = e.persisted))")
    return page


def test_back_shows_an_answer_beside_its_own_inputs(page, request):
    page.goto("/calculators/availability/")
    page.fill("#id_mttr", "90")
    calculate(page)
    first = page.inner_text(".answer")
    page.fill("#id_mttr", "900")
    calculate(page)
    assert back(page) == (request.node.callspec.params["browser"] == "bfcache")
    assert (page.evaluate("id_mttr.value"), page.evaluate("document.querySelector('.answer').innerText")) == (
        "90",
        first,
    )

    page.goto("/analysis/screening/?k=2")
    page.fill("#id_k", "5")
    page.select_option("#id_life", "between")
    click(page, ".own button")
    back(page)
    assert page.evaluate("[id_k.value, id_life.value]") == ["2", ""]


def test_a_diagram_survives_back_a_change_of_language_and_a_login(page):
    page.goto("/calculators/system/")
    served = page.evaluate(ROWS)
    page.locator(".part").nth(1).get_by_label("Remove").click()
    calculate(page)
    back(page)
    assert page.evaluate(ROWS) == served

    page.goto("/calculators/system/")
    for number in range(14):
        page.locator(".part").first.get_by_text("+ element").click()
        page.keyboard.insert_text(f"Вузол гальма номер {number}")
        page.locator(".part").last.get_by_label("Failure rate λ").fill(f"{number + 1}e-7")
    typed = page.evaluate(ROWS)
    click(page, "#language button")
    assert page.evaluate(ROWS) == typed
    expect(page.locator(".answer")).to_be_hidden()
    page.context.clear_cookies(name="sessionid")
    calculate(page)
    log_in_again(page)
    assert page.evaluate(ROWS) == typed

    calculate(page)
    address, answer = page.url, page.inner_text(".answer")
    assert len(address) > 2048
    page.context.clear_cookies(name="sessionid")
    page.reload()
    log_in_again(page)
    assert (page.url, page.inner_text(".answer")) == (address, answer)
    click(page, "#language button")
    assert (page.url, page.locator(".restored").count()) == (address, 0)


def test_a_half_typed_card_outlasts_the_session_and_is_forgotten_once_saved(page):
    before = page.request.get("/api/v1/failure-cards/").json()["count"]
    typed = ["50000009", f"05.0{before + 1}.2024", "7"]
    card = "[id_number.value, id_detected_at.value, id_restoration_hours.value]"
    page.goto("/records/failure-cards/new/")
    for name, text in zip(("number", "detected_at", "restoration_hours"), typed, strict=True):
        page.fill(f"#id_{name}", text)
    click(page, ".brand")
    back(page)
    assert page.evaluate(card) == typed

    page.reload()
    page.wait_for_load_state("networkidle")
    page.context.clear_cookies(name="sessionid")
    click(page, "#record .primary")
    log_in_again(page)
    expect(page.locator(".restored")).to_be_visible()
    assert page.evaluate(card) == typed
    click(page, "#record .primary")
    expect(page.locator(".notice.good")).to_contain_text("Saved")
    back(page)
    assert page.evaluate("id_number.value") == ""
    assert page.request.get("/api/v1/failure-cards/").json()["count"] == before + 1
