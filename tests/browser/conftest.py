"""A real server and a real browser.

`app` is a tab on an empty workspace: call `app.open()`, or `app.open(scenario)` to start from a given district.
A test fails if the page raises, shows a traceback or a dialog, or asks for anything that is not on loopback.
"""

import os

import pytest

from tests.browser.driver import App, Server, chromium, listen


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as found:
        if found is None:
            reason = "browser tests need Chromium: put chromium on PATH, or `playwright install chromium`"
            if os.environ.get("DOMES_REQUIRE_BROWSER") == "1":
                pytest.fail(reason)
            pytest.skip(reason)
        found.outside, found.errors = listen(found)
        yield found


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def context(browser):
    """The app keeps what a tab must remember in that tab, so only the cache outlasts a test."""
    browser.outside.clear()
    browser.errors.clear()
    yield browser
    for page in browser.pages[1:]:  # With its first tab, the browser would end.
        page.close()
    assert browser.outside == []
    assert browser.errors == []


@pytest.fixture
def page(context):
    page = context.new_page()
    yield page
    assert page.get_by_test_id("stException").all_inner_texts() == []


@pytest.fixture
def app(server, page):
    yield App(page, server)
    server.clear()
