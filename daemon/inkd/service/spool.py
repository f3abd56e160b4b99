"""The pages of one import. Their ink waits on disk until the last has arrived."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from inkd.store import Annotation, Edits, NotebookSettings, PageInfo


class SpooledPage(NamedTuple):
    """Its `info` and `annotations` have no page id yet."""

    info: PageInfo
    edits: Edits
    annotations: Sequence[Annotation]
    settings: NotebookSettings
    fingerprint: str
    first_point: complex | None


class Spool:
    def __init__(self, folder: Path, again: bool) -> None:
        self.again = again
        """Whether to add pages that are already in the library."""
        self.pages: list[SpooledPage] = []
        self._ends = [0]
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115

    def add(self, page: SpooledPage, ink: bytes) -> None:
        self._ends.append(self._ends[-1] + self._file.write(ink))
        self.pages.append(page)

    def ink(self, place: int) -> bytes:
        self._file.seek(self._ends[place])
        return self._file.read(self._ends[place + 1] - self._ends[place])

    def close(self) -> None:
        self._file.close()
