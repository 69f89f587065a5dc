"""Follows every link from the dashboard, opening each kind of page once."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

from analysis.registry import STUDIES
from analysis.registry.calculators import CALCULATORS

SCREENS = ({"width": 768, "height": 1024}, {"width": 1366, "height": 768})
DRAWN = "[...document.querySelectorAll('.plot')].every((plot) => plot.querySelector('.main-svg'))"
FITS = "document.documentElement.scrollWidth <= innerWidth"


def kind_of(address):
    match = resolve(urlsplit(address).path)
    return match.route, str(match.kwargs.get("kind"))


def faults_of(page):
    """axe looks at the page on the last screen."""
    page.wait_for_function(f"() => {DRAWN}")
    for screen in SCREENS:
        page.set_viewport_size(screen)
        if not any(page.evaluate(FITS) or page.wait_for_timeout(200) for _ in range(25)):  # charts resize late
            yield f"scrolls sideways at {screen['width']} px"
    for fault in Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]:
        if fault["impact"] in ("serious", "critical"):
            yield f"{fault['id']}: {fault['nodes'][0]['html'][:150]}"


@pytest.mark.parametrize("locale", ["en-GB", "uk-UA"])
@pytest.mark.parametrize("arguments", [(), ("--demo",)], ids=["empty", "demo"])
def test_every_page_opens_fits_the_screen_and_is_accessible(logged_in, arguments, locale):
    page = logged_in(*arguments, locale=locale)
    waiting, seen, opened, faults = [page.url], {kind_of(page.url)}, set(), []
    while waiting:
        address = waiting.pop(0)
        answer = page.request.get(address)
        assert answer.ok, address
        if "html" not in answer.headers["content-type"] or "/api/" in address:  # a file, or Swagger's own page
            continue
        page.goto(address)
        opened.add(urlsplit(address).path)
        assert page.get_attribute("html", "lang") == locale[:2]
        faults += [(address, fault) for fault in faults_of(page)]
        for link in page.eval_on_selector_all("main a[href], nav a", "(links) => links.map((link) => link.href)"):
            if kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
    assert faults == []
    assert {f"/analysis/{each.name}/" for each in STUDIES} | {
        f"/calculators/{each.name}/" for each in CALCULATORS
    } <= opened
