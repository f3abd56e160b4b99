"""One Chromium and one daemon, with a simulated pen, for all the tests of the page."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.daemon import running_daemon
from tests.support.needs import program
from tests.web.browser.visitor import Visitor

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        # Emulating a GPU is slower than drawing without one.
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture(scope="package")
def pen_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("pen") / "pen"
    os.mkfifo(path)
    return path


@pytest.fixture(scope="package")
def daemon(browser, pen_path):
    with running_daemon("--web", "0", device=f"pegasus:{pen_path}") as running:
        yield running


@pytest.fixture(scope="package")
def pen(daemon, pen_path):
    with pen_path.open("wb", buffering=0) as receiver:
        yield receiver


@pytest.fixture
def visit(browser, daemon):
    """Opens a browser with the given options. A script error or a request to another site fails the test."""
    visitors = []

    def open_browser(at=daemon, **options):
        visitors.append(Visitor(browser.new_context(reduced_motion="reduce", **options), at))
        return visitors[-1]

    yield open_browser
    for visitor in visitors:
        visitor.tab.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture
def user(visit):
    return visit()
