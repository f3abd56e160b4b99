"""Annotations on ink and on documents, and files in and out."""

import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.web.browser.visitor import SHEET, handwriting

INKML = '<ink xmlns="http://www.w3.org/2003/InkML"><trace>10 10, 20 14, 30 10</trace></ink>'


def test_annotations_are_added_moved_hidden_and_deleted_on_a_turned_page(user):
    page = user.open_new_page(handwriting("read this twice"))
    user.press("Page actions", "Rotate")
    expect(user.tab.locator(f"{SHEET} svg > g")).to_have_attribute("transform", "rotate(90)")
    user.press("Highlight")
    user.drag((15, 20), (40, 27))
    expect(user.tab.locator(f"{SHEET} .annotation.highlight")).to_be_visible()
    user.press("Move")
    user.drag((20, 23), (30, 23))
    (moved,) = user.stored(page, lambda page: page["annotations"][0]["box"][0] > 20)["annotations"]
    assert moved["box"] == pytest.approx([25, 20, 50, 27], abs=0.5)

    user.press("Annotations 1", "Hide highlight")
    expect(user.tab.locator(f"{SHEET} .annotation")).to_have_count(0)
    user.press("Show highlight")
    user.tab.locator(f"{SHEET} .annotation").press("Delete")
    expect(user.button("Annotations")).to_be_visible()
    user.press("Undo")
    expect(user.tab.locator(f"{SHEET} .annotation")).to_have_count(1)


def test_a_tapped_note_is_edited_and_grows_to_fit(visit):
    user = visit(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page = user.daemon.call("page.add", strokes=handwriting("a page"))["page"]
    user.daemon.call("annotation.add", page=page, kind="note", box=[20, 40, 68, 60], text="short")
    user.open(f"page?page={page}")
    user.button("Sticky note: short").tap()
    user.tab.get_by_role("textbox", name="Text").fill("much longer than before " * 8)
    user.press("Save")
    text = user.tab.locator(f"{SHEET} .note p")
    expect(text).to_contain_text("much longer")
    assert text.bounding_box()["height"] <= user.tab.locator(f"{SHEET} .note rect").bounding_box()["height"]


def test_a_document_is_imported_annotated_and_found_by_its_note(user):
    document = io.BytesIO()
    Image.new("RGB", (600, 800), "ivory").save(document, "pdf")
    user.open()
    with user.tab.expect_file_chooser() as chooser:
        user.press("Import")
    chooser.value.set_files({"name": "lease.pdf", "mimeType": "", "buffer": document.getvalue()})
    with user.tab.expect_response("**/background*") as background:
        user.tab.get_by_role("link", name="Open", exact=True).click()
    assert background.value.ok
    page = int(user.tab.url.rpartition("=")[2])
    step = user.stored(page)["background"]["box"][2] / 20

    user.press("Annotate by hand")
    user.drag((step, step), (2 * step, 2 * step))
    user.drag((2 * step, step), (step, 2 * step))
    user.press("Sticky note")
    user.drag((8 * step, 2 * step))
    user.tab.get_by_role("textbox", name="Text").fill("<u>countersign</u>")
    user.press("Add note")
    expect(user.tab.locator(f"{SHEET} .note")).to_have_text("<u>countersign</u>")
    found = [(each["kind"], len(each["strokes"])) for each in user.stored(page)["annotations"]]
    assert found == [("ink", 2), ("note", 0)]

    user.search("countersign")
    expect(user.tab.get_by_role("list", name="Results").locator(f"a[href*='page={page}&']")).to_be_visible()
    user.tab.get_by_role("link", name="Annotations").click()
    expect(user.tab.get_by_role("link", name="Sticky note: <u>countersign</u>")).to_be_visible()


def test_dropped_files_are_imported_past_a_bad_one_and_exported(user):
    user.open()
    files = user.tab.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, text] of files) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [["broken.inkml", "<ink"], ["tick.inkml", INKML]],
    )
    user.tab.dispatch_event("main", "drop", {"dataTransfer": files})
    expect(user.tab.locator(".toast.failure")).to_contain_text("broken.inkml")
    user.tab.get_by_role("link", name="Open", exact=True).click()
    user.press("Page actions", "Export")
    user.tab.get_by_label("Format").select_option("svg")
    with user.tab.expect_download() as download:
        user.press("Export")
    assert download.value.suggested_filename.endswith(".svg")
    assert download.value.path().read_text().count("<path") == 1
