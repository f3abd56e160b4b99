"""What a fuzzer needs to know about a parser."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from random import Random
from typing import NamedTuple

Parser = Callable[[bytes], object]
Mutator = Callable[[bytes, Random], bytes]
Opener = Callable[[Path], AbstractContextManager[Parser]]


class Target(NamedTuple):
    open: Opener
    """Sets the parser up in a scratch folder."""
    seeds: Callable[[], Iterable[bytes]]
    refusals: tuple[type[Exception], ...] = ()
    """The documented errors. Any other is a fault."""
    mutate: Mutator | None = None
    """Takes turns with libFuzzer's own mutations."""


def of_bytes(parse: Parser) -> Opener:
    return lambda _: nullcontext(parse)


def of_file(parse: Callable[[Path], object], name: str = "input") -> Opener:
    def save_and_parse(path: Path, data: bytes) -> None:
        path.write_bytes(data)
        parse(path)

    return lambda folder: nullcontext(lambda data: save_and_parse(folder / name, data))
