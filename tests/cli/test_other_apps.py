import json
import os
import shlex
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from inkd.demo.handwriting import write_page
from tests.support.needs import ROOT, missing, program

TRICKY = "$(touch oops); `touch oops` '\" \x1b[2J"


def ink(text):
    return [stroke.to_wire() for stroke in write_page(text, seed=1).strokes]


def write(daemon, text):
    page = daemon.call("page.add", strokes=[])["page"]
    daemon.call("page.append", page=page, strokes=ink(text))
    daemon.call("sync")
    return page


@contextmanager
def running(daemon, *command):
    environment = {**os.environ, "INKD_SOCKET": str(daemon.socket)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as child:
        try:
            yield child
        finally:
            child.kill()


def wait_until(condition):
    while not condition():
        time.sleep(0.02)


def test_a_command_gets_each_hit_in_its_environment_and_may_fail(cli, daemon, tmp_path):
    daemon.call("watch.add", name=TRICKY, text="harbour")
    pages = [write(daemon, "by the harbour") for _ in range(2)]
    script = "import json, os, sys; print(json.dumps([sys.argv[1], dict(os.environ)])); sys.exit(3)"
    child = cli.spawn(
        "subscribe", "--since", 0, "--exec", shlex.join([sys.executable, "-c", script, "$HOME"])
    )
    for page in pages:
        printed = json.loads(child.stdout.readline())
        argument, environment = json.loads(child.stderr.readline())
        assert "exited with 3" in child.stderr.readline()
        assert (argument, environment["INKD_NAME"], environment["INKD_PAGE"]) == ("$HOME", TRICKY, str(page))
        assert {"topic": "hit", **json.loads(environment["INKD_HIT"])} == printed
    assert not (tmp_path / "oops").exists()


@pytest.mark.parametrize("line", ["no-such-program", "", "echo 'open"])
def test_a_command_that_cannot_run_is_refused_at_once(cli, line):
    assert "--exec" in cli("subscribe", "--exec", line, status=2).err


def test_the_python_example_keeps_a_markdown_folder(daemon, tmp_path):
    command = sys.executable, ROOT / "examples/markdown_folder.py", tmp_path
    with running(daemon, *command):
        wait_until((tmp_path / ".seq").exists)
        page = write(daemon, "send the invoice")
        file = tmp_path / f"page-{page}.md"
        wait_until(lambda: file.exists() and "send the invoice" in file.read_text())
        daemon.call("page.rename", page=page, title="<b>*Post*")
        wait_until(lambda: "Post" in file.read_text())
        assert file.read_text() == "# \\<b\\>\\*Post\\*\n\nsend the invoice\n"
    daemon.call("page.delete", page=page)
    with running(daemon, *command):
        wait_until(lambda: not file.exists())


def test_the_ruby_example_prints_hits(daemon):
    if subprocess.run([program("ruby"), "-e", "require 'msgpack'"], capture_output=True).returncode:
        missing("Ruby's msgpack gem")
    with running(daemon, "ruby", ROOT / "examples/print_hits.rb", daemon.socket, "lunch") as child:
        assert child.stdout.readline() == "watching for lunch\n"
        page = write(daemon, "lunch at noon")
        assert child.stdout.readline() == f'page {page}: "lunch at noon"\n'
