"""Follows every link from the dashboard, opening each kind of page once."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve
from playwright.sync_api import TimeoutError as Timeout

from analysis.registry import STUDIES
from analysis.registry.calculators import CALCULATORS
from tests.browser.steps import DRAWN

LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 768, "height": 1024}
FITS = "() => document.documentElement.scrollWidth <= innerWidth"
CUT_OFF = """() => [...document.querySelectorAll("main select")].filter((list) => {
  const pen = Object.assign(document.createElement("canvas").getContext("2d"), { font: getComputedStyle(list).font });
  return list.clientWidth && pen.measureText(list.selectedOptions[0].text).width + 40 > list.clientWidth;
}).map((list) => list.selectedOptions[0].text)"""
HIDDEN_COLUMNS = """(boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth + 1)
  .map((box) => box.innerText.slice(0, 40))"""
HIDDEN_ON_PAPER = """() => [...document.querySelectorAll("main *:not(textarea, svg, svg *)")]
  .filter((box) => box.checkVisibility() && getComputedStyle(box).overflow === "auto").map((box) => box.className)"""
LEAKS = r"\b(?:None|nan|NaN|undefined)\b|%\(|\{[{%]|\b\w_\w\b"
DECIMAL_POINT = r"(?<![\w.-])\d+\.\d{1,3}(?![\d.])"  # a date has a year after it
REACHED_BY_FORMS = ("reports/model/", "reports/maker-cards/", "reports/misuse-cards/", "search/?q=SIM")


def kind_of(address):
    match = resolve(urlsplit(address).path)
    is_alike_for_all = match.url_name in ("delete", "deleted", "history")
    return match.route, None if is_alike_for_all else str(match.kwargs.get("kind"))


def faults_of(page, language):
    if page.locator("header.top").bounding_box()["height"] > 50:
        yield "the header takes two lines"
    yield from (f"cut off: {words}" for words in page.evaluate(CUT_OFF))
    yield from re.findall(f"{LEAKS}|{DECIMAL_POINT}" if language == "uk" else LEAKS, page.inner_text("main"))
    if not page.evaluate(FITS):
        yield "scrolls sideways on a laptop"
    yield from (f"hides columns: {words}" for words in page.locator(".scroll:has(table)").evaluate_all(HIDDEN_COLUMNS))
    page.set_viewport_size(TABLET)
    try:
        page.wait_for_function(FITS, timeout=15_000)  # charts shrink a moment later
    except Timeout:
        yield "scrolls sideways on a tablet"
    if page.locator(".scroll:has(.overview, .list)").evaluate_all(HIDDEN_COLUMNS):
        yield "the dashboard or a list hides columns on a tablet"
    page.set_viewport_size({"width": 360, "height": 740})
    try:
        page.wait_for_function(FITS, timeout=15_000)
    except Timeout:
        yield "scrolls sideways on a phone"
    page.set_viewport_size(TABLET)
    page.emulate_media(media="print")
    yield from (f"would be cut on paper: {name}" for name in page.evaluate(HIDDEN_ON_PAPER))
    page.emulate_media(media="screen")


def barriers_of(page):
    for fault in Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]:
        if fault["impact"] in ("serious", "critical"):
            yield f"{fault['id']}: {fault['nodes'][0]['html'][:150]}"


# Ukrainian has the longer words, so it gets the fuller pages.
@pytest.mark.parametrize(("database", "language"), [("demo", "uk"), ("empty", "en")], indirect=["language"])
def test_every_page_opens_fits_the_screen_and_is_accessible(logged_in, request, database, language):
    page = logged_in(request.getfixturevalue(database))
    waiting = [page.url + path for path in ("", *REACHED_BY_FORMS)]
    seen, opened, faults = set(map(kind_of, waiting)), set(), []
    while waiting:
        address = waiting.pop(0)
        if re.search(r"/api/|workbook|export\.|/templates/|/backups/.+\.", address):  # files, and Swagger's own page
            assert page.request.get(address).ok, address
            continue
        page.set_viewport_size(LAPTOP)
        assert page.goto(address).ok, address
        opened.add(urlsplit(address).path)
        assert page.get_attribute("html", "lang") == language
        page.wait_for_function(DRAWN)
        faults += [(address, fault) for fault in faults_of(page, language)]
        if database == "demo" or "/calculators/" not in address:  # axe is slow, and these are alike in both
            faults += [(address, fault) for fault in barriers_of(page)]
        for link in page.eval_on_selector_all("a[href]", "(links) => links.map((link) => link.href)"):
            if kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
    assert faults == []
    assert {f"/analysis/{each.name}/" for each in STUDIES} | {
        f"/calculators/{each.name}/" for each in CALCULATORS
    } <= opened
