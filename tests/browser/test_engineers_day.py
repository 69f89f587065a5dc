"""From the dashboard's warning to its cause, the decision, the cards behind it and the printed report."""

import re

import openpyxl
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from tests.browser.steps import enter, expect_charts, follow, in_both_languages, press

KEEP_THE_SUBTITLE = """() => {
  const save = Plotly.downloadImage;
  Plotly.downloadImage = (picture, how) => ((window.subtitle = picture.layout.title.subtitle.text), save(picture, how));
}"""
CHARTS = {"Indicators": 1, "Failure flow": 4, "Screening": 1, "Life law": 4, "Classical optimum": 2}
DECISION = {"en": r"Overhaul at about (\d{3}),000\skm", "uk": r"Капітальний ремонт — приблизно через (\d{3})\s000\sкм"}
PNG = b"\x89PNG\r\n\x1a\n"


def thousands_decided(page, language):
    return int(re.search(DECISION[language], page.inner_text(".answer"))[1])


@in_both_languages
def test_an_engineer_finds_the_cause_decides_and_reports(logged_in, demo, language, tmp_path):
    page = logged_in(demo)
    expect(page.locator(".overview tbody tr")).to_have_count(5)
    expect(page.locator(".overview tr", has_text="SIM-G1")).to_contain_text(
        {"en": "gondola", "uk": "піввагон"}[language]
    )
    follow(page, "SIM-G1", "#rises")
    expect(page.locator(".answer")).to_contain_text(_("Axle box"))
    follow(page, "Weak spots")
    expect(page.locator(".answer")).to_contain_text(_("Wheelset").lower())

    follow(page, "Reliability", ".top")
    page.get_by_text(_("More filters")).click()
    page.fill("#id_confidence", "0,95")
    enter(page)
    for title, count in CHARTS.items():
        if title == "Classical optimum":
            follow(page, "Repairs", ".top")
            follow(page, "Repair strategy", ".tabs")
        follow(page, title, ".tabs, .views")
        expect(page.locator("#id_confidence")).to_have_value("0,95")
        expect_charts(page, count)
        tops = page.eval_on_selector_all(".own > button, .own > div > [name]", "(all) => all.map((e) => e.offsetTop)")
        assert not tops or max(tops) - min(tops) < 5, "the controls take two lines"
    tick = {"en": r"^0\.\d+$", "uk": r"^0,\d+$"}[language]
    expect(page.locator(".ytick", has_text=re.compile(tick)).first).to_be_visible()
    usual = thousands_decided(page, language)

    page.evaluate(KEEP_THE_SUBTITLE)
    page.locator(".modebar-btn").first.focus()
    with page.expect_download() as picture:
        page.keyboard.press("Enter")
    assert picture.value.path().read_bytes().startswith(PNG)
    assert picture.value.suggested_filename == f"{_('Unit cost against the interval between overhauls')} - SIM-G1.png"
    assert page.evaluate("subtitle").startswith(f"SIM-G1 · {_('all failures but misuse')} · ")
    page.fill("#id_failure_cost", "40 000")  # twice the true cost, which shortens the run by 2^(1/1.9)
    enter(page)
    assert 0.64 < thousands_decided(page, language) / usual < 0.75

    follow(page, "Cards counted and left out")
    page.locator("a[href^='/wagons/']").first.click()
    expect_charts(page, 1)

    follow(page, "Reports")
    follow(page, "Other reports")
    page.select_option("#id_model", "SIM-G1")
    with page.expect_navigation():
        press(page, "Open")
    expect(page.locator("h1")).to_have_text(_("Reliability report: %(model)s") % {"model": "SIM-G1"})
    expect(page.locator(".paper")).to_contain_text(re.compile(DECISION[language]))
    with page.expect_download() as book:
        press(page, "Workbook")
    book.value.save_as(tmp_path / "report.xlsx")
    assert any(_("Indicators") in name for name in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames)
    expect(page.locator("body.waiting")).to_have_count(0)
    page.evaluate("addEventListener('beforeprint', () => (document.body.dataset.printed = 'yes'))")
    press(page, "Print")
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")

    with page.expect_navigation():
        page.click("button[name=language]")
    expect(page.locator("html")).to_have_attribute("lang", "uk" if language == "en" else "en")
    expect(page.locator("h1")).to_contain_text("SIM-G1")
