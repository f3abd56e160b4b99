"""The shelf, and a page with its text and corrections."""

import re

from playwright.sync_api import expect

from inkd.demo.corrections import mark_up, spot_on
from inkd.demo.handwriting import write_page
from tests.web.browser.visitor import SHEET, handwriting

MARKUP = "<img src=x onerror=alert(1)> & <b>co</b>"


def test_a_page_is_renamed_moved_rotated_deleted_and_restored(user):
    page = user.open_new_page(handwriting("plain words"))
    user.press("Page actions", "Rename")
    user.answer("Title", MARKUP)
    expect(user.tab.get_by_role("heading", level=1)).to_have_text(MARKUP)
    user.press("Page actions", "Move to notebook")
    user.answer("Notebook", "R&D <i>#1?")
    user.press("Page actions", "Rotate")
    expect(user.tab.locator(f"{SHEET} svg > g")).to_have_attribute("transform", "rotate(90)")
    expect(user.tab.locator(f"{SHEET} .stroke").first).to_be_in_viewport()

    user.press("Page actions", "Delete")
    user.tab.get_by_role("link", name="Bin", exact=True).click()
    user.press(f"Restore {MARKUP}")
    user.tab.get_by_role("navigation").get_by_role("link", name="R&D <i>#1? 1").click()
    card = user.tab.get_by_role("link", name=MARKUP)
    expect(card).to_have_attribute("href", f"#/page?page={page}")
    expect(card.locator("img")).not_to_have_js_property("naturalWidth", 0)


def test_a_page_is_split_and_merged_again(user):
    strokes = handwriting("first line\nsecond line")
    page = user.open_new_page(strokes, notebook="halves")
    user.press("Page actions", "Split", "Split")
    expect(user.tab.locator(".transcript")).to_have_text("first line")
    user.press("Page actions", "Merge")
    expect(user.tab.get_by_role("dialog")).to_be_visible()
    user.press("Merge")
    expect(user.tab.locator(".transcript")).to_contain_text("second line")
    assert len(user.stored(page)["strokes"]) == len(strokes)


def test_a_correction_is_compared_rejected_and_restored_and_a_word_fixed(user):
    written = write_page("a very warm day", seed=0)
    strokes = written.strokes + mark_up("strike", spot_on(written, 1))
    page = user.open_new_page([stroke.to_wire() for stroke in strokes])
    expect(user.tab.locator(".transcript")).to_have_text("a warm day")
    user.press("Side by side")
    expect(user.tab.locator(".original:visible .stroke")).to_have_count(len(strokes))
    kept = len(written.strokes) - len(written.words[1].strokes)
    expect(user.tab.locator(".corrected:visible .stroke")).to_have_count(kept)
    user.press("Corrections 1", "Reject strike")
    expect(user.tab.locator(".corrected .stroke")).to_have_count(len(strokes))
    user.press("Restore strike")
    expect(user.tab.locator(".corrected .stroke")).to_have_count(kept)

    user.press("Text", "warm")
    user.answer("It says", "<b>hot")
    expect(user.tab.locator(".transcript")).to_have_text("a <b>hot day")
    assert user.stored(page)["lines"][0]["words"][2]["text"] == "<b>hot"


def test_keys_zoom_pan_and_replay(user):
    user.open_new_page(handwriting("by keyboard alone"))
    last = user.tab.locator(f"{SHEET} .stroke").last
    before, whole = last.bounding_box(), last.get_attribute("d")
    user.tab.keyboard.press("ArrowRight")
    assert last.bounding_box()["x"] < before["x"] - 50
    user.tab.keyboard.press("+")
    assert last.bounding_box()["width"] > 1.2 * before["width"]
    user.tab.keyboard.press("0")
    assert last.bounding_box() == before

    user.tab.keyboard.press("r")
    user.tab.get_by_role("slider").press("Home")
    expect(last).to_have_attribute("d", "")
    user.press("End replay")
    expect(last).to_have_attribute("d", whole)


def test_ten_thousand_pages_are_shown_as_they_are_reached(user):
    pages = [{"page": n, "notebook": "big", "title": None, "strokes": 1} for n in range(1, 10_001)]
    user.tab.route("**/api/page.list", lambda route: route.fulfill(json={"pages": pages}))
    user.tab.route("**/thumbnail*", lambda route: route.abort())
    user.open()
    cards = user.tab.locator(".shelf a")
    expect(cards.first).to_contain_text("Page 10000")
    shown = cards.count()
    assert shown < 200
    cards.last.scroll_into_view_if_needed()
    cards.nth(shown + 30).click()
    expect(user.tab.get_by_text("There is no page")).to_be_visible()
    user.tab.go_back()
    expect(cards.nth(shown + 30)).to_be_in_viewport()


def test_on_a_phone_every_view_fits_and_every_control_has_a_name(visit):
    user = visit(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    page = user.open_new_page(handwriting("small screens"), title="A long title " * 9)
    user.daemon.call("annotation.add", page=page, kind="note", box=[9, 40, 57, 60], text="wide" * 50)
    for address in (f"page?page={page}", "pages", "search?text=screens", "annotations", "watches", "bin"):
        user.open(address)
        assert user.tab.locator("main").evaluate("main => main.scrollWidth") == 360, address
        tree = user.tab.locator("body").aria_snapshot()
        assert not re.findall(r"- (?:button|link|\w+box|slider|img)(?::|$| \[).*", tree, re.MULTILINE), (
            address
        )
    user.press("Library")
    expect(user.tab.get_by_role("link", name="All pages")).to_be_in_viewport()
