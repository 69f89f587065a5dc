"""Real pages in the Chromium found on PATH, served by a real process, with no outside network."""

import os
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

PASSWORD = "a long pass phrase"


@pytest.fixture
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    # Per test, since Playwright's event loop would keep Django from the database in the tests that follow.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )


@pytest.fixture
def logged_in(browser, installation):
    """Start the server, make the first administrator by the printed link, log in, and give the page.

    The test fails on any console error, and on any request that leaves the server.
    """
    problems = []

    def start(*arguments, locale="en-GB"):
        installation.serve(*arguments)
        page = browser.new_page(base_url=installation.address, viewport={"width": 1366, "height": 768}, locale=locale)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on(
            "request",
            lambda sent: sent.url.startswith((installation.address, "data:", "blob:")) or problems.append(sent.url),
        )
        page.goto(re.search(r"http\S+code=\w+", installation.output)[0])
        for field, text in {"username": "chief", "password1": PASSWORD, "password2": PASSWORD}.items():
            page.fill(f"#id_{field}", text)
        page.click("main button")
        page.click("form[action='/logout/'] button")
        page.fill("#id_username", "chief")
        page.fill("#id_password", PASSWORD)
        page.click("main button")
        page.wait_for_url("/")
        return page

    yield start
    assert problems == []
    assert "Traceback" not in installation.output
