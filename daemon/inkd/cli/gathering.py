"""Turns the arguments of `import` into files: folders are walked, and pipes are saved first."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

STANDARD_INPUT = "-"


class Candidate(NamedTuple):
    path: str
    named: bool
    """False for what lay in a folder, which may well hold other things than ink."""

    @property
    def label(self) -> str:
        return "standard input" if self.path == STANDARD_INPUT else self.path

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """A path that can be read more than once."""
        piped = self.path == STANDARD_INPUT
        if not piped and Path(self.path).is_file():
            yield Path(self.path)
            return
        with (
            sys.stdin.buffer if piped else Path(self.path).open("rb") as pipe,
            tempfile.NamedTemporaryFile(prefix="inkd-") as copy,
        ):
            shutil.copyfileobj(pipe, copy)
            copy.flush()
            yield Path(copy.name)


def gather(arguments: Sequence[str], on_error: Callable[[OSError], None]) -> Iterator[Candidate]:
    """Within a folder: in the order that people number files, without hidden ones."""
    for argument in arguments:
        if argument == STANDARD_INPUT or not os.path.isdir(argument):  # noqa: PTH112
            yield Candidate(argument, named=True)
            continue
        for folder, folders, files in os.walk(argument, onerror=on_error):
            folders[:] = _visible_in_order(folders)
            paths = (Path(folder, name) for name in _visible_in_order(files))
            yield from (Candidate(str(path), named=False) for path in paths if os.path.isfile(path))  # noqa: PTH113


def _visible_in_order(names: list[str]) -> list[str]:
    def padded(name: str) -> str:
        return re.sub(r"\d+", lambda number: number[0].zfill(20), name.casefold())

    return sorted((name for name in names if not name.startswith(".")), key=padded)
