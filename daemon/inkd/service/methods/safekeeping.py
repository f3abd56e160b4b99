"""Backup, restore and check. The daemon cannot reach its users' files, so the bytes go through the socket."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from inkd.service.pipeline import Pipeline
from inkd.store import DamageError, StoreError, explained


def begin_backup(pipeline: Pipeline) -> dict[str, Any]:
    pipeline.capture.drain()
    totals, pieces = pipeline.saver.backup()
    return {"transfer": pipeline.downloads.add(pieces), **totals}


def read_backup(pipeline: Pipeline, *, transfer: int) -> dict[str, Any]:
    with pipeline.downloads.using(transfer) as pieces:
        data = next(filter(None, pieces), b"")
    if not data:
        pipeline.downloads.end(transfer)
    return {"data": data}


def begin_restore(pipeline: Pipeline) -> dict[str, Any]:
    with explained("receive the backup"):
        return {"transfer": pipeline.uploads.add(tempfile.TemporaryFile(dir=pipeline.store.folder))}


def write_restore(pipeline: Pipeline, *, transfer: int, data: bytes) -> dict[str, Any]:
    with explained("receive the backup"), pipeline.uploads.using(transfer) as upload:
        upload.write(data)
    return {}


def finish_restore(pipeline: Pipeline, *, transfer: int) -> dict[str, Any]:
    with explained("receive the backup"), pipeline.uploads.take(transfer) as upload:
        aside = pipeline.restore(upload)
    return {**pipeline.library.totals(), "set_aside": str(aside)}


def check(pipeline: Pipeline) -> dict[str, Any]:
    problems: list[str | None] = []
    try:
        pipeline.store.check()
    except DamageError as error:
        with suppress(StoreError):
            pipeline.saver.flush()
        problems.append(pipeline.store.damage or pipeline.store.recovery or str(error))
    if fault := pipeline.index.check():
        problems.append(f"the search index was damaged, and is rebuilt from the ink: {fault}")
    pages = [*pipeline.library.pages(), *pipeline.library.pages(binned=True)]
    for document, page in {i.background.document: i.page for i in pages[::-1] if i.background}.items():
        if fault := pipeline.store.originals.fault(document):
            problems.append(f"{fault}; import the file behind page {page} again, or restore a backup")
    problems.append(pipeline.saver.problem)
    found = list(filter(None, problems))
    return {"ok": not found, "problems": found, **pipeline.library.totals()}


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "backup.begin": begin_backup,
    "backup.read": read_backup,
    "restore.begin": begin_restore,
    "restore.write": write_restore,
    "restore.finish": finish_restore,
    "check": check,
}
