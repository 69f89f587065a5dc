"""From an empty database to the first figures, by file and by form."""

import pytest
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from tests.browser.steps import PASSWORD, enter, expect_charts, follow, log_in, press, type_fields

MARKUP = "<i>x</i><a href='/x'>y</a>"
FILES = {
    "cards.csv": f"number,detected_at,run_km,restoration_hours,component\n50000009,2023-01-10,2000,10,{MARKUP}",
    "readings.csv": "number,date,run_km\n50000009,2023-12-31,60000\n50000017,2023-12-31,40000",
    "wagons.csv": "number,model,built_on\n50000009,Піввагон,2023-01-01\n50000017,Піввагон,2023-01-01",
}
# A page cannot be asked while it waits for the next one, so it reports by itself.
REPORT_THE_EXCUSE = """new MutationObserver(([{ target }]) => target.hidden || console.log(target.innerText))
    .observe(document.querySelector(".slow"), { attributes: true })"""


def km(run):
    return f"{run:,} km" if _("km") == "km" else f"{run:,} км".replace(",", " ")


def add_model_and_clerk(page):
    """The administrator's part, from the first steps of the empty dashboard."""
    follow(page, "Set the currency")
    page.fill("#id_currency", "грн")
    enter(page)
    page.goto("/settings/users/")
    follow(page, "Add a user")
    page.fill("#id_username", "clerk")
    page.select_option("#id_role", "clerk")
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    enter(page)
    follow(page, "Today")
    follow(page, "Wagon models", ".first-steps")
    type_fields(page, "model", "Піввагон")
    enter(page)
    with page.expect_navigation():
        press(page, "Log out")


@pytest.mark.parametrize("language", ["en", pytest.param("uk", marks=pytest.mark.always)], indirect=True)
def test_a_clerk_loads_files_types_cards_and_sees_the_figures(logged_in, empty, language):
    page = logged_in(empty)
    add_model_and_clerk(page)
    log_in(page, "clerk")
    expect(page.locator(".first-steps li", has_text=_("begun"))).to_have_count(1)
    follow(page, "Import files")
    page.set_input_files(
        "[type=file]", [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in FILES.items()]
    )
    press(page, "Store the records")
    follow(page, "To the dashboard")
    expect(page.locator(".first-steps")).to_have_count(0)
    follow(page, "Піввагон", ".overview")
    expect(page.locator(".answer b").first).to_have_text(km(100_000))
    model_page = page.url

    follow(page, "New card")
    expect(page.get_by_label(f"{_('Cost')}, грн")).to_be_visible()
    type_fields(page, "number", "50000017")
    expect(page.locator(".hints")).to_contain_text(km(40_000))
    type_fields(page, "detected_at", "17.05.2023", "45 000", "102", "", "12,5")
    enter(page)
    expect(page.locator("#id_run_km_error")).to_contain_text(km(40_000))  # the run of a later day
    expect(page.locator("#id_run_km")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("15 000\n\n")  # the second Enter must not make a second card
    expect(page.get_by_role("status")).to_contain_text(f"{_('Saved:')} 50000017, 17.05.2023")
    expect(page.locator("#id_detected_at")).to_have_value("17.05.2023")
    type_fields(page, "number", "50000017")
    expect(page.locator(".hints")).to_contain_text(_("This may be a duplicate. The wagon already has:"))

    page.goto(model_page)
    expect(page.locator(".answer b").first).to_have_text(km(50_000))
    expect(page.get_by_role("row", name=_("Repair after failures")).last).to_contain_text("22")
    follow(page, "Failure flow")
    expect_charts(page, 4)
    expect(page.locator(".ytick", has_text="x")).to_have_text(MARKUP)
    expect(page.locator("main i")).to_have_count(0)

    page.get_by_role("searchbox").fill("5000 0017")
    enter(page)
    expect(page.locator("h1")).to_contain_text("50000017")
    page.locator("tr", has_text=_("Failure card")).get_by_role("link").click()
    expect(page.locator("#id_restoration_hours")).to_have_value("12,5" if language == "uk" else "12.5")
    page.fill("#id_run_km", "16000")
    enter(page)
    expect(page.locator("tr", has_text=_("Failure card"))).to_contain_text(km(16_000)[:-3])


def test_typed_records_alone_lead_to_a_figure_and_a_waiting_save_says_why(logged_in, empty):
    page = logged_in(empty)
    follow(page, "Wagons", ".first-steps")
    follow(page, "Wagon models", ".notice")
    follow(page, "Type one in")
    type_fields(page, "model", "12-783")
    enter(page)

    follow(page, "New card")
    type_fields(page, "number", "50000009", "10.01.2023", "2000")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Add a wagon").click()
    tab = opened.value
    tab.select_option("#id_model", "12-783")
    tab.fill("#id_built_on", "01.01.2023")
    enter(tab)

    follow(tab, "Reliability")
    follow(tab, "Run readings", ".notice.warning")
    follow(tab, "Type one in")
    type_fields(tab, "number", "50000009", "31.12.2023", "60000")
    tab.focus("#id_run_km")
    tab.evaluate(REPORT_THE_EXCUSE)
    held = []
    tab.route("**/readings/new/", lambda route: held.append(route), times=1)  # noqa: PLW0108 (it takes no builtin)
    with tab.expect_console_message(lambda message: "importing files" in message.text):
        tab.keyboard.press("Enter")
    held[0].continue_()
    expect(tab.get_by_role("status")).to_contain_text("Saved:")
    tab.close()

    page.focus("#id_cost")  # the card has kept what was typed
    enter(page)
    follow(page, "Reliability")
    expect(page.locator(".answer")).to_contain_text("once in 60,000 km")
