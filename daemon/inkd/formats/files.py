"""Reading a file of any format, and writing one without endangering what is there."""

import gzip
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from inkd.formats.source import FormatError, Source, explained
from inkd.formats.table import Format, format_of
from inkd.ink import Page


def read_pages(
    path: str | Path,
    note: Callable[[str], None] = lambda _: None,
    on_format: Callable[[Format], None] = lambda _: None,
) -> Iterator[Page]:
    """The file's pages. `note` hears of guesses. Every failure is a `FormatError` that names the file,
    and an `UnknownFormat` if it is no ink file at all.
    """
    try:
        with ExitStack() as stack:
            file: BinaryIO = stack.enter_context(Path(path).open("rb"))
            if not file.seekable():
                pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(pipe, file)
            with explained():
                source = Source(file, lambda message: note(f"{path}: {message}"))
                on_format(found := format_of(source))
            assert found.read
            pages = found.read(source)
            while page := _next_page(pages):
                yield page
    except FormatError as error:
        raise type(error)(f"{path}: {error}") from None
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror}") from None


def _next_page(pages: Iterator[Page]) -> Page | None:
    with explained():
        return next(pages, None)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole and on disk; gzipped if named `.gz`."""
    with ExitStack() as stack:
        is_device_or_pipe = path.exists() and not path.is_file()
        file = stack.enter_context(path.open("wb") if is_device_or_pipe else draft_of(path.resolve()))
        if path.suffix.lower() == ".gz":
            file = cast(BinaryIO, stack.enter_context(gzip.GzipFile("", "wb", 6, file)))
        yield file


@contextmanager
def draft_of(path: Path) -> Iterator[BinaryIO]:
    draft = path.with_name(f".inkd-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
