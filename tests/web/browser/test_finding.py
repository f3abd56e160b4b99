"""Searches, watches and the live pen."""

from playwright.sync_api import expect

from inkd.demo.handwriting import write_page, write_word
from inkd.devices.simulate import pegasus_reports
from lab.cjk.synthetic import write
from tests.web.browser.visitor import SHEET, handwriting


def results(user):
    return user.tab.get_by_role("list", name="Results").get_by_role("link")


def test_a_typed_search_opens_the_page_at_the_spot_and_its_ink_finds_more(user):
    far = user.daemon.call("page.add", strokes=handwriting("top" + "\n" * 20 + "by the harbour wall"))["page"]
    user.open()
    user.search("harbour")
    expect(results(user).first.get_by_role("img", name="by the harbour wall")).to_be_visible()
    results(user).first.click()
    expect(user.tab.locator(f"{SHEET} .found")).to_be_in_viewport()

    user.daemon.call("page.add", strokes=handwriting("a harbour view", seed=5), title="Another")
    x0, y0, x1, y1 = user.stored(far)["lines"][1]["words"][2]["box"]
    user.press("Select ink to search for")
    user.drag((x0 - 1, y0 - 1), (x1 + 1, y1 + 1))
    expect(results(user).filter(has_text="Another")).to_be_visible()


def test_writing_in_the_box_searches(user):
    user.daemon.call("page.add", strokes=handwriting("we saw a zoo"), title="Outing")
    user.open()
    user.press("Search by writing", "Search")
    expect(user.tab.get_by_role("dialog")).to_contain_text("Write something")
    for stroke in write_word("zoo", seed=9, at=(8, 16), size=6, rate=40):
        user.drag(*zip(stroke.x, stroke.y, strict=True), layer=".pad g")
    user.press("Search")
    expect(results(user).first).to_contain_text("Outing")


def test_a_search_becomes_a_watch_that_the_pen_sets_off(user, pen):
    user.open("search?text=invoice")
    user.press("Watch for this")
    expect(user.button("Watching")).to_be_visible()
    pen.write(b"".join(pegasus_reports(write_page("the invoice came", seed=2).strokes)))
    expect(user.tab.get_by_role("complementary", name="Live ink")).to_be_visible()
    expect(user.tab.get_by_role("list", name="Pens")).to_contain_text("battery good")
    user.tab.locator(".toast.hit").get_by_role("link", name="invoice").click()
    expect(user.tab.locator(f"{SHEET} .found")).to_be_visible()

    # The pen is still down, so this ink can only have come from its points.
    reports = list(pegasus_reports(write_word("o", seed=1, at=(20, 190))))
    pen.write(b"".join(reports[: len(reports) // 2]))
    expect(user.tab.locator(f"{SHEET} .wet .stroke")).to_be_in_viewport()
    expect(user.tab.locator(f"{SHEET} .wet .stroke")).to_have_count(0)

    user.tab.get_by_role("link", name="Watches", exact=True).click()
    expect(user.tab.get_by_role("list", name="Hits")).to_contain_text("invoice")
    user.press("Stop watching for invoice")
    expect(user.tab.get_by_text("No watches yet")).to_be_visible()
    user.press("Undo")
    expect(user.tab.get_by_role("list", name="Watches")).to_contain_text("invoice")


def test_japanese_is_shown_unspaced_found_by_radicals_and_set_as_a_script(user):
    strokes = [stroke.to_wire() for character in write("東京駅語雪", 1) for stroke in character]
    user.open_new_page(strokes, notebook="diary", title="Tokyo")
    expect(user.tab.locator(".transcript")).to_have_text("東京駅語雪")
    user.search("駅")
    user.tab.get_by_label("By radicals").check()
    expect(results(user).first).to_contain_text("Tokyo")
    user.open("pages?notebook=diary")
    expect(user.tab.get_by_label("Script")).to_contain_text("Japanese (detected)")
    user.tab.get_by_label("Script").select_option("japanese")
    expect(user.tab.get_by_label("Script")).not_to_contain_text("detected")
