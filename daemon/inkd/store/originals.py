"""Images and PDFs as they were given. Each is a file named by its SHA-256, and none is ever removed."""

import hashlib
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from inkd.store.database import explained
from inkd.store.swap import sync

DOCUMENTS = "documents"
DRAFT = ".document-"


class Originals:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, name: str) -> Path:
        return self._folder / DOCUMENTS / name

    @contextmanager
    def draft(self, source: IO[bytes], extension: str) -> Iterator[Path]:
        """A copy under its final name, which is gone after the block unless it is kept."""
        with (
            explained("save the document"),
            tempfile.TemporaryDirectory(prefix=DRAFT, dir=self._folder) as folder,
        ):
            copy = Path(folder, "copy")
            with copy.open("wb") as file:
                shutil.copyfileobj(source, file)
            yield copy.rename(copy.with_name(f"{_digest(copy)}.{extension}"))

    def keep(self, draft: Path) -> None:
        """On disk when it returns. It takes the place of a copy that is lost or damaged."""
        if self.fault(draft.name):
            target = self.path(draft.name)
            target.parent.mkdir(mode=0o700, exist_ok=True)
            sync(draft)
            draft.rename(target)
            sync(target.parent)
            sync(self._folder)

    def fault(self, name: str) -> str | None:
        path = self.path(name)
        try:
            return None if _digest(path) == path.stem else f"{path} is damaged"
        except OSError as error:
            return f"{path} cannot be read: {error.strerror}"

    def clear_drafts(self) -> None:
        """Those that a crash left behind."""
        for folder in self._folder.glob(f"{DRAFT}*"):
            shutil.rmtree(folder, ignore_errors=True)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
