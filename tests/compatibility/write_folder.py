"""Writes this version's data folder, backup and contents: python -m tests.compatibility.write_folder

Run it once for each release that changes what is stored. The folders of earlier releases never change.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from inkd import __version__
from inkd.client import Client
from inkd.demo.handwriting import write_page, write_word
from inkd.devices.simulate import io2_messages
from inkd.ink import union
from tests.compatibility.contents import contents
from tests.support import marked
from tests.support.daemon import running_daemon
from tests.support.pens import reports
from tests.support.scanned import scan


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


def add_watches(inkd):
    inkd.add_watch("typed", text="invoice")
    inkd.add_watch("by hand", ink=wire(write_word("harbour", seed=2)), notebook="work", threshold=0.6)


def write_with_pens(inkd, pegasus, anoto):
    pegasus.write_bytes(reports(*write_page("pay the invoice on monday", seed=3).strokes))
    inkd.sync()
    anoto.write_bytes(b"".join(io2_messages(write_page("call the framer", seed=4).strokes, "48.0.12.8")))
    inkd.sync()


def add_pages(inkd):
    inkd.add_page(marked.WIRE, notebook="work", title="A word struck out")
    inkd.reject_correction(inkd.add_page(marked.WIRE, notebook="work", title="A mark rejected"), marked.MARK)

    note = write_page("meet Asa at noon", seed=5)
    page = inkd.add_page(wire(note.strokes), notebook="日記", title="Café <b> & 東京")
    inkd.correct_word(page, list(note.words[1].strokes), "Åsa")
    inkd.rotate(page, 90)
    inkd.set_marks("日記", False)
    inkd.set_script("日記", "latin")

    inkd.call("page.delete", page=inkd.add_page(wire(write_word("rubbish", seed=6)), title="In the bin"))


def annotate_a_pdf(inkd):
    sheet = Image.new("1", (420, 595), 1)
    ImageDraw.Draw(sheet).text((40, 40), "Lease")
    sheet.save(file := io.BytesIO(), "PDF")
    [page], _ = inkd.add_document(file.getvalue(), notebook="work", title="Lease")
    inkd.annotate(page, "highlight", box=[12, 12, 30, 20], hidden=True)
    inkd.annotate(page, "note", box=[90, 30, 130, 50], text="ask about the deposit")
    ink = inkd.annotate(page, "ink", strokes=wire(write_word("window", seed=7, at=(20, 60))))
    inkd.update_annotation(ink, move=[5, 10])
    inkd.delete_annotation(inkd.annotate(page, "highlight", box=[12, 80, 30, 90]))


def add_scans(inkd):
    """The last scan has no transcription, so only the model can read it."""
    for seed in range(3):
        drawn = scan("the garden was quiet\nthe garden was green", seed=seed, dpi=100)
        page = inkd.add_scan(drawn.encoded("JPEG", dpi=(100, 100), quality=40), notebook="diary")
        lines = [
            {"box": union(word.box for word in line), "text": "", "words": [word._asdict() for word in line]}
            for line in drawn.lines
        ]
        if seed < 2:
            inkd.transcribe(page, lines)
        if seed == 0:
            inkd.transcribe(page, [{"box": lines[0]["box"], "text": "the gárden"}], author="second")


def describe(data, file):
    """After a restart, since ink is rounded on its way to the disk."""
    with running_daemon(data=data) as daemon:
        held = json.dumps(contents(daemon.call), ensure_ascii=False, indent=1)
    file.write_text(held + "\n", encoding="utf-8")


def main():
    release = Path(__file__).with_name(__version__)
    release.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        # A pen's id is its spec, so these paths are relative.
        os.chdir(scratch)
        pegasus, anoto, data = Path("pegasus"), Path("anoto"), Path("data")
        os.mkfifo(pegasus)
        os.mkfifo(anoto)
        with (
            running_daemon("--device", f"anoto:{anoto}", device=f"pegasus:{pegasus}", data=data) as daemon,
            Client(daemon.socket) as inkd,
        ):
            cli = [sys.executable, "-m", "inkd.cli", "--socket", daemon.socket]
            add_watches(inkd)
            write_with_pens(inkd, pegasus, anoto)
            add_pages(inkd)
            annotate_a_pdf(inkd)
            add_scans(inkd)
            # Before the training: the model is most of the folder's size, and one copy is enough.
            subprocess.run([*cli, "backup", release / "backup.zip"], check=True)
            subprocess.run([*cli, "scans", "train", "--notebook", "diary"], check=True)
            inkd.sync()
        shutil.copytree(data, release / "data", ignore=shutil.ignore_patterns(".*"))
        describe(data, release / "contents.json")


if __name__ == "__main__":
    main()
