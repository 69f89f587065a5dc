import re

from playwright.sync_api import expect

from tests.browser.steps import in_both_languages

PAPER_WIDTHS = {"/reports/model/": 688, "/reports/maker-cards/": 1016}  # pixels inside A4's margins
OVERFLOW = """() => Math.max(...[...document.querySelectorAll(".paper :is(table, .main-svg)")].map(
    (each) => each.getBoundingClientRect().right)) - innerWidth"""


@in_both_languages
def test_reports_fit_a4(logged_in, demo, language):
    page = logged_in(demo)
    for path, width in PAPER_WIDTHS.items():
        page.goto(f"{path}?model=SIM-G1&from=2020-01-01")
        expect(page.locator(".plot .cartesianlayer")).to_have_count(7 if "model" in path else 0)
        sizes = set(re.findall(rb"/MediaBox \[0 0 (\d+)\.?\d* (\d+)", page.pdf(prefer_css_page_size=True)))
        assert [sorted(round(int(side), -1) for side in size) for size in sizes] == [[590, 840]]
        page.emulate_media(media="print")
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate(OVERFLOW) <= 1
        page.emulate_media(media="null")
        page.set_viewport_size({"width": 1366, "height": 768})
