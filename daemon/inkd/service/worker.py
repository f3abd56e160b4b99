"""A process that derives pages' data from their ink, away from the capture's interpreter lock."""

import os
import pickle
import resource
import select
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any, ParamSpec, TypeVar

PAGE_SECONDS = 120
_IDLE_SECONDS = 20

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class WorkerError(Exception):
    """A page could not be processed."""


class Abandoned(WorkerError):
    """Nothing is wrong with the page."""


def cause_of(error: WorkerError) -> str:
    """The last line of the job's traceback."""
    return str(error).strip().splitlines()[-1]


class Worker:
    """Started on first use, and again after a crash. One thread at a time."""

    def __init__(self, niceness: int, seconds: int | None = None, address_space: int = 0) -> None:
        """A job may take `seconds`, and the process `address_space` bytes."""
        self._limits = [str(niceness), str(address_space)]
        self._seconds = seconds
        self._abandoned = False
        self._process: subprocess.Popen[bytes] | None = None

    def call(
        self, job: Callable[_Arguments, _Result], *arguments: _Arguments.args, **named: _Arguments.kwargs
    ) -> _Result:
        result: _Result
        # The second try tells a page that kills the worker from a worker that had died before.
        for _ in range(2):
            self._refuse_if_abandoned()
            try:
                failure, result = self._exchange(partial(job, *arguments, **named))
            except TimeoutError:
                self.close()
                raise WorkerError(f"it took more than {self._seconds or PAGE_SECONDS} s") from None
            except (OSError, EOFError, pickle.UnpicklingError):
                self.close()
                continue
            if failure:
                raise WorkerError(failure)
            return result
        raise WorkerError("the worker process crashed")

    def follow(
        self, job: Callable[[Callable[..., None]], _Result], on_report: Callable[..., None]
    ) -> _Result:
        """For a long job, which is tried once and has no time limit. Its argument calls `on_report` here."""
        try:
            answers = self._send(job, reports=True)
            while isinstance(answer := pickle.load(answers), list):
                on_report(*answer)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._refuse_if_abandoned()
            raise WorkerError("the worker process crashed, perhaps for lack of memory") from None
        finally:
            self.close()
        result: _Result
        failure, result = answer
        if failure:
            raise WorkerError(failure)
        return result

    def abandon(self) -> None:
        """From any thread: the job under way fails at once, and so do all later ones."""
        self._abandoned = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(BrokenPipeError), process:
                process.kill()
            process.wait()

    def _refuse_if_abandoned(self) -> None:
        if self._abandoned:
            raise Abandoned("inkd is stopping")

    def _exchange(self, job: Callable[[], object]) -> Any:
        answers = self._send(job, reports=False)
        answer = select.poll()
        answer.register(answers, select.POLLIN)
        if not answer.poll((self._seconds or PAGE_SECONDS) * 1000):
            raise TimeoutError
        return pickle.load(answers)

    def _send(self, job: Callable[..., object], reports: bool) -> IO[bytes]:
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *self._limits],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            process_group=0,  # Ctrl-C is for the daemon to handle.
        )
        self._refuse_if_abandoned()
        assert process.stdin and process.stdout
        pickle.dump((job, reports), process.stdin, pickle.HIGHEST_PROTOCOL)
        process.stdin.flush()
        return process.stdout


class RestingWorker:
    """Ends its process after a failure, and when it has had no work for a while. For any thread."""

    def __init__(self, worker: Worker, idle_seconds: float = _IDLE_SECONDS) -> None:
        self._worker, self._idle_seconds = worker, idle_seconds
        self._lock = threading.Lock()
        self._idle: threading.Timer | None = None

    def call(self, job: Callable[[], _Result]) -> _Result:
        with self._lock:
            if self._idle:
                self._idle.cancel()
            try:
                return self._worker.call(job)
            except WorkerError:
                self._worker.close()
                raise
            finally:
                self._idle = threading.Timer(self._idle_seconds, self._rest)
                self._idle.daemon = True
                self._idle.start()

    def abandon(self) -> None:
        self._worker.abandon()

    def close(self) -> None:
        self.abandon()
        self._rest()

    def _rest(self) -> None:
        with self._lock:
            self._worker.close()


def _serve() -> None:
    """Answer until the pipes close, which they do however the daemon ends."""
    niceness, address_space = map(int, sys.argv[1:])
    os.nice(niceness)
    if address_space:
        with suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))
        with suppress(OSError):  # If memory runs out first, the kernel should end this and not the daemon.
            Path("/proc/self/oom_score_adj").write_text("1000")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A library that prints must not garble the answers.

    def send(message: object) -> None:
        pickle.dump(message, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()

    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), answers:
        while True:
            job, reports = pickle.load(sys.stdin.buffer)
            answer: tuple[str | None, Any]
            try:
                answer = None, job(lambda *news: send(list(news))) if reports else job()
            except Exception:
                answer = traceback.format_exc(), None
            send(answer)


if __name__ == "__main__":
    _serve()
