import pytest

from tests.support.daemon import running_daemon
from tests.support.http import Visitor


@pytest.fixture(scope="module")
def daemon():
    """A daemon that serves the page on a free port, shared by a module's tests."""
    with running_daemon("--web", "0") as running:
        yield running


@pytest.fixture
def link(daemon):
    """`http://127.0.0.1:PORT/?token=...`"""
    return daemon.call("web.link")["link"]


@pytest.fixture
def visitor(link):
    return Visitor(link)
