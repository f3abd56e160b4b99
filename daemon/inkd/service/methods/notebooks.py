"""Notebooks, and the owner's settings for each."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from inkd.scripts import script_of
from inkd.service.errors import Code, RequestError
from inkd.service.library import DEFAULT_NOTEBOOK
from inkd.service.pipeline import Pipeline
from inkd.store import NotebookSettings

_PAGES_SAMPLED = 8


def list_notebooks(pipeline: Pipeline) -> dict[str, Any]:
    pages = defaultdict(list)
    for info in pipeline.library.pages():
        pages[info.notebook].append(info.page)
    names = pipeline.library.notebooks() - {DEFAULT_NOTEBOOK} | pages.keys()
    return {"notebooks": [_summary(pipeline, name, pages[name]) for name in sorted(names)]}


def set_notebook(
    pipeline: Pipeline, *, notebook: str, marks: bool | None = None, script: str | None = None
) -> dict[str, Any]:
    given = {name: value for name, value in {"marks": marks, "script": script}.items() if value is not None}
    if not given:
        raise RequestError(Code.BAD_PARAMETER, "give marks, script or both")
    pipeline.library.set_notebook(notebook, **given)
    for info in pipeline.library.pages(notebook):
        pipeline.backlog.add_imported(info.page)
    pipeline.saver.flush()
    return {}


def _summary(pipeline: Pipeline, name: str, pages: Sequence[int]) -> dict[str, Any]:
    settings, usual = pipeline.library.settings(name)._asdict(), NotebookSettings()._asdict()
    summary = {"notebook": name, "pages": len(pages)} | {k: v for k, v in settings.items() if v != usual[k]}
    sample = pages[:: 1 + len(pages) // _PAGES_SAMPLED]
    if "script" not in summary and (found := script_of("".join(map(pipeline.processor.excerpt, sample)))):
        summary["detected"] = found
    return summary


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "notebook.list": list_notebooks,
    "notebook.set": set_notebook,
}
