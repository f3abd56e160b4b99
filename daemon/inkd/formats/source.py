"""The one place that opens a file for a reader: unpacking, text encodings, safe XML and the limits."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import BinaryIO, cast
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from inkd.formats.code_pages import decoded, guess_code_page
from inkd.ink import InkError

MIB = 2**20
MAX_DOCUMENT = 256 * MIB
MAX_LINE = 32 * MIB
MAX_TAGS = 2_000_000
MAX_EXPANSION = 100
_ALWAYS_UNPACKED = 16 * MIB
_HEAD_BYTES = 64 * 1024
_ENCRYPTED = 1
# Python has these codecs, but they are no character sets, and some yield half characters.
_NOT_CHARACTER_SETS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7")
# It does not match past a DOCTYPE that declares things: that is for the parser to judge.
_FIRST_TAG = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!(?i:doctype)[^[>]*>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL
)
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class FormatError(ValueError):
    """A file that cannot be read or written. The message gives the place and the cause."""


class UnknownFormat(FormatError):
    """Not an ink file at all, as opposed to a damaged one."""


class Source:
    """A seekable file's content. A reader calls `note` to tell the user what it guessed or left out."""

    def __init__(self, file: BinaryIO, note: Callable[[str], None], *, may_unpack: bool = True) -> None:
        self.note = note
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        start = file.read(4) if may_unpack else b""
        self._packed = start.startswith(b"\x1f\x8b\x08")
        self._zipped = start == b"PK\x03\x04"
        self.head = self._open().read(_HEAD_BYTES)
        self._encoding = _encoding_of(self.head)
        self._code_page: str | None = None
        self.text_head = self.head.decode(self._encoding, "replace").lstrip()

    def data(self) -> bytes:
        size = self._unpacked_size
        return self._open().read(size)

    def text(self) -> str:
        data = self.data()
        try:
            return data.decode(self._encoding)
        except UnicodeDecodeError as error:
            return self._in_code_page(data, data.count(b"\n", 0, error.start) + 1)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, without holding the file in memory."""
        stream = io.TextIOWrapper(self._open(), self._encoding, "surrogateescape")
        total = 0
        try:
            for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE + 1), ""), 1):
                total += len(line)
                self._check_expansion(total)
                if len(line) > MAX_LINE:
                    raise FormatError(f"line {number}: it is longer than the limit of {MAX_LINE // MIB} MiB")
                if not line.isascii() and re.search("[\udc80-\udcff]", line):
                    yield number, self._in_code_page(line.encode(errors="surrogateescape"), number)
                else:
                    yield number, line
        except UnicodeError:
            raise FormatError(f"it is not valid {self._encoding} text") from None
        finally:
            if not stream.closed:
                stream.detach()

    @cached_property
    def xml(self) -> Element:
        # A DOS editor may leave its end-of-file mark.
        text = self.text().strip().rstrip("\x1a")
        if text.count("<") > MAX_TAGS:
            raise FormatError(f"it has more than the limit of {MAX_TAGS:,} XML tags")
        try:
            return ElementTree.fromstring(text)
        except DefusedXmlException:
            raise FormatError("it declares XML entities, which are refused; save it without them") from None
        except ParseError as error:
            raise FormatError(f"damaged XML: {error}") from None

    def has_root(self, name: str) -> bool:
        return self._root == name

    @cached_property
    def members(self) -> Collection[str]:
        """The names in a ZIP archive; none for any other file."""
        return dict.fromkeys(self._archive.namelist()) if self._zipped else ()

    @contextmanager
    def member(self, name: str) -> Iterator["Source"]:
        """A file in the archive, which errors then name. It is never unpacked further."""
        with at(name):
            entry = self._archive.getinfo(name)
            if entry.file_size > MAX_DOCUMENT:
                raise _too_large()
            if entry.flag_bits & _ENCRYPTED:
                raise FormatError("it is encrypted; save it without a password")
            # zipfile cannot bound what the other methods unpack.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FormatError("it is packed by another method than Deflate")
            with _zip_errors(), self._archive.open(entry) as file:
                data = file.read(entry.file_size + 1)
            yield Source(io.BytesIO(data), self.note, may_unpack=False)

    @cached_property
    def _archive(self) -> zipfile.ZipFile:
        with _zip_errors():
            archive = zipfile.ZipFile(self._file)
        self._check_expansion(sum(entry.file_size for entry in archive.infolist()))
        return archive

    @cached_property
    def _root(self) -> str | None:
        """Told from the first tag, so that other people's XML and HTML need not be well formed."""
        if found := _FIRST_TAG.match(self.text_head):
            return found[1]
        head = self.text_head
        is_xml = head.startswith("<?xml") or (head.startswith("<") and "<!DOCTYPE" in head)
        return local_name(self.xml) if is_xml else None

    def _open(self) -> BinaryIO:
        self._file.seek(0)
        return cast(BinaryIO, gzip.GzipFile(fileobj=self._file, mode="rb")) if self._packed else self._file

    @cached_property
    def _unpacked_size(self) -> int:
        """Measured before anything is kept, so that refusing a file takes no memory."""
        size = self._size
        if self._packed:
            size, stream = 0, self._open()
            while size <= MAX_DOCUMENT and (piece := stream.read(MIB)):
                size += len(piece)
                self._check_expansion(size)
        if size > MAX_DOCUMENT:
            raise _too_large()
        return size

    def _check_expansion(self, unpacked: int) -> None:
        if unpacked > max(_ALWAYS_UNPACKED, MAX_EXPANSION * self._size):
            raise FormatError(f"it unpacks to more than the limit of {MAX_EXPANSION} times its size")

    def _in_code_page(self, data: bytes, line: int) -> str:
        if self._encoding != "utf-8":
            raise FormatError(f"line {line}: it is not valid {self._encoding} text; save the file as UTF-8")
        if not self._code_page:
            self._code_page = guess_code_page(data)
            self.note(f"line {line} is not valid UTF-8; guessed the encoding {self._code_page}")
        return decoded(data, self._code_page)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Names the place in an error about the file or its ink."""
    try:
        yield
    except (FormatError, InkError) as error:
        raise FormatError(f"{place}: {error}") from None


@contextmanager
def explained() -> Iterator[None]:
    """Around any step of a reader: what a file's content can cause becomes a `FormatError`."""
    try:
        # An overflow leaves infinity or NaN, which is then refused together with its place.
        with np.errstate(all="ignore"):
            yield
    except InkError as error:
        raise FormatError(str(error)) from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FormatError(f"damaged gzip data: {error}") from None
    except RecursionError:
        raise FormatError("it is nested too deeply, or refers to itself") from None
    except MemoryError:
        raise FormatError("there is not enough memory to read it") from None


@contextmanager
def _zip_errors() -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        OverflowError,
        ValueError,
    ) as error:
        raise FormatError(f"damaged ZIP archive: {str(error) or 'it is cut short'}") from None


def _too_large() -> FormatError:
    return FormatError(f"it is larger than the limit of {MAX_DOCUMENT // MIB} MiB")


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _encoding_of(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" in head[:2]:
        return "utf-16-le" if head[0] else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", head)
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    if not declared or declared[1].lower().startswith((b"utf", b"us-ascii", b"ascii")):
        return "utf-8"
    encoding = declared[1].decode()
    try:
        if codecs.lookup(encoding).name not in _NOT_CHARACTER_SETS:
            head.decode(encoding, "replace")
            return encoding
    except (LookupError, UnicodeError):
        pass
    raise FormatError(f"it declares the unknown encoding {encoding[:40]}")
