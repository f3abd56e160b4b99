"""Methods, events, pictures and files."""

import asyncio
import io
import socket
import zipfile
from urllib.parse import unquote

import aiohttp
import pytest
from PIL import Image

from inkd.web.files import MAX_UPLOAD_BYTES, file_name
from inkd.web.relay import MAX_JSON_BYTES

STROKE = {"x": [10, 20, 30], "y": [10, 15, 10]}


@pytest.fixture
def page(visitor):
    return visitor.call("page.add", strokes=[STROKE])["page"]


@pytest.mark.parametrize(
    ("method", "body", "status", "code"),
    [
        ("nothing", "{}", 404, "unknown_method"),
        ("page.get", '{"page": 99999}', 404, "not_found"),
        ("page.get", '{"page": 1' + "0" * 30 + "}", 400, "bad_parameter"),
        ("page.list", '{"notebook": "\\ud800"}', 400, "bad_parameter"),
        ("page.add", '{"strokes": [{"x": [NaN], "y": [1]}]}', 400, "bad_parameter"),
        ("status", "[]", 400, "bad_request"),
        ("status", b"\xff{", 400, "bad_request"),
        pytest.param("status", "[" * 100_000, 400, "bad_request", id="deep"),
        pytest.param("status", iter([b" " * MAX_JSON_BYTES, b"{}"]), 413, "too_large", id="chunked"),
    ],
)
def test_errors_have_a_status_and_a_code(visitor, method, body, status, code):
    reply = visitor.post(f"/api/{method}", body)
    assert (reply.status, reply.json["code"]) == (status, code)


def listen(visitor, query, topic, count, meanwhile=lambda: None):
    """The greeting, and the first `count` events of the topic."""

    async def talk():
        async with (
            aiohttp.ClientSession(headers={"Cookie": visitor.cookie}) as session,
            session.ws_connect(f"http://{visitor.host}/events?{query}") as feed,
        ):
            hello, events = await feed.receive_json(), []
            await asyncio.to_thread(meanwhile)
            while len(events) < count:
                events += [event for event in await feed.receive_json(timeout=60) if event["topic"] == topic]
            return hello, events

    return asyncio.run(talk())


def test_events_come_live_and_can_be_replayed(visitor, page):
    def write():
        visitor.call("page.append", page=page, strokes=[STROKE, STROKE])

    hello, events = listen(visitor, "topics=stroke,page", "stroke", 2, write)
    assert (hello["topic"], hello["gap"]) == ("hello", False)
    assert [(event["page"], event["id"]) for event in events] == [(page, 1), (page, 2)]
    assert listen(visitor, f"topics=stroke&since={hello['seq']}", "stroke", 2)[1] == events
    assert visitor.get("/events?topics=gossip").json["code"] == "bad_parameter"


def test_a_browser_that_reads_nothing_holds_up_nobody(visitor, daemon):
    with socket.socket() as stuck:
        stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        stuck.connect(("127.0.0.1", visitor.port))
        big = daemon.call("page.add", strokes=[{"x": [1 / 3] * 50_000, "y": [2 / 3] * 50_000}])["page"]
        body = f'{{"page": {big}}}'
        head = f"POST /api/page.get HTTP/1.1\r\nHost: {visitor.host}\r\nCookie: {visitor.cookie}\r\n"
        stuck.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode() * 8)
        assert stuck.recv(12) == b"HTTP/1.1 200"
        visitor.call("sync")
        _, events = listen(visitor, "topics=page", "page", 1, lambda: visitor.call("page.delete", page=big))
        assert events[0]["page"] == big


def test_a_thumbnail_lasts_as_long_as_its_revision(visitor, page):
    def thumbnail(revision):
        return visitor.get(f"/pages/{page}/thumbnail?revision={revision}")

    visitor.call("sync")
    first = thumbnail(visitor.call("page.get", page=page)["revision"])
    assert Image.open(io.BytesIO(first.body)).convert("L").getextrema()[0] < 200
    assert "max-age" in first.headers["Cache-Control"]
    visitor.call("page.append", page=page, strokes=[{"x": [10, 30], "y": [30, 12]}])
    assert thumbnail(visitor.call("page.get", page=page)["revision"]).body != first.body
    assert thumbnail("unknown").headers["Cache-Control"] == "no-store"
    assert [visitor.get(f"/pages/{each}/thumbnail").status for each in ("99999", "one")] == [404, 400]


def test_a_download_is_named_after_its_title_and_known_when_it_comes_back(visitor, page, daemon):
    visitor.call("page.rename", page=page, title='../Café "plans"')
    download = visitor.get(f"/export?format=inkml&page={page}")
    assert unquote(download.headers["Content-Disposition"]).endswith("''Café plans.inkml")
    report = visitor.post("/import?name=-a.inkml", download.body).json
    assert report["pages"] == [] and len(report["known"]) == 1
    assert not list((daemon.data / "web-scratch").iterdir())


def test_several_pictures_come_as_a_zip(visitor):
    for _ in range(2):
        visitor.call("page.add", strokes=[STROKE], notebook="--two")
    download = visitor.get("/export?format=png&notebook=--two&view=original")
    assert download.headers.get_filename() == "two.zip"
    assert len(zipfile.ZipFile(io.BytesIO(download.body)).namelist()) == 2
    wrong = ("format=doc", "format=svg&view=x", "format=svg&page=99999", "format=svg&notebook=none")
    assert [visitor.get(f"/export?{query}").status for query in wrong] == [400, 400, 404, 404]


def test_an_uploaded_image_becomes_a_background(visitor):
    file = io.BytesIO()
    Image.new("RGB", (400, 300), "red").save(file, "PNG")
    (page,) = visitor.post("/import?name=red.png&notebook=Scans", file.getvalue()).json["pages"]
    assert visitor.call("page.get", page=page)["notebook"] == "Scans"
    assert Image.open(io.BytesIO(visitor.get(f"/pages/{page}/background?width=200").body)).width < 400
    thumbnail = Image.open(io.BytesIO(visitor.get(f"/pages/{page}/thumbnail").body)).convert("RGB")
    red, green, _ = thumbnail.getpixel((thumbnail.width // 2, thumbnail.height // 2))
    assert red > 200 > green


def test_a_bad_upload_is_named(visitor):
    reply = visitor.post("/import?name=folder/notes.txt", b"no ink here")
    assert (reply.status, reply.json["message"][:10]) == (422, "notes.txt:")
    assert visitor.post("/import?name=big", Content_Length=str(MAX_UPLOAD_BYTES + 1)).status == 413


def test_any_text_makes_a_file_name():
    names = [file_name(text) for text in ("..", "-", "a\r\nb\u202e/c", "é" * 300)]
    assert names == ["untitled", "untitled", "a b c", "é" * 100]
