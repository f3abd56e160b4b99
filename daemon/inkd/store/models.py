"""The models that read each notebook's scans. They take long to train, so backups carry them."""

import hashlib
import tempfile
from pathlib import Path

from inkd.store.database import explained
from inkd.store.originals import DRAFT
from inkd.store.swap import sync


class Models:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, notebook: str) -> Path:
        return self._folder / "models" / f"{hashlib.sha256(notebook.encode()).hexdigest()[:32]}.model"

    def stamp(self, notebook: str) -> str | None:
        """Differs whenever the model does. None if there is none."""
        try:
            found = self.path(notebook).stat()
        except OSError:
            return None
        return f"{found.st_size} {found.st_mtime_ns}"

    def put(self, notebook: str, model: bytes) -> None:
        """The earlier one stays until this one is whole and on disk."""
        target = self.path(notebook)
        with (
            explained("save the model"),
            tempfile.TemporaryDirectory(prefix=DRAFT, dir=self._folder) as folder,
        ):
            draft = Path(folder, target.name)
            draft.write_bytes(model)
            sync(draft)
            target.parent.mkdir(mode=0o700, exist_ok=True)
            draft.rename(target)
            sync(target.parent)
            sync(self._folder)
