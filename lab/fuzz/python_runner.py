"""Runs one target under atheris, in a child process. It goes on after a fault, and keeps one of each."""

import logging
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import ExitStack
from pathlib import Path
from random import Random

import atheris

from lab.fuzz.target import Target

_SECONDS_AN_INPUT = 3
_HANG_SECONDS = 120
_MEMORY = 2 << 30
_LEAST_ROOM = 8192


class TooSlow(BaseException):
    """Not an Exception, so that no handler in the parser takes it."""


def fuzz(target: Target, folder: Path, seconds: int) -> bool:
    if not (child := os.fork()):
        _Campaign(target, folder, seconds).run()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status not in (0, _Campaign.FOUND_FAULTS):
        print(f"ended with status {status}; see {folder / 'log'}", flush=True)
    return not status


def replay(target: Target, path: Path) -> None:
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as scratch, target.open(Path(scratch)) as parse:
        parse(path.read_bytes())


class _Campaign(logging.Handler):
    """An error that is only logged is a fault too, and so is a warning from NumPy."""

    FOUND_FAULTS = 3

    def __init__(self, target: Target, folder: Path, seconds: int) -> None:
        super().__init__(logging.ERROR)
        self._target, self._folder, self._seconds = target, folder, seconds
        self._faults: dict[str, str] = {}
        self._runs = self._refused = 0
        self._input = b""
        self._stack = ExitStack()

    def run(self) -> None:
        os.dup2(os.open(self._folder / "log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
        self._seeds = seeds = list(self._target.seeds())
        for number, seed in enumerate(seeds):
            (self._folder / "corpus" / f"seed-{number}").write_bytes(seed)
        scratch = Path(self._stack.enter_context(tempfile.TemporaryDirectory()))
        self._parse = self._stack.enter_context(self._target.open(scratch))

        logging.getLogger().addHandler(self)
        warnings.simplefilter("error", RuntimeWarning)
        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
        signal.signal(signal.SIGVTALRM, _interrupt)
        self._end = time.process_time() + self._seconds
        options = [
            f"-max_len={_LEAST_ROOM + max(map(len, seeds))}",
            f"-timeout={_HANG_SECONDS}",
            f"-artifact_prefix={self._folder}/",
        ]
        atheris.Setup(
            [sys.argv[0], str(self._folder / "corpus"), *options], self._try, custom_mutator=self._mutate
        )
        atheris.Fuzz()

    def emit(self, record: logging.LogRecord) -> None:
        logged = record.exc_info and record.exc_info[1]
        self._keep(logged or RuntimeError(record.getMessage()))

    def _mutate(self, data: bytes, room: int, seed: int) -> bytes:
        random = Random(seed)
        if not self._target.mutate or random.random() < 0.25:
            return bytes(atheris.Mutate(data, room))
        # The corpus fills with ways of being refused, and those lead no deeper.
        if random.random() < 0.7:
            data = random.choice(self._seeds)
        for _ in range(random.choice([1, 1, 2, 3])):
            data = self._target.mutate(data, random)
        return data[:room]

    def _try(self, data: bytes) -> None:
        if time.process_time() > self._end:
            self._finish()
        self._input, self._runs = data, self._runs + 1
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_AN_INPUT)
            self._parse(data)
        except self._target.refusals:
            self._refused += 1
        except (Exception, TooSlow) as error:
            self._keep(error)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def _keep(self, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "/daemon/inkd/" in frame.filename] or frames
        place = f"{Path(ours[-1].filename).stem}-{ours[-1].lineno}" if ours else "log"
        if (name := f"{type(error).__name__}-{place}") not in self._faults:
            self._faults[name] = ascii(str(error))[:120]
            (self._folder / name).write_bytes(self._input)
            traceback.print_exception(error)

    def _finish(self) -> None:
        self._stack.close()
        print(f"{self._runs:>10,} inputs, {self._refused:>9,} refused, {len(self._faults)} faults")
        for name, message in self._faults.items():
            print(f"    {self._folder / name}: {message}")
        sys.stdout.flush()
        os._exit(self.FOUND_FAULTS if self._faults else 0)  # libFuzzer never returns.


def _interrupt(*_: object) -> None:
    raise TooSlow(f"over {_SECONDS_AN_INPUT} s")
