"""Someone at the page, who finds its controls by their accessible names."""

import time

from playwright.sync_api import expect

from inkd.demo.handwriting import write_page

SHEET = ".sheet:visible"
_TO_SCREEN = """(layer, points) => points.map(([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(layer.getScreenCTM());
    return [point.x, point.y];
})"""


def handwriting(text, **style):
    return [stroke.to_wire() for stroke in write_page(text, **{"seed": 1, **style}).strokes]


class Visitor:
    def __init__(self, context, daemon):
        self.daemon, self.tab, self.faults = daemon, context.new_page(), []
        self.link = daemon.call("web.link")["link"]
        self.site = self.link.partition("/?")[0]
        self.tab.set_default_timeout(20_000)
        self.tab.on("pageerror", self.faults.append)
        self.tab.on("console", lambda line: "Content Security" in line.text and self.faults.append(line.text))
        self.tab.on("request", lambda request: self.site in request.url or self.faults.append(request.url))

    def open(self, address=""):
        self.tab.goto(f"{self.link}#/{address}")
        expect(self.tab.locator(".view:not([aria-busy])")).to_be_visible()

    def open_new_page(self, strokes, **details):
        page = self.daemon.call("page.add", strokes=strokes, **details)["page"]
        self.open(f"page?page={page}")
        return page

    def button(self, name):
        return self.tab.get_by_role("button", name=name, exact=True)

    def press(self, *names):
        for name in names:
            dialog = self.tab.locator("dialog")
            (dialog if dialog.count() else self.tab).get_by_role("button", name=name, exact=True).click()

    def answer(self, label, text):
        self.tab.get_by_role("dialog").get_by_label(label, exact=True).fill(text)
        self.tab.keyboard.press("Enter")
        expect(self.tab.locator("dialog")).to_have_count(0)

    def search(self, text):
        self.tab.get_by_role("searchbox").fill(text)
        self.tab.keyboard.press("Enter")

    def on_screen(self, points, layer=f"{SHEET} .ink-layer"):
        return self.tab.locator(layer).evaluate(_TO_SCREEN, [list(point) for point in points])

    def drag(self, *points, **where):
        """With the mouse, through points of the page."""
        first, *rest = self.on_screen(points, **where)
        self.tab.mouse.move(*first)
        self.tab.mouse.down()
        for point in rest:
            self.tab.mouse.move(*point)
        self.tab.mouse.up()

    def stored(self, page, ready=lambda page: True):
        """The page as the daemon has it, once it is `ready`."""
        deadline = time.monotonic() + 20
        while not ready(found := self.daemon.call("page.get", page=page)):
            assert time.monotonic() < deadline, found
            self.tab.wait_for_timeout(30)
        return found
