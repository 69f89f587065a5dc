"""From a card with a photograph to a printed act and a paid claim; and an action's page."""

import pytest
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from fleet.attachments.contents import MOST_BYTES
from tests.browser.steps import enter, expect_charts, follow, press

FILES = {
    "wagons.csv": "number,model,built_on\n50000009,Піввагон,2005-01-01",
    "repairs.csv": "number,kind,started_at,finished_at,enterprise\n50000009,depot,2023-02-01,2023-02-10,ВРЗ «Схід»",
    "codes.csv": "code,name,fault_class\n205,crack,technological",
}
IS_LOADED = "(picture) => picture.decode().then(() => picture.naturalWidth)"


def submit(page, words):
    with page.expect_navigation():
        press(page, words)


@pytest.mark.parametrize("language", ["uk"], indirect=True)
def test_a_card_with_a_photograph_becomes_a_printed_act_and_a_paid_claim(logged_in, empty, language, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert empty.run("import", *FILES).returncode == 0
    page = logged_in(empty)
    page.goto("/settings/")
    page.fill("#id_name", "Вагонне депо № 7")
    enter(page)

    page.goto("/records/failure-cards/new/")
    for name, text in {"number": "50000009", "detected_at": "15.01.2024", "fault_code": "205", "cost": "1200"}.items():
        page.fill(f"#id_{name}", text)
    expect(page.locator(".hints")).to_contain_text("ВРЗ «Схід»")
    enter(page)
    page.click(".notice.good a")

    page.fill("#id_symptoms", "not saved yet")
    photograph = {"name": "тріщина.jpg", "mimeType": "image/jpeg", "buffer": page.screenshot(type="jpeg")}
    too_large = {"name": "film.mp4", "mimeType": "video/mp4", "buffer": bytes(MOST_BYTES + 1)}
    page.set_input_files("[type=file][multiple]", [too_large, photograph])
    expect(page.locator("#attachments .error")).to_contain_text("film.mp4")
    page.locator("#attachments img").scroll_into_view_if_needed()
    assert page.locator("#attachments img").evaluate(IS_LOADED) == 1366
    expect(page.locator("#id_symptoms")).to_have_value("not saved yet")

    submit(page, "Make a claim")
    claim = page.url
    expect(page.locator("#id_party")).to_have_value("ВРЗ «Схід»")
    page.fill("#id_act_no", "7/24")
    page.fill("#id_haulage_cost", "300,50")
    page.select_option("#id_status", "sent")
    submit(page, "Save")
    page.goto(claim)
    follow(page, "Act")
    page.emulate_media(media="print")
    for text in ("Вагонне депо № 7", "№ 7/24", "50000009", "ВРЗ «Схід»", "ВУ-41"):
        expect(page.locator("article")).to_contain_text(text)
    assert page.locator("article img").evaluate(IS_LOADED) == 1366
    expect(page.locator(".top")).to_be_hidden()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1
    page.emulate_media(media="screen")

    page.go_back()
    page.select_option("#id_status", "paid")
    submit(page, "Save")
    expect(page.locator("#id_paid_error")).to_have_text(_("Enter the sum that was paid."))
    page.fill("#id_paid", "1400")
    submit(page, "Save")
    expect(page.locator("table").first.locator("tbody tr")).to_contain_text("1 500,50")
    page.goto("/analysis/warranty/")
    expect(page.locator(".answer")).to_contain_text("1 400")


@pytest.mark.parametrize("language", ["en"], indirect=True)
def test_an_actions_page_says_whether_it_worked(logged_in, demo, language):
    page = logged_in(demo)
    page.goto("/records/corrective-actions/")
    page.click("table.list tbody a")
    expect(page.locator(".answer")).to_contain_text("It worked.")
    expect_charts(page, 1)
