import io
import os
import signal
import sqlite3
import struct
import time
import zlib
from contextlib import closing
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image, ImageOps

from inkd.client import Client, InkdError
from inkd.documents import is_document
from inkd.service.errors import RequestError
from inkd.service.worker import Worker, WorkerError
from tests.support.daemon import running_daemon

RED, WHITE = (255, 0, 0), (255, 255, 255)


def picture(size=(120, 80)):
    """White, with a red top left quarter."""
    image = Image.new("RGB", size, WHITE)
    image.paste(RED, (0, 0, size[0] // 2, size[1] // 2))
    return image


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def shown(inkd, page, **options):
    reply = inkd.call("page.background", page=page, **options)
    image = Image.open(io.BytesIO(reply["image"]))
    assert image.get_format_mimetype() == reply["type"]
    return ImageOps.exif_transpose(image).convert("RGB")


def quarters(image):
    spots = [(x * image.width // 4, y * image.height // 4) for y in (1, 3) for x in (1, 3)]
    return [tuple(255 * (value > 127) for value in image.getpixel(spot)) for spot in spots]


def add(inkd, data, **options):
    return inkd.call("document.add", data=data, **options)["pages"]


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_an_image_is_upright_whatever_its_exif_orientation(inkd, kind):
    turn = Image.Transpose
    stored_as = {2: turn.FLIP_LEFT_RIGHT, 3: turn.ROTATE_180, 6: turn.ROTATE_90, 8: turn.ROTATE_270}
    for orientation, transpose in stored_as.items():
        exif = Image.Exif()
        exif[0x112] = orientation
        [page] = add(inkd, saved(picture().transpose(transpose), kind, exif=exif))
        background = inkd.call("page.get", page=page)["background"]
        assert background == {"box": [0, 0, 297, 198], "pixels": [120, 80]}
        image = shown(inkd, page, width=60)
        assert image.size == (60, 40)
        assert quarters(image) == [RED, WHITE, WHITE, WHITE]


def test_images_in_every_mode_look_as_they_should(inkd):
    clear = Image.new("RGBA", (120, 80))
    clear.paste((*RED, 255), (0, 0, 60, 40))
    for data in saved(clear, "PNG"), saved(picture().convert("CMYK"), "JPEG"), saved(clear.quantize(), "PNG"):
        assert quarters(shown(inkd, *add(inkd, data))) == [RED, WHITE, WHITE, WHITE]
    deep = Image.new("I;16", (8, 8), 0x8080)
    assert shown(inkd, *add(inkd, saved(deep, "PNG"))).getpixel((4, 4)) == pytest.approx([128] * 3, abs=1)


def test_a_fax_has_a_page_for_each_frame_at_its_true_size(inkd):
    frames = [Image.new("1", (1728, 1078), colour) for colour in (0, 1)]
    fax = saved(
        frames[0], "TIFF", save_all=True, append_images=frames[1:], dpi=(204, 98), compression="group4"
    )
    pages = add(inkd, fax, title="fax", notebook="post")
    listed = inkd.call("page.list", notebook="post")["pages"]
    assert [page["title"] for page in listed] == ["fax (1/2)", "fax (2/2)"]
    assert listed[1]["background"]["box"] == pytest.approx([0, 0, 215.2, 279.4], abs=0.1)
    assert [shown(inkd, page, width=20).getpixel((5, 5)) for page in pages] == [(0, 0, 0), WHITE]
    with pytest.raises(RequestError, match="damaged"):
        add(inkd, fax[: len(fax) * 3 // 4])


def test_a_pdf_page_keeps_its_size_and_its_own_rotation(inkd):
    pdf = pypdfium2.PdfDocument(saved(picture((144, 72)), "PDF", save_all=True, append_images=[picture()]))
    pdf[1].set_rotation(90)
    file = io.BytesIO()
    pdf.save(file)
    first, second = add(inkd, file.getvalue())
    assert inkd.call("page.get", page=first)["background"] == {
        "box": [0, 0, 50.8, 25.4],
        "pixels": [400, 200],
    }
    assert shown(inkd, first, width=900).size == (900, 450)
    assert quarters(shown(inkd, second)) == [WHITE, RED, WHITE, WHITE]


def giant_png():
    header = b"IHDR" + struct.pack(">II", 20_000, 20_000) + b"\x08\x02\0\0\0"
    small = saved(picture(), "PNG")
    return small[:12] + header + struct.pack(">I", zlib.crc32(header)) + small[33:]


def locked_pdf():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O (%s) /U (%s) >>" % (b"o" * 32, b"u" * 32)
    return saved(picture(), "PDF").replace(b"/Root", lock + b" /Root")


def test_a_bad_file_is_refused_with_the_cause_and_leaves_nothing(inkd):
    noise = Image.effect_noise((200, 200), 50)
    for data, cause in [
        (b"", "empty"),
        (b"GIF89a", "not a PNG"),
        (giant_png(), "20,000 × 20,000 pixels; the limit"),
        (saved(noise, "PNG")[:5000], "cut short"),
        (saved(noise, "JPEG")[:5000], "cut short"),
        (b"%PDF-1.7\nnothing", "PDF is damaged"),
        (locked_pdf(), "encrypted"),
    ]:
        with pytest.raises(RequestError, match=cause):
            add(inkd, data)
    assert inkd.counts() == {}
    assert not list(inkd.folder.glob("*document*"))


def test_other_files_that_mention_a_pdf_are_not_documents():
    assert is_document(b"\xef\xbb\xbf\r\n%PDF-1.4")
    assert not is_document(b"PK\3\4\x14\0\0\0a.pdf%PDF-1.4")
    assert not is_document(b"<ink><annotation>%PDF-1.4")


def test_the_same_file_again_is_known_and_repairs_its_copy(inkd):
    data = saved(picture(), "PNG")
    pages = add(inkd, data)
    [original] = (inkd.folder / "documents").iterdir()
    assert original.read_bytes() == data
    original.write_bytes(data[:50])
    assert "is damaged; import the file behind page 1" in inkd.call("check")["problems"][0]
    with pytest.raises(RequestError, match="import the same file again"):
        shown(inkd, 1)
    assert inkd.call("document.add", data=data) == {"pages": pages, "known": True}
    assert inkd.call("check")["ok"]


def test_a_known_document_gets_back_lost_pages_but_not_deleted_ones(inkd):
    data = saved(picture(), "PDF", save_all=True, append_images=[picture()] * 2)
    assert add(inkd, data) == [1, 2, 3]
    inkd.call("page.delete", page=3)
    inkd.close()
    with closing(sqlite3.connect(inkd.folder / "inkd.db")) as database, database:
        database.execute("DELETE FROM pages WHERE page = 1")
    inkd.open()
    assert inkd.call("document.add", data=data) == {"pages": [4, 2], "known": False}


def test_a_merge_takes_a_background_along_and_never_loses_one(inkd):
    [first], [second] = (add(inkd, saved(picture(), kind)) for kind in ("PNG", "JPEG"))
    with pytest.raises(RequestError, match="each have a background"):
        inkd.call("page.merge", page=first, other=second)
    blank = inkd.call("page.add", strokes=[])["page"]
    inkd.call("page.rotate", page=first, degrees=90)
    inkd.call("page.merge", page=blank, other=first)
    inkd.restart()
    assert inkd.call("page.get", page=blank)["rotation"] == 90
    assert quarters(shown(inkd, blank))[0] == RED


def test_the_daemon_decodes_elsewhere_and_outlives_its_decoder():
    with running_daemon() as daemon, Client(daemon.socket) as client:
        with pytest.raises(InkdError, match=r"^the PDF is encrypted"):
            client.add_document(locked_pdf())
        [page], known = client.add_document(saved(picture(), "PDF"))
        assert not known
        image = client.background(page)
        process = Path(f"/proc/{daemon.process.pid}")
        assert "pdfium" not in (process / "maps").read_text()
        children = [pid for file in process.glob("task/*/children") for pid in file.read_text().split()]
        [decoder] = [pid for pid in children if "pdfium" in Path(f"/proc/{pid}/maps").read_text()]
        os.kill(int(decoder), signal.SIGKILL)
        assert client.background(page) == image


def test_a_decoder_that_stalls_or_swells_fails_alone():
    with closing(Worker(0, seconds=1)) as worker, pytest.raises(WorkerError, match="more than 1 s"):
        worker.call(time.sleep, 60)
    with closing(Worker(0, address_space=1 << 30)) as worker:
        with pytest.raises(WorkerError, match="MemoryError"):
            worker.call(bytes, 2 << 30)
        assert worker.call(len, "next") == 4
