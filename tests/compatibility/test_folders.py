"""Each release's data folder and backup, made by write_folder.py, open whole."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.compatibility.contents import contents
from tests.support.daemon import running_daemon

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/contents.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def assert_whole(daemon, release, *, has_model):
    call = daemon.call
    call("sync")
    expected = json.loads((release / "contents.json").read_bytes())
    assert contents(call) == expected
    assert call("check")["problems"] == [] and call("status")["recovery"] is None

    def pages_with(text, **options):
        return sorted({hit["page"] for hit in call("search", text=text, **options)["hits"]})

    assert pages_with("invoice") == [1, 3, 4]
    assert pages_with("garden", notebook="work") == [4]  # Struck out on both, but there the mark is rejected.
    assert pages_with("garden", notebook="work", deleted=True) == [3, 4]
    assert pages_with("Åsa") == [5]
    assert pages_with("rubbish") == []
    assert pages_with("deposit") == pages_with("window") == [7]
    assert pages_with("garden", notebook="diary") == ([8, 9, 10] if has_model else [8, 9])
    assert call("page.background", page=7)["image"]
    assert call("page.add", strokes=[])["page"] == 11


def test_there_is_a_release_to_open():
    assert RELEASES


@each_release
def test_the_folder_opens_whole(release, tmp_path):
    with running_daemon(data=shutil.copytree(release / "data", tmp_path / "data")) as daemon:
        assert_whole(daemon, release, has_model=True)
        [hit] = daemon.subscriber("hit", since=0).wait_for("hit")
        assert (hit["name"], hit["page"]) == ("typed", 1)


@each_release
def test_the_backup_restores_whole(release):
    with running_daemon() as daemon:
        restore = ["--socket", daemon.socket, "restore", release / "backup.zip"]
        subprocess.run([sys.executable, "-m", "inkd.cli", *restore], check=True)
        assert_whole(daemon, release, has_model=False)
