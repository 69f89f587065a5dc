"""A clerk whose office has wagons with odometers and wagons with counters."""

from playwright.sync_api import expect

from tests.browser.steps import enter, type_fields

FILES = {
    "wagons.csv": "number,model\nA,M\nB,M",
    "readings.csv": "number,date,run_km,run_since_repair_km\nA,2023-01-01,500000,\nB,2023-01-01,,40000",
}


def test_the_card_asks_for_the_form_of_run_that_the_typed_wagon_uses(logged_in, empty, tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)
    empty.run("import", *(tmp_path / name for name in FILES))
    page = logged_in(empty)
    page.goto("/records/failure-cards/new/")
    for number, field, run in (("A", "run_km", "510000"), ("B", "run_since_repair_km", "50000")):
        expect(page.locator("#id_loaded_km")).to_be_hidden()
        type_fields(page, "number", number, "01.03.2023")
        type_fields(page, field, run)
        enter(page)
    page.goto("/records/failure-cards/")
    expect(page.locator("tbody td:nth-child(4)")).to_have_text(["50,000 since repair", "510,000"])
