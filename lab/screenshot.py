"""`python -m lab.screenshot [FILE]`: the README's picture of the web page, from synthetic handwriting."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from inkd.client import Client
from inkd.demo.corrections import mark_up, spot_on
from inkd.demo.handwriting import write_page
from inkd.demo.library import wire
from inkd.demo.scratch import scratch_daemon
from inkd.devices.simulate import pegasus_reports
from inkd.ink import bounds

SHOWN = (
    "Sketch a small bench for the far corner\n"
    "and measure the garden gate first.\n"
    "Order bulbs before the frost comes:\n"
    "tulips, snowdrops and wild garlic.\n"
    "Ask the mason about the old wall,\n"
    "then write back to the school."
)
OTHERS = (
    ("Journal", "Monday", "call the framer about the map\nlibrary books are due on Friday"),
    ("Journal", "Tuesday", "roof mended before the rain\nthe garden needs water"),
    ("Recipes", "Lemon cake", "three lemons, flour and butter\nbake for forty minutes"),
    ("Garden", "Seeds", "sow beans in the kitchen garden\nthin the carrots in May"),
)


def furnish(client: Client) -> int:
    """Fills a few notebooks, and returns the page that has a correction and annotations."""
    for seed, (notebook, title, text) in enumerate(OTHERS):
        client.call(
            "page.add", strokes=wire(write_page(text, seed=seed).strokes), notebook=notebook, title=title
        )
    written = write_page(SHOWN, seed=7)
    strokes = wire(written.strokes + mark_up("strike", spot_on(written, 2)))
    page: int = client.call("page.add", strokes=strokes, notebook="Garden", title="Autumn plans")["page"]
    phrase = bounds(written.strokes[n] for word in written.words[11:13] for n in word.strokes)
    box = [phrase.x0 - 1, phrase.y0 - 1, phrase.x1 + 1, phrase.y1 + 1]
    client.call("annotation.add", page=page, kind="highlight", box=box)
    remark = write_page("by Friday!", seed=3, at=(22, 99), size=3.4, slant=0.3).strokes
    client.call("annotation.add", page=page, kind="ink", strokes=wire(remark))
    note = "The gate is 92 cm wide. Oak or larch?"
    client.call("annotation.add", page=page, kind="note", box=[82, 89, 124, 106], text=note)
    client.sync()
    return page


def main(target: Path) -> None:
    with scratch_daemon("0") as (client, pen), sync_playwright() as playwright:
        page = furnish(client)
        client.add_watch("invoice", text="invoice")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1360, "height": 820}, device_scale_factor=1.5)
        tab.goto(f"{client.call('web.link')['link']}#/page?page={page}")
        tab.get_by_role("button", name="Original").click()
        pen.write(b"".join(pegasus_reports(write_page("ask for the invoice", seed=1).strokes)))
        expect(tab.locator(".toast.hit .picture")).to_be_visible(timeout=30_000)
        tab.get_by_role("button", name="Hide live ink").click()
        client.sync()
        expect(tab.get_by_role("link", name="default")).to_be_visible()
        tab.screenshot(path=target, animations="disabled")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "docs/images/web.png"))
