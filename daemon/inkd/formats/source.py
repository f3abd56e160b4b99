"""The one place that opens a file for a reader: unpacking, text encodings, safe XML and the limits."""

import codecs
import gzip
import io
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import BinaryIO, cast
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

MIB = 2**20
MAX_DOCUMENT = 256 * MIB
MAX_LINE = 32 * MIB
MAX_TAGS = 2_000_000
MAX_EXPANSION = 100
_ALWAYS_UNPACKED = 16 * MIB
_HEAD_BYTES = 4096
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


class Source:
    """A seekable file's content. A reader calls `note` to tell the user what it guessed or left out."""

    def __init__(self, file: BinaryIO, note: Callable[[str], None]) -> None:
        self.note = note
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        self._packed = file.read(2) == b"\x1f\x8b"
        self.head = self._open().read(_HEAD_BYTES)
        self._encoding = _encoding_of(self.head)
        self.text_head = self.head.decode(self._encoding, "replace").lstrip()

    def text(self) -> str:
        data = self._open().read(min(MAX_DOCUMENT, self._most_unpacked) + 1)
        self._check_expansion(len(data))
        if len(data) > MAX_DOCUMENT:
            raise FormatError(f"it is larger than the limit of {MAX_DOCUMENT // MIB} MiB")
        try:
            return data.decode(self._encoding)
        except UnicodeDecodeError as error:
            raise self._undecodable(data.count(b"\n", 0, error.start) + 1) from None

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
                    raise self._undecodable(number)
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
        return self.text_head.startswith("<") and local_name(self.xml) == name

    def _open(self) -> BinaryIO:
        self._file.seek(0)
        return cast(BinaryIO, gzip.GzipFile(fileobj=self._file, mode="rb")) if self._packed else self._file

    @property
    def _most_unpacked(self) -> int:
        return max(_ALWAYS_UNPACKED, MAX_EXPANSION * self._size)

    def _check_expansion(self, unpacked: int) -> None:
        if unpacked > self._most_unpacked:
            raise FormatError(f"it unpacks to more than the limit of {MAX_EXPANSION} times its size")

    def _undecodable(self, line: int) -> FormatError:
        return FormatError(f"line {line}: it is not valid {self._encoding} text; save the file as UTF-8")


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
    if not declared or declared[1].lower().startswith(b"utf"):
        return "utf-8"
    encoding = declared[1].decode()
    try:
        head.decode(encoding, "replace")
    except (LookupError, UnicodeError):
        raise FormatError(f"it declares the unknown encoding {encoding}") from None
    return encoding
