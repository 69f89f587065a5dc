"""What users do on many pages."""

import re

import pytest
from django.utils.translation import gettext
from playwright.sync_api import expect

ADMINISTRATOR = "Олександра.Головченко-Білецька"  # long, to crowd the header
PASSWORD = "a long pass phrase"
DRAWN = "() => [...document.querySelectorAll('.plot')].every((plot) => plot.querySelector('.main-svg'))"
in_both_languages = pytest.mark.parametrize("language", ["en", "uk"], indirect=True)


def make_administrator(page, server_output):
    page.goto(re.search(r"http\S+code=\w+", server_output)[0])
    for field, text in {"username": ADMINISTRATOR, "password1": PASSWORD, "password2": PASSWORD}.items():
        page.fill(f"#id_{field}", text)
    page.click("main button")
    page.wait_for_url("/")


def log_in(page, name=ADMINISTRATOR):
    page.goto("/login/")
    page.fill("#id_username", name)
    page.fill("#id_password", PASSWORD)
    page.click("main button")
    page.wait_for_url("/")


def follow(page, words, within="body"):
    """Open the link whose English words these are."""
    with page.expect_navigation():
        page.locator(within).get_by_role("link", name=gettext(words), exact=True).first.click()


def press(page, words):
    page.get_by_role("button", name=gettext(words), exact=True).first.click()


def type_fields(page, first, *texts):
    """From the field that must have the focus, on by Tab."""
    expect(page.locator(f"#id_{first}")).to_be_focused()
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def expect_charts(page, count):
    expect(page.locator("figure.chart")).to_have_count(count)
    for chart in page.locator("figure.chart").all():
        expect(chart.locator(".trace :is(path.js-line, .point path, path.point)").first).to_be_attached()
