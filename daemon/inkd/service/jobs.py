"""What the workers are asked to do."""

from collections.abc import Mapping, Sequence

from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, read_page
from inkd.search import Entry, Hit, Query, TypedWatch, Wishes, index_page
from inkd.store import Annotation, Edits, NotebookSettings


def wishes_of(edits: Edits, settings: NotebookSettings) -> Wishes:
    fixes = [Fix(*fix) for fix in edits.fixes]
    return Wishes(fixes, edits.rejected, settings.marks, script=settings.script)


def wishes_of_annotation(annotation: Annotation) -> Wishes:
    return Wishes(marks=False, typed=annotation.text)


def ink_of(annotation: Annotation, unit: float) -> list[Stroke]:
    """In millimetres, as all ink is read and indexed."""
    return [stroke.scaled(unit) for stroke in annotation.strokes()]


def index_annotation(annotation: Annotation, unit: float, previous: Reading | None) -> Entry:
    return index_page(ink_of(annotation, unit), previous, wishes_of_annotation(annotation))


def watch(
    page: int,
    strokes: Sequence[Stroke],
    previous: Reading | None,
    wishes: Wishes,
    queries: Mapping[int, Query],
) -> tuple[Reading, list[tuple[int, Hit]]]:
    """The corrected page's reading, and every hit in it with its watch."""
    view = wishes.view(strokes)
    reading, shown = view.read(strokes, previous, wishes.fixes, wishes.script), view.strokes(strokes)
    return reading, [
        (number, view.with_ids(hit))
        for number, query in queries.items()
        for hit in TypedWatch(query).hits(page, reading, shown)
    ]


def load_models() -> None:
    """By reading a few zigzags, so that the first real word does not wait."""
    read_page([Stroke.of([x, x + 1, x + 2, x + 3], [3, 0, 3, 0]) for x in range(0, 16, 4)])
