"""Writing with a mouse, finger or stylus, without losing a stroke."""

import socket

import pytest
from playwright.sync_api import expect

from tests.support.daemon import running_daemon
from tests.web.browser.visitor import SHEET

LINE = [(20, 20), (30, 25), (40, 20)]


def has_strokes(count):
    return lambda page: len(page["strokes"]) >= count


def test_a_newcomer_writes_while_the_daemon_restarts(visit):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with running_daemon("--web", str(port)) as daemon:
        user = visit(daemon)
        user.open()
        user.press("Write a page")
        user.drag(*LINE)
        (stroke,) = user.stored(1, has_strokes(1))["strokes"]
        assert stroke["x"] == pytest.approx([20, 30, 40], abs=0.3)

        daemon.stop()
        user.drag((20, 40), (40, 40))
        user.drag((20, 50), (40, 50))
        expect(user.tab.locator("#banner")).to_contain_text("2 strokes kept")
        expect(user.tab.locator(f"{SHEET} .stroke")).to_have_count(3)
        daemon.start()
        expect(user.tab.locator("#banner")).to_be_empty()
        assert [round(stroke["y"][0]) for stroke in user.stored(1, has_strokes(3))["strokes"]] == [20, 40, 50]


def test_unsent_ink_outlives_a_reload_and_a_lost_reply_writes_nothing_twice(user):
    def lose_the_reply(route):
        route.fetch()
        user.tab.route("**/api/*", lambda route: route.abort())
        route.abort()

    page = user.open_new_page([])
    user.tab.route("**/api/page.append", lose_the_reply)
    user.drag(*LINE)
    user.drag((20, 40), (40, 40))
    expect(user.tab.locator("#banner")).to_contain_text("2 strokes kept")
    user.tab.on("dialog", lambda question: question.accept())
    user.tab.goto("about:blank")
    user.tab.unroute_all()
    user.open()
    assert [round(stroke["y"][0]) for stroke in user.stored(page, has_strokes(2))["strokes"]] == [20, 40]


def test_ink_for_a_page_that_was_deleted_meanwhile_gets_a_new_page(user):
    def delete_first(route):
        user.daemon.call("page.delete", page=page)
        route.continue_()

    page = user.open_new_page([])
    user.tab.route("**/api/page.append", delete_first)
    user.drag(*LINE)
    user.tab.get_by_role("link", name="a new page").click()
    expect(user.tab.get_by_role("heading", level=1)).to_have_text(f"Written on page {page}")
    expect(user.tab.locator(f"{SHEET} .stroke")).to_have_count(1)


def test_a_finger_writes_two_zoom_and_a_stylus_has_pressure(visit):
    user = visit(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page = user.open_new_page([])
    devtools = user.tab.context.new_cdp_session(user.tab)

    def touch(*steps):
        for kind, fingers in zip(("touchStart", "touchMove", "touchEnd"), (*steps, []), strict=True):
            points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch([(100, 300)], [(200, 320)])
    paper = user.tab.locator(f"{SHEET} .paper")
    before = paper.bounding_box()["width"]
    touch([(150, 400), (250, 400)], [(100, 400), (300, 400)])
    assert paper.bounding_box()["width"] == pytest.approx(2 * before, rel=0.05)
    for kind, x in (("mousePressed", 100), ("mouseMoved", 200), ("mouseReleased", 200)):
        stylus = {"pointerType": "pen", "force": 0.75, "button": "left"}
        devtools.send("Input.dispatchMouseEvent", {"type": kind, "x": x, "y": 450, **stylus})
    finger, stylus = user.stored(page, has_strokes(2))["strokes"]
    assert "pressure" not in finger
    assert stylus["pressure"] == pytest.approx([0.75, 0.75], abs=0.01)
