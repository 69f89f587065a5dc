import pytest
from playwright.sync_api import expect

CHARTS = {"indicators": 1, "flow": 4, "screening": 1, "life": 4, "overhaul": 2}
MARKUP = "<i>x</i><a href='/x'>y</a>"
FILES = {
    "cards.csv": f"number,detected_at,run_km,restoration_hours,component\n50000009,2023-01-10,2000,10,{MARKUP}",
    "readings.csv": "number,date,run_km\n50000009,2023-12-31,60000\n50000017,2023-12-31,40000",
    "wagons.csv": "number,model,built_on\n50000009,Піввагон,2023-01-01\n50000017,Піввагон,2023-01-01",
}


def type_fields(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def expect_charts(page, count):
    expect(page.locator("figure.chart")).to_have_count(count)
    for chart in page.locator("figure.chart").all():
        expect(chart.locator(".trace :is(path.js-line, .point path, path.point)").first).to_be_attached()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_files_and_a_typed_card_to_the_figures(logged_in):
    page = logged_in()
    page.get_by_role("link", name="Import files").click()
    page.set_input_files(
        "[type=file]", [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in FILES.items()]
    )
    page.get_by_role("button", name="Store the records").click()
    page.get_by_role("link", name="To the dashboard").click()
    page.get_by_role("link", name="Піввагон").click()
    expect(page.locator(".answer")).to_contain_text("once in 100,000 km")
    model_page = page.url

    page.get_by_role("link", name="New card").click()
    expect(page.locator("#id_number")).to_be_focused()
    type_fields(page, "50000017")
    expect(page.locator(".hints")).to_contain_text("last run 40,000 km")
    type_fields(page, "17.05.2023", "45 000", "102", "", "12,5")
    page.keyboard.press("Enter")
    expect(page.locator("#id_run_km_error")).to_contain_text("above the 40,000 km of a later day")
    expect(page.locator("#id_run_km")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("15 000\n\n")  # the second Enter must not make a second card
    expect(page.get_by_role("status")).to_contain_text("Saved: 50000017, 17.05.2023")
    expect(page.locator("#id_detected_at")).to_have_value("17.05.2023")
    expect(page.locator("#id_number")).to_be_focused()
    type_fields(page, "50000017")
    expect(page.locator(".hints")).to_contain_text("may be a duplicate")

    page.goto(model_page)
    expect(page.locator(".answer")).to_contain_text("once in 50,000 km")
    expect(page.get_by_role("row", name="Repair of failures")).to_contain_text("22")
    page.get_by_role("link", name="Failure flow").click()
    expect_charts(page, 4)
    expect(page.locator(".ytick", has_text="x")).to_have_text(MARKUP)
    expect(page.locator("main i")).to_have_count(0)


@pytest.mark.parametrize(
    ("locale", "answer"), [("en-GB", "Overhaul at about"), ("uk-UA", "Капітальний ремонт — приблизно")]
)
def test_every_chart_of_the_demo_is_drawn(logged_in, locale, answer):
    page = logged_in("--demo", locale=locale)
    expect(page.locator(".overview tbody tr")).to_have_count(4)
    page.locator(".overview").get_by_role("link", name="SIM-G1").click()
    page.fill("#id_confidence", "0,95")
    page.keyboard.press("Enter")
    page.wait_for_url("**/*confidence=*")
    for name, count in CHARTS.items():
        page.click(f".tabs a[href*='/{name}/']")
        expect(page.locator("#id_confidence")).to_have_value("0,95")
        expect_charts(page, count)
    expect(page.locator(".answer")).to_contain_text(answer)

    page.click(".links a[href*='/cards/']")
    page.locator("a[href^='/wagons/']").first.click()
    expect_charts(page, 1)
    page.get_by_role("link", name="API").click()
    expect(page.locator(".opblock-summary-path[data-path='/api/v1/analysis/overhaul/']")).to_be_visible()
