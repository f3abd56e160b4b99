import stat
import subprocess

import msgpack
import pytest

from inkd.service.wire import MAX_REQUEST_BYTES
from tests.support.daemon import INKD, Refused, running_daemon

DASH = {"x": [1, 2], "y": [1, 2]}


@pytest.fixture(scope="module")
def daemon():
    with running_daemon() as running:
        yield running


@pytest.mark.parametrize(
    ("method", "parameters", "code", "message"),
    [
        ("dance", {}, "unknown_method", "'dance'"),
        ("status", {"verbose": 1}, "bad_parameter", "'verbose'"),
        ("page.add", {}, "bad_parameter", "missing parameter: strokes"),
        ("page.add", {"strokes": [DASH, {"x": [1], "y": [1, 2]}]}, "bad_parameter", "stroke 1: x has 1"),
        ("page.add", {"strokes": [{"x": [float("nan")], "y": [1]}]}, "bad_parameter", "NaN"),
        ("page.add", {"strokes": [{"x": [1, [2]], "y": [1, 2]}]}, "bad_parameter", "list of numbers"),
        ("page.add", {"strokes": [[]] * 600_000}, "too_large", "500,000 values"),
        ("page.add", {"strokes": [{"x": [0] * 2_000_001}]}, "too_large", "2,000,000 numbers"),
        ("page.get", {"page": True}, "bad_parameter", "page must be"),
        ("page.get", {"page": 99}, "not_found", "no page 99"),
        ("page.new", {"device": "wand"}, "not_found", "'wand'"),
        ("search", {"ink": [DASH], "notebook": "dairy"}, "not_found", "'dairy'"),
        ("search", {"ink": [DASH], "method": "magic"}, "bad_parameter", "magic"),
        ("search", {"ink": [DASH], "text": "a"}, "bad_parameter", "exactly one"),
        ("search", {"text": "счёт"}, "bad_parameter", "Latin"),
        ("watch.add", {"name": "w", "text": "счёт"}, "bad_parameter", "Latin"),
        ("watch.add", {"name": "w", "text": "a", "method": "square"}, "bad_parameter", "typed text"),
        ("word.correct", {"page": 1, "word": [], "text": "a"}, "bad_parameter", "at least one"),
        ("word.correct", {"page": 1, "word": [-1], "text": "a"}, "bad_parameter", "whole number"),
        ("word.correct", {"page": 1, "word": [0], "text": " "}, "bad_parameter", "empty"),
        ("word.revert", {"page": 999, "word": [0]}, "not_found", "no page"),
        ("scan.add", {"image": b"x"}, "bad_parameter", "not a PNG"),
        ("subscribe", {"topics": ["hits"]}, "bad_parameter", "'hits'"),
        ("watch.remove", {"watch": "w"}, "not_found", "'w'"),
    ],
)
def test_a_bad_request_is_explained_and_the_connection_lives(daemon, method, parameters, code, message):
    with pytest.raises(Refused, match=message) as refusal:
        daemon.call(method, **parameters)
    assert refusal.value.code == code
    assert daemon.call("status")["pages"] == 0


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"\xc1", "bad_request"),
        (b"\x91" * 5000, "bad_request"),
        (b'{"method": "status"}', "bad_request"),
        (b"\x94\x00\x01\xa2\xff\xfe\x90", "bad_request"),
        (msgpack.packb([0, 1, "status", [{1: 2}]]), "bad_request"),
        (msgpack.packb([0, 1, "scan.add", [{"image": bytes(MAX_REQUEST_BYTES + 500_000)}]]), "too_large"),
    ],
    ids=["reserved byte", "deep", "JSON", "not UTF-8", "number as key", "oversized"],
)
def test_bad_bytes_harm_nobody_else(daemon, data, code):
    connection = daemon.connect()
    connection.socket.sendall(data)
    with pytest.raises(Refused) as refusal:
        connection.reply()
    assert refusal.value.code == code
    assert daemon.call("status")["protocol"] == 1


def test_requests_may_come_in_any_pieces(daemon):
    connection = daemon.connect()
    for byte in msgpack.packb([0, 7, "sync", []]) + msgpack.packb([0, 8, "page.list", [{}]]):
        connection.socket.sendall(bytes([byte]))
    assert [connection.receive(), connection.receive()] == [[1, 7, None, {}], [1, 8, None, {"pages": []}]]


def test_the_socket_is_for_owner_and_group(daemon):
    assert stat.S_IMODE(daemon.socket.stat().st_mode) == 0o660


def test_a_second_daemon_takes_neither_data_nor_socket(daemon, tmp_path):
    for data, message in [(daemon.data, "already using"), (tmp_path, "is in use")]:
        command = [*INKD, "--device", "none", "--data", data, "--socket", daemon.socket]
        second = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert second.returncode == 2
        assert message in second.stderr
    assert daemon.connect().call("status")["protocol"] == 1
