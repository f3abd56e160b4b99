"""Running the owner's command for each hit. Handwriting reaches it in the environment, never as code."""

import json
import os
import shlex
import shutil
import subprocess
import threading
from queue import SimpleQueue
from typing import IO, Any

import click

from inkd.cli.text import complain


class HitCommand:
    """One run at a time, in the order of the hits. They queue here, so a slow command loses none."""

    def __init__(self, line: str, socket: str | None, output: IO[str] | None) -> None:
        try:
            self._words = [os.path.expanduser(word) for word in shlex.split(line)]  # noqa: PTH111
        except ValueError as error:
            raise click.UsageError(f"--exec: {str(error).lower()}") from None
        if not self._words or not shutil.which(self._words[0]):
            raise click.UsageError(f"--exec: {line!r} does not start with a program that can be run")
        self._environment = {**os.environ, **({"INKD_SOCKET": socket} if socket else {})}
        self._output = output
        self._hits: SimpleQueue[dict[str, Any] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run_all, daemon=True)
        self._thread.start()

    def add(self, hit: dict[str, Any]) -> None:
        self._hits.put(hit)

    def finish(self) -> None:
        self._hits.put(None)
        self._thread.join()

    def _run_all(self) -> None:
        for hit in iter(self._hits.get, None):
            fields = {f"INKD_{name.upper()}": _as_text(value) for name, value in hit.items()}
            environment = {**self._environment, **fields, "INKD_HIT": json.dumps(hit)}
            try:
                run = subprocess.run(
                    self._words, env=environment, stdin=subprocess.DEVNULL, stdout=self._output
                )
            except OSError as error:
                complain(f"cannot run {self._words[0]}: {error.strerror}")
            else:
                if run.returncode:
                    complain(f"{self._words[0]} exited with {run.returncode} on hit {hit['seq']}")


def _as_text(value: object) -> str:
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}")
