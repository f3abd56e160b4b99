"""The man pages, the shell completion and the notices that an installation carries."""

import gzip
import os
import subprocess
import sys
from pathlib import Path

import pytest

from inkd.cli.app import COMMANDS
from tests.support.needs import ROOT, program


@pytest.fixture(scope="module")
def share(tmp_path_factory):
    folder = tmp_path_factory.mktemp("share")
    subprocess.run([sys.executable, ROOT / "packaging/manuals.py", folder], check=True)
    return folder


def test_every_command_has_a_man_page(share):
    def page(name):
        return gzip.decompress((share / f"man/man1/{name}.1.gz").read_bytes()).decode()

    for command in COMMANDS:
        assert f"inkd-cli-{command}(1)" in page("inkd-cli")
        assert ".SH DESCRIPTION" in page(f"inkd-cli-{command}")
    assert r"\-\-device" in page("inkd")
    assert r"\-\-region" in page("inkd-cli-watch-add")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("inkd --dev", "--device"), ("inkd-cli sea", "search"), ("inkd-cli --json watch add --reg", "--region")],
)
def test_bash_completes(share, typed, offered):
    name = typed.split()[0]
    script = f"""
        . {share}/bash-completion/completions/{name}
        COMP_WORDS=({typed}) COMP_CWORD={typed.count(" ")}
        _{name.replace("-", "_")}_completion {name}
        echo "${{COMPREPLY[@]}}"
    """
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    done = subprocess.run([program("bash"), "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == [offered]


def test_the_copyright_file_has_every_notice_in_full():
    text = subprocess.check_output([ROOT / "packaging/copyright"], text=True)
    notices = list(ROOT.glob("daemon/**/*-notice.txt"))
    assert notices and all(notice.read_text() in text for notice in notices)
