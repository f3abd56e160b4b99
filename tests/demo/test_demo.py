import os
import subprocess
import sys
import tempfile
from pathlib import Path

from inkd.client import Client
from inkd.demo.library import furnish
from tests.support.daemon import running_daemon


def test_the_demo_finds_its_words_and_leaves_nothing_behind():
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "TMPDIR": folder, "PYTHONIOENCODING": "utf-8"}
        demo = subprocess.run(
            [sys.executable, "-m", "inkd.demo"], env=environment, capture_output=True, text=True
        )
        assert not list(Path(folder).iterdir())
    assert demo.returncode == 0, demo.stderr
    assert "simulated" in demo.stdout
    assert "on 3 pages: 2 live hits, 2 hits by ink and 1 by typing" in demo.stdout
    assert "http://127.0.0.1:" in demo.stdout


def test_the_library_to_explore_has_corrections_and_annotations():
    with running_daemon() as daemon, Client(daemon.socket) as client:
        furnish(client, [])
        pages = {page["title"]: page["page"] for page in client.pages()}
        assert len(client.page(pages["Proofreading marks"])["corrections"]) == 5
        assert [hit["page"] for hit in client.search(text="agreed")] == [pages["Estimate"]]
