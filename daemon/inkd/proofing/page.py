"""The steps from a page's strokes to its corrected view."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from inkd.ink import Stroke
from inkd.layout import Line, analyse
from inkd.proofing.edit import DELETES, Edit
from inkd.proofing.reader import read
from inkd.proofing.reflow import corrected
from inkd.proofing.result import Correction, Proof
from inkd.proofing.sheet import Sheet

# Raise it with any change to the shapes or the rules, so that old pages are proofread again.
VERSION = 2
# With no more strokes than this, a page is too bare for text to be told from drawing.
_BARE = 6


def proofread(strokes: Sequence[Stroke], rejected: Collection[int] = ()) -> Proof:
    """A correction is left undone if any stroke of its mark is `rejected`."""
    unchanged = Proof([], frozenset(), frozenset(), list(enumerate(strokes)))
    if len(strokes) < 2:
        return unchanged
    sheet, refused, ignored = Sheet(strokes), set(rejected), set[int]()
    while edits := read(sheet, refused, ignored):
        if firsts := {edit.mark[0] for edit in edits if refused.intersection(edit.mark)} - refused:
            refused |= firsts
            continue
        standing = [edit for edit in edits if edit.mark[0] not in refused]
        undone = {edit.undoes.mark[0] for edit in standing if edit.undoes}
        lines = _lines(strokes, edits)
        if on_drawings := {edit.mark[0] for edit in edits if not _is_on_text(sheet, edit, edits, lines)}:
            ignored |= on_drawings
            continue
        # What is left of an undone correction is a mark that deletes nothing.
        applied = [
            replace(edit, action="delete", parts=[], others=[]) if edit.mark[0] in undone else edit
            for edit in standing
        ]
        view = corrected(sheet, lines, applied) if applied else unchanged.view
        marks = frozenset(n for edit in standing for n in edit.mark)
        deleted = frozenset(range(len(strokes))) - marks - {n for n, _ in view}
        return Proof([_described(edit, edit.mark[0] in refused) for edit in edits], marks, deleted, view)
    return unchanged


def _lines(strokes: Sequence[Stroke], edits: list[Edit]) -> list[Line]:
    """The page's lines as they were before any correction."""
    added = {n for edit in edits for n in edit.mark + edit.written}
    ids = [n for n in range(len(strokes)) if n not in added]
    found = analyse([strokes[n] for n in ids], classify=len(ids) > _BARE).lines
    return [replace(line, strokes=tuple(ids[n] for n in line.strokes), words=[]) for line in found]


def _is_on_text(sheet: Sheet, edit: Edit, edits: list[Edit], lines: list[Line]) -> bool:
    text = {n for line in lines for n in line.strokes} | {n for other in edits for n in other.written}
    if edit.action == "move" and edit.band.seed not in text:
        return False
    aimed_at = list({*edit.targets, edit.band.seed})
    length = sheet.traces.length
    return bool(
        edit.undoes or length[[n for n in aimed_at if n in text]].sum() > 0.7 * length[aimed_at].sum()
    )


def _described(edit: Edit, rejected: bool) -> Correction:
    action = "replace" if edit.action in DELETES and edit.written else edit.action
    return Correction(action, tuple(edit.mark), edit.targets, rejected, tuple(edit.written))
