"""A ZIP archive of ink files, as `export` writes one and as corpora are published."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from inkd.formats.source import Source, UnknownFormat
from inkd.ink import Page

# Names choose what is worth unpacking, since an archive may hold anything. Content then decides.
_EXTENSIONS = (".inkml", ".json", ".jsonl", ".svg")
# Office documents keep their icons as SVG.
_OFFICE_MEMBER = "[Content_Types].xml"


class Archive:
    def __init__(self, reader_of: Callable[[Source], Callable[[Source], Iterator[Page]] | None]) -> None:
        self._reader_of = reader_of

    def recognise(self, source: Source) -> bool:
        for name in _candidates(source):
            with source.member(name) as member:
                if self._reader(member):
                    return True
        return False

    def read(self, source: Source) -> Iterator[Page]:
        unread = len(_files(source))
        for name in _candidates(source):
            with source.member(name) as member:
                if read := self._reader(member):
                    unread -= 1
                    yield from read(member)
        if unread:
            source.note(f"only InkML, JSON and SVG are read from an archive; passed over {unread:,}")

    def _reader(self, member: Source) -> Callable[[Source], Iterator[Page]] | None:
        with suppress(UnknownFormat):
            return self._reader_of(member)
        return None


def _files(source: Source) -> list[str]:
    """Without folders, and without the hidden files that macOS adds."""
    return [name for name in source.members if name[-1:] != "/" and PurePosixPath(name).name[:1] != "."]


def _candidates(source: Source) -> list[str]:
    if _OFFICE_MEMBER in source.members:
        return []
    return [name for name in _files(source) if name.lower().endswith(_EXTENSIONS)]
