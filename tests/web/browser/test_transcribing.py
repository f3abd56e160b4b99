"""Transcribing a scan."""

import pytest
from playwright.sync_api import expect

from tests.support.scanned import scan

PICTURE = scan("we saw the garden\nthe mill was quiet", dpi=110)


def around(boxes):
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    return [min(x0), min(y0), max(x1), max(y1)]


def lines_saying(*texts):
    """The true boxes, so that nothing here depends on how the scan is cut up."""
    lines = []
    for written, text in zip(PICTURE.lines, texts, strict=True):
        boxes = [[round(edge) for edge in box] for _, box in written]
        said = text.split() or [""] * len(boxes)
        words = [{"box": box, "text": word} for box, word in zip(boxes, said, strict=True)]
        lines.append({"box": around(boxes), "text": text, "words": words})
    return lines


@pytest.fixture
def page(daemon):
    page = daemon.call("scan.add", image=PICTURE.encoded("PNG"), notebook="Scans")["page"]
    daemon.call("scan.transcribe", page=page, lines=lines_saying("", ""))
    yield page
    daemon.call("page.delete", page=page)


def saved(user, page):
    expect(user.tab.locator(".saving")).to_have_text("Saved")
    return user.daemon.call("scan.transcription", page=page)["lines"]


def test_words_are_typed_in_turn_and_their_boxes_fixed_compared_and_found(user, page):
    theirs = lines_saying("we sow the garden", "")
    user.daemon.call("scan.transcribe", page=page, lines=theirs, author="Second")
    user.open(f"page?page={page}")
    user.press("Transcribe")
    entry = user.tab.get_by_label("The word says")
    expect(entry).to_be_focused()
    user.tab.keyboard.type("we sa")
    user.press("\\u", "\\onedot")
    expect(user.tab.get_by_role("img", name="Preview").locator(".diacritic")).to_have_count(2)
    user.tab.keyboard.type("w the garden")
    first = saved(user, page)[0]
    assert first["text"] == r"we s\onedot{\u{a}}w the garden"

    x0, y0, x1, y1 = first["words"][3]["box"]
    user.drag((x1, y1), (x1 + 30, y1 + 10))
    user.press("Split the word")
    *_, left, right = saved(user, page)[0]["words"]
    assert (left["text"], right["text"], left["box"][2]) == ("garden", "", right["box"][0])
    user.press("Merge with the next word")
    assert saved(user, page)[0]["words"][3]["box"] == pytest.approx([x0, y0, x1 + 30, y1 + 10], abs=2)
    user.press("Delete the word")
    assert saved(user, page)[0]["text"].endswith("w the")
    user.press("Undo")
    assert saved(user, page)[0]["text"] == first["text"]

    user.press("Compare")
    expect(user.tab.locator(".comparison")).to_contain_text("1 edit apart in 17 symbols")
    expect(user.tab.locator(".comparison ins")).to_have_text("o")
    user.search("garden")
    expect(user.tab.locator(f".spot image[href^='/pages/{page}/']")).to_be_visible()


def test_typing_outlasts_a_fault_a_lost_link_and_another_editor(user, page):
    user.open(f"transcribe?page={page}")
    entry = user.tab.get_by_label("The word says")
    user.tab.route("**/api/scan.transcribe", lambda route: route.abort())
    entry.fill(r"w\u{e")
    expect(user.tab.locator("#fault")).to_contain_text("never closed")
    expect(user.tab.get_by_role("alert").filter(has_text="kept in this browser")).to_be_visible()

    user.daemon.call("scan.transcribe", page=page, lines=lines_saying("", "a b c d"))
    user.tab.reload()
    expect(user.button("Keep mine")).to_be_visible()
    user.tab.unroute("**/api/scan.transcribe")
    user.press("Keep mine", "Show")
    expect(entry).to_have_value(r"w\u{e")
    entry.fill(r"w\u{e}")
    assert [line["text"] for line in saved(user, page)] == [r"w\u{e}", ""]
