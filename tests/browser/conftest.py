"""Real pages in the Chromium found on PATH, served by a real process, with no outside network."""

import shutil

import pytest
from django.utils import translation
from playwright.sync_api import expect, sync_playwright

from tests.browser.steps import log_in, make_administrator
from tests.running import Installation

PATIENCE_MS = 60_000  # spent only by a test that fails, or on a very busy machine
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture
def browser(request):
    """Playwright turns the back/forward cache off. The parameter "bfcache" leaves it on, as users have it."""
    kept_on = ["--disable-back-forward-cache"] if getattr(request, "param", None) == "bfcache" else []
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
    if not found:
        pytest.skip("Chromium is not on PATH")
    # Per test, since Playwright's event loop would keep Django from the database in the tests that follow.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=found,
            ignore_default_args=kept_on,
            args=["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """One server of the simulated fleet, for the tests that change no record."""
    with Installation(tmp_path_factory.mktemp("demo") / "home") as made:
        made.serve("--demo")
        yield made


@pytest.fixture
def empty(installation):
    installation.serve()
    return installation


@pytest.fixture
def language(request, in_english):
    """The browser asks for it, and `gettext` in the test speaks it."""
    with translation.override(request.param):
        yield request.param


@pytest.fixture
def logged_in(browser, tmp_path):  # tmp_path holds a server's log, and must outlast this fixture
    """Gives the administrator's page on a server, in the test's language.

    The test fails on any console error, and on any request that leaves the server.
    """
    problems, servers = [], []

    def start(server):
        locale = {"en": "en-GB", "uk": "uk-UA"}[translation.get_language()]
        context = browser.new_context(base_url=server.address, viewport={"width": 1366, "height": 768}, locale=locale)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", lambda message: message.type == "error" and problems.append(message.text))
        context.on("weberror", lambda error: problems.append(error.error.message))
        context.on(
            "request", lambda sent: sent.url.startswith((server.address, "data:", "blob:")) or problems.append(sent.url)
        )
        page = context.new_page()
        if getattr(server, "has_administrator", False):
            log_in(page)
        else:
            make_administrator(page, server.output)
            server.has_administrator = True
        servers.append(server)
        return page

    yield start
    assert problems == []
    assert not any("Traceback" in server.output for server in servers)
