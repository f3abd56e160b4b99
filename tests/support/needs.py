"""What some tests need beyond the checkout, and what happens without it."""

import gzip
import json
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
REAL_DATA = Path(os.environ.get("INKD_REAL_DATA", ROOT.parent / "shared"))


def real_data(relative):
    """The path of third-party test data; skips the test where it is absent."""
    path = REAL_DATA / relative
    if not path.exists():
        pytest.skip(f"needs the real data file {relative}")
    return path


def real_records(relative):
    with gzip.open(real_data(relative), "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def missing(what):
    """A missing system package skips the test, except in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must have {what}")
    pytest.skip(f"needs {what}")


def program(name):
    return shutil.which(name) or missing(name)
