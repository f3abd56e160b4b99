"""What one save takes to the disk."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from inkd.ink import Stroke
from inkd.store import Annotation, Edits, NotebookSettings, OpenStroke, PageInfo, Transaction


@dataclass(frozen=True)
class PageChange:
    info: PageInfo
    edits: Edits
    announce: range
    first: int = 0
    strokes: Sequence[Stroke] | None = None


@dataclass
class Changes:
    pages: list[PageChange] = field(default_factory=list)
    removed: set[int] = field(default_factory=set)
    routes: dict[str, int | None] = field(default_factory=dict)
    pen_notebooks: dict[str, str] | None = None
    receipts: dict[str, Any] = field(default_factory=dict)
    open_strokes: dict[str, OpenStroke | None] = field(default_factory=dict)
    notebook_settings: dict[str, NotebookSettings] = field(default_factory=dict)
    annotations: Sequence[Annotation] = ()

    def write(self, transaction: Transaction) -> None:
        for change in self.pages:
            transaction.put_page(change.info, change.announce.start)
            transaction.put_edits(change.info.page, change.edits)
            if change.strokes is not None:
                transaction.put_ink(change.info.page, change.first, change.strokes)
        transaction.put_annotations(self.annotations)
        for page in self.removed:
            transaction.remove_page(page)
        transaction.put_routes(self.routes)
        transaction.put_open_strokes(self.open_strokes)
        transaction.put_receipts(self.receipts)
        if self.pen_notebooks is not None:
            transaction.put_pen_notebooks(self.pen_notebooks)
        transaction.put_notebook_settings(self.notebook_settings)
