"""Trains or evaluates a collection's model: one job at a time, in a process of its own."""

import logging
import secrets
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from inkd.service.errors import Code, RequestError, quoted
from inkd.service.library import Library
from inkd.service.scans import NICENESS, jobs, require_extra, texts
from inkd.service.scans.analyst import Analyst
from inkd.service.worker import Abandoned, Worker, WorkerError, cause_of
from inkd.store import StoreError
from inkd.store.models import Models

log = logging.getLogger(__name__)


class _Job:
    def __init__(self, notebook: str, work: Callable[["_Job"], dict[str, Any]]) -> None:
        self.number = secrets.randbits(48)
        self.status: dict[str, Any] = {"job": self.number, "notebook": notebook, "state": "running"}
        self.report(0, 0, "Starting")
        self.worker = Worker(NICENESS)
        self.thread = threading.Thread(target=self._run, args=[work], name="trainer", daemon=True)

    def report(self, done: int, total: int, stage: str) -> None:
        self.status = {**self.status, "stage": stage, "done": done, "total": total}

    def _run(self, work: Callable[["_Job"], dict[str, Any]]) -> None:
        outcome: dict[str, Any]
        try:
            outcome = {"state": "done", "result": work(self)}
        except Abandoned:
            outcome = {"state": "cancelled"}
        except (WorkerError, StoreError) as error:
            log.error("learning failed: %s", error)
            cause = cause_of(error).split("Error: ", 1)[-1] if isinstance(error, WorkerError) else str(error)
            outcome = {"state": "failed", "error": cause}
        self.status = self.status | outcome


class Trainer:
    def __init__(self, library: Library, models: Models, analyst: Analyst) -> None:
        self._library, self._models, self._analyst = library, models, analyst
        self._lock = threading.Lock()
        self._job: _Job | None = None

    def train(self, notebook: str) -> int:
        corpus = self._corpus(notebook)

        def work(job: _Job) -> dict[str, Any]:
            model, summary = job.worker.follow(partial(jobs.train, corpus), job.report)
            self._models.put(notebook, model)
            self._analyst.schedule_all(notebook)
            return {"pages": len(corpus), **summary}

        return self._begin(_Job(notebook, work))

    def evaluate(self, notebook: str) -> int:
        corpus = self._corpus(notebook)

        def work(job: _Job) -> dict[str, Any]:
            return {"pages": len(corpus), **job.worker.follow(partial(jobs.evaluate, corpus), job.report)}

        return self._begin(_Job(notebook, work))

    def status(self, number: int) -> dict[str, Any]:
        return self._find(number).status

    def cancel(self, number: int) -> None:
        job = self._find(number)
        job.worker.abandon()
        job.thread.join()

    def stop(self) -> None:
        if self._job:
            self.cancel(self._job.number)

    def _find(self, number: int) -> _Job:
        if (job := self._job) is None or job.number != number:
            raise RequestError(Code.NOT_FOUND, f"there is no job {number}; a restart or a later job ends it")
        return job

    def _begin(self, job: _Job) -> int:
        with self._lock:
            if self._job and self._job.status["state"] == "running":
                other = quoted(self._job.status["notebook"])
                raise RequestError(Code.BUSY, f"inkd is still learning from {other}; wait for that to end")
            job.thread.start()
            self._job = job
        return job.number

    def _corpus(self, notebook: str) -> jobs.Corpus:
        require_extra()
        if notebook not in self._library.notebooks():
            raise RequestError(Code.NOT_FOUND, f"there is no notebook {quoted(notebook)}")
        corpus = []
        for info in self._library.pages(notebook):
            typed = self._library.edits(info.page).transcription()
            lines = list(map(texts.to_learn, typed.lines())) if typed and info.scan else []
            if any(line.text for line in lines):
                corpus.append((self._analyst.picture(info), lines))
        if not corpus:
            raise RequestError(
                Code.CONFLICT,
                f"no scan in {quoted(notebook)} is transcribed; type some in the web page, "
                "or use `inkd-cli scans load`",
            )
        return corpus
