import math

import pytest
from playwright.sync_api import expect

from analysis.registry.calculators import CALCULATORS

CHANGES = {
    "life": ("table", "Run\tFailed\n1\u00a0200,5\t1\n1900\t1\n2400\t1\n2600\t1\n3100\t1\n3300\t0"),
    "recurrent": ("overhaul_cost", "77 000"),
    "screening": ("k", "4,5"),
    "mean-life": ("n", "4"),
    "zero-failure": ("time", "2500"),
    "test-result": ("n", "40"),
    "test-plan": ("reliability", "0,99"),
    "overhaul-run": ("failure_cost", "60000"),
    "overhaul-count": ("table", "100;10\n300;5"),
    "replacement": ("planned_cost", "2 000"),
    "renewal": ("at", "7"),
    "availability": ("mttr", "90"),
    "coefficients": ("repair", "900"),
    "system": ("mission", "40000"),
    "law": ("scale", "90000"),
    "counts": ("m", "1"),
}


def calculate(page):
    with page.expect_navigation():
        page.click("#calculator > .actions .primary")
    return page.inner_text(".answer")


def test_every_calculator_answers_a_change_and_keeps_it_in_its_address(logged_in, demo):
    page = logged_in(demo)
    for calculator in CALCULATORS:
        page.click("header nav >> text=More")
        page.get_by_role("link", name=str(calculator.title), exact=True).click()
        expect(page.locator(".plot .main-svg").first).to_be_visible(timeout=30_000)
        before, (name, text) = page.inner_text(".answer"), CHANGES[calculator.name]
        page.fill(f"#id_{name}", text)
        assert calculate(page) != before, calculator.name
        assert f"{name}=" in page.url

    page.goto("/calculators/test-plan/")
    page.select_option("#id_goal", "control")
    expect(page.locator("#id_reliability")).to_be_hidden()
    page.fill("#id_good_mtbf", "3000")
    assert "at most 5" in calculate(page)


def test_a_system_is_built_without_json_and_takes_a_law_from_the_records(logged_in, demo):
    page = logged_in(demo)
    page.goto("/calculators/system/")
    rows = page.locator(".part")
    while rows.count() > 2:
        rows.last.get_by_label("Remove").click()
    rows.nth(1).get_by_label("Take the law from the records").click()
    page.select_option("#fit_model", "SIM-G1")
    page.fill("#fit_places", "4")
    page.keyboard.press("Enter")
    expect(page.locator("#fit-notes")).to_contain_text("simulated", timeout=60_000)
    fitted = page.request.get("/api/v1/analysis/life/?model=SIM-G1&component=wheelset").json()["laws"]["weibull"]
    shape, scale = (fitted["parameters"][name]["value"] for name in ("shape", "scale"))
    rows.nth(1).get_by_label("How many alike").fill("4")

    rows.first.get_by_text("+ group").click()
    rows.nth(3).get_by_label("Failure rate λ").fill("1e-5")
    rows.nth(4).get_by_label("Failure rate λ").fill("0,00002")
    page.fill("#id_mission", "100000")
    calculate(page)

    # Four wheelsets in series are the wagon's first failure again.
    expected = math.exp(-((100_000 / scale) ** shape)) * (1 - math.expm1(-1) * math.expm1(-2))
    assert float(page.locator(".answer b").first.inner_text()) == pytest.approx(expected, abs=1e-3)
    expect(page.locator(".diagram rect:not(.frame)")).to_have_count(3)
    expect(page.locator(".diagram .limiting")).to_have_count(2)

    # The browser logs a page of status 400 as an error.
    page.route("**/system/?*", lambda route: route.fulfill(response=route.fetch(), status=200))
    page.goto(page.url.replace("1e-5", "-1"))
    expect(rows.nth(3).get_by_label("Failure rate λ")).to_be_focused()
    expect(page.locator(".structure .error")).to_contain_text("Enter a number above 0")
