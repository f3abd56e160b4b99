"""The package as users get it: installed away from the checkout, with its own compiled kernel."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support import daemon as daemons
from tests.support.needs import ROOT, program

OFFLINE = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def wheel(source):
    """Built from the source archive, which must therefore be complete."""
    run(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_sdist('dist')", cwd=source)
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, *source.glob("dist/*.tar.gz"))
    return next(Path.cwd().glob("inkd-*.whl"))


def git_url(source):
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree without what a build has left in it."""
    leftovers = shutil.ignore_patterns(".*", "build", "dist", "out", "*.egg-info", "*.so", "__pycache__")
    shutil.copytree(ROOT, tmp_path / "source", ignore=leftovers)
    shutil.copy(ROOT / ".gitignore", tmp_path / "source")
    return tmp_path / "source"


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    """The bin/ of a new environment that borrows our dependencies, but not our editable install."""
    prefix = tmp_path / "environment"
    venv.create(prefix, symlinks=True)
    (next(prefix.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    # The last -O wins, and optimising is most of the build's time.
    compiler = tmp_path / "cc"
    compiler.write_text(f'#!/bin/sh\nexec {program("cc")} "$@" -O0\n')
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", str(compiler))
    for name in [name for name in os.environ if name.startswith("GIT_") or name == "PYTHONPATH"]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)
    return prefix / "bin"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_installed_programs_import_ink_and_find_it(package, source, scripts, monkeypatch):
    run(scripts / "python", "-m", "pip", "install", "--ignore-installed", *OFFLINE, package(source))
    shipped = files(source / "daemon/inkd")
    shutil.rmtree(source)
    installed = run(scripts / "python", "-c", "import inkd._native as kernel; print(kernel.__file__)")
    assert Path(installed).is_relative_to(scripts.parent)
    assert shipped - files(Path(installed).parent) == set()

    zigzag = {"x": list(range(10, 30)), "y": [20, 25, 22, 27] * 5}
    Path("word.jsonl").write_text(json.dumps({"strokes": [zigzag]}))
    monkeypatch.setattr(daemons, "INKD", [scripts / "inkd"])
    with daemons.running_daemon() as daemon:
        cli = [scripts / "inkd-cli", "--socket", daemon.socket, "--json"]
        (page,) = json.loads(run(*cli, "import", "word.jsonl"))["pages"]
        best = json.loads(run(*cli, "search", "--ink", "word.jsonl", "--threshold", "0"))["hits"][0]
    assert (best["page"], best["strokes"]) == (page["page"], [0])
