"""A PDF file that is written as it goes. pydyf spells the objects; its own writer would keep them all."""

import zlib
from collections.abc import Iterable
from typing import Any, BinaryIO

import pydyf


class ObjectFile:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._position = 0
        self._offsets: list[int] = []
        self._write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def reserve(self) -> bytes:
        """A reference to an object that is put later."""
        self._offsets.append(0)
        return b"%d 0 R" % len(self._offsets)

    def put(self, content: dict[str, Any] | pydyf.Stream, reference: bytes | None = None) -> bytes:
        reference = reference or self.reserve()
        item = pydyf.Dictionary(content) if isinstance(content, dict) else content
        item.number = int(reference.split()[0])
        self._offsets[item.number - 1] = self._position
        self._write(item.indirect + b"\n")
        return reference

    def put_packed(self, parts: Iterable[bytes | str], **entries: object) -> bytes:
        """pydyf would pack at zlib's slowest level."""
        data = b"\n".join(part if isinstance(part, bytes) else part.encode() for part in parts)
        return self.put(pydyf.Stream([zlib.compress(data)], {**entries, "Filter": "/FlateDecode"}))

    def finish(self, catalog: dict[str, Any], info: dict[str, Any]) -> None:
        trailer = pydyf.Dictionary({"Root": self.put(catalog), "Info": self.put(info)})
        trailer["Size"], start = len(self._offsets) + 1, self._position
        self._write(b"xref\n0 %d\n0000000000 65535 f \n" % trailer["Size"])
        for offset in self._offsets:
            self._write(b"%010d 00000 n \n" % offset)
        self._write(b"trailer\n%s\nstartxref\n%d\n%%%%EOF\n" % (trailer.data, start))

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._position += len(data)
