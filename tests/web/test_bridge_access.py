"""Who is let in, and how the server starts and ends."""

import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from inkd.service.config import ConfigError, read_config
from inkd.web import Address, WebError, parse_address
from inkd.web.address import hosts_to_link, leads_here
from inkd.web.secret import load_token
from tests.support.daemon import INKD, running_daemon
from tests.support.http import Visitor

HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}
PATHS = ["/static/index.html", "/events?topics=page", "/pages/1/thumbnail", "/export?format=svg", "/nothing"]


def test_the_link_becomes_a_cookie_and_leaves_the_address_bar(visitor, link):
    assert link.startswith("http://127.0.0.1:")
    assert (visitor.welcome.status, visitor.welcome.headers["Location"]) == (303, "/")
    assert {"HttpOnly", "SameSite=Lax"} <= set(visitor.welcome.headers["Set-Cookie"].split("; "))
    page = visitor.get("/")
    assert (page.status, page.headers.get_content_type()) == (200, "text/html")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("cookie", [None, "inkd-{}=", "inkd-{}=wrong", "inkd-{}=é"])
def test_nothing_is_served_without_the_token(visitor, cookie):
    visitor.cookie = cookie and cookie.format(visitor.port)
    replies = [visitor.get(path, **HANDSHAKE) for path in PATHS]
    replies += [visitor.post("/import"), visitor.post(f"/api/status?token={visitor.token}")]
    assert {(reply.status, reply.json["code"]) for reply in replies} == {(401, "unauthorized")}
    for path, words in (("/", b"private"), ("/?token=%C3%A9", b"out of date")):
        page = visitor.get(path)
        assert (page.status, page.headers["Set-Cookie"]) == (401, None)
        assert words in page.body and b"inkd-cli web" in page.body


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "notes.example"},
        {"Host": "127.0.0.1.example"},
        {"Host": "notes.example@127.0.0.1"},
        {"Host": "127.0.0.1:port"},
        {"Host": ""},
        {"Origin": "http://notes.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_sites_are_refused_even_with_the_cookie(visitor, headers):
    assert visitor.post("/api/status", **headers).status == 403
    assert visitor.get("/events?topics=page", **HANDSHAKE, **headers).status == 403


def test_the_own_page_is_let_in_and_others_may_link_to_it(visitor):
    for host in (visitor.host, f"localhost:{visitor.port}"):
        assert (
            visitor.get("/events?topics=page", Host=host, Origin=f"http://{host}", **HANDSHAKE).status == 101
        )
    assert visitor.get("/", Sec_Fetch_Site="cross-site").status == 200


def test_only_the_static_folder_is_served_and_scripts_cannot_read_the_token(visitor):
    for path in ("/static/../app.py", "/static/%2e%2e/app.py", "/static/..%2fapp.py", "/static/"):
        assert visitor.get(path).status in (403, 404)
    assert visitor.post("/api/web.link").status == 403


def test_on_a_network_the_machines_own_names_lead_here(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Pi")
    ours = ["pi", "PI.local", "pi.local.", "pi.lan", "192.168.1.20", "fe80::1"]
    assert all(leads_here(name, "0.0.0.0", "0.0.0.0") for name in ours)
    assert not any(leads_here(name, "127.0.0.1", "127.0.0.1") for name in ours)
    assert not any(leads_here(name, "0.0.0.0", "0.0.0.0") for name in ("pi.example", "other.local", ""))
    assert leads_here("notes.example", "notes.example", "192.168.1.20")
    linked = hosts_to_link("0.0.0.0", "0.0.0.0")
    assert "pi.local" in linked and all(leads_here(name, "0.0.0.0", "0.0.0.0") for name in linked)


def test_addresses(tmp_path):
    assert parse_address("80") == parse_address("localhost:80") == Address("127.0.0.1", 80)
    assert str(parse_address("[::]:80")) == "[::]:80"
    for text in ("", "pi", ":80", "70000", "-1", "http://pi:80"):
        with pytest.raises(WebError, match="PORT or HOST:PORT"):
            parse_address(text)
    file = tmp_path / "inkd.toml"
    for text, address in (("80", ("127.0.0.1", 80)), ('"0.0.0.0:80"', ("0.0.0.0", 80))):
        file.write_text(f"web = {text}")
        assert read_config(file).web == address
    file.write_text("\nweb = true")
    with pytest.raises(ConfigError, match="line 2: web must be a port"):
        read_config(file)


def test_a_damaged_or_exposed_token_is_replaced(tmp_path):
    file, first = tmp_path / "web-token", load_token(tmp_path)
    assert (load_token(tmp_path), file.stat().st_mode & 0o777) == (first, 0o600)
    file.chmod(0o644)
    assert load_token(tmp_path) != first
    file.write_text("")
    assert len(load_token(tmp_path)) == 32


def test_a_busy_port_is_named(visitor, tmp_path):
    options = ["--data", "data", "--socket", "socket", "--device", "none", "--web", str(visitor.port)]
    second = subprocess.run([*INKD, *options], cwd=tmp_path, capture_output=True, text=True)
    assert second.returncode == 2
    assert f"{visitor.host}: another program has that port" in second.stderr


def test_the_daemon_itself_never_loads_aiohttp():
    code = "import sys, inkd.service.main; sys.exit('aiohttp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def bridge_of(daemon):
    lists = Path(f"/proc/{daemon.process.pid}/task").glob("*/children")
    children = [pid for each in lists for pid in each.read_text().split()]
    return next(int(pid) for pid in children if b"inkd.web" in Path(f"/proc/{pid}/cmdline").read_bytes())


def test_links_outlive_crashes_but_not_a_renewal():
    with running_daemon("--web", "0") as daemon:
        visitor = Visitor(daemon.call("web.link")["link"])
        assert visitor.token in daemon.log.read_text()
        os.kill(bridge_of(daemon), signal.SIGKILL)
        assert visitor.call("status")["pages"] == 0

        daemon.kill()
        with pytest.raises(ConnectionError):  # The bridge follows the daemon, and frees the port.
            for _ in range(600):
                socket.create_connection(("127.0.0.1", visitor.port)).close()
                time.sleep(0.05)
        daemon.start()
        again = Visitor(daemon.call("web.link")["link"])
        assert again.token == visitor.token

        command = [sys.executable, "-m", "inkd.cli", "--socket", daemon.socket, "web", "--renew"]
        renewed = Visitor(subprocess.check_output(command, text=True).strip())
        assert (again.post("/api/status").status, renewed.post("/api/status").status) == (401, 200)


def test_a_malformed_request_stays_out_of_the_log(daemon, visitor):
    before = daemon.log.read_text()
    with socket.create_connection(("127.0.0.1", visitor.port)) as connection:
        connection.sendall(f"GET /?token={visitor.token}é HTTP/1.1\r\nHost: {visitor.host}\r\n\r\n".encode())
        assert b" 400 " in connection.recv(100)
    assert daemon.log.read_text() == before
