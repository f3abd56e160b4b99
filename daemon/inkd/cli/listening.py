"""Hearing the pens' raw reports, for commands that wait for the owner to write."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from inkd.client import Client, InkdError

Listen = Callable[[float], dict[str, Any] | None]
"""Returns the next `raw` event, or None after so many seconds."""


@contextmanager
def listening(client: Client) -> Iterator[Listen]:
    heard: SimpleQueue[dict[str, Any] | InkdError] = SimpleQueue()

    def relay() -> None:
        try:
            for _, raw in events:
                heard.put(raw)
        except InkdError as error:
            heard.put(error)

    def listen(seconds: float) -> dict[str, Any] | None:
        try:
            raw = heard.get(timeout=max(seconds, 0))
        except Empty:
            return None
        if isinstance(raw, InkdError):
            raise raw
        return raw

    with client.subscribe("raw") as events:
        threading.Thread(target=relay, daemon=True).start()
        yield listen
