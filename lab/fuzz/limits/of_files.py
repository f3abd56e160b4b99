"""The limits on files. Each is read in a child process of its own."""

import gzip
import io
import multiprocessing
import os
import resource
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path
from random import Random
from typing import NamedTuple

import pypdfium2

from inkd import notation
from inkd.documents.decoding import measure
from inkd.formats import corpus, read_pages
from inkd.pendata.stf import MAGIC
from inkd.service.config import read_config
from lab.fuzz.limits.measure import ACCEPTED, MIB, MOST_SECONDS, Outcome, cap_memory, measured
from lab.fuzz.samples import picture


class _Trial(NamedTuple):
    expected: str
    content: Callable[[], bytes]
    read: Callable[[Path], object] = lambda path: sum(1 for _ in read_pages(path))
    suffix: str = ""
    size: int = 0
    """The content is padded to this with zeros."""


def _trace(points: int, channels: int = 2) -> bytes:
    names = [b"X", b"Y", *[b"Z"] * (channels - 2)]
    declared = b"".join(b'<channel name="%b"/>' % name for name in names)
    return b"<ink><traceFormat>%b</traceFormat><trace>%b</trace></ink>" % (
        declared,
        b",".join([b"1 2"] * points),
    )


def _gzipped(mebibytes: int, noise: int = 0) -> bytes:
    """Noise keeps it within the limit on expansion."""
    return gzip.compress(b"<ink>") + gzip.compress(Random(0).randbytes(noise).ljust(MIB)) * mebibytes


def _zipped(mebibytes: int, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w", method, compresslevel=1) as archive:
        with archive.open("a.inkml", "w") as member:
            member.write(b"<ink>")
            for _ in range(mebibytes):
                member.write(bytes(MIB))
        archive.writestr("padding", bytes(3 * MIB * (mebibytes > 100)), zipfile.ZIP_STORED)
    return file.getvalue()


def _copies() -> bytes:
    groups = "".join(f'<g id="g{n + 1}"><use href="#g{n}"/><use href="#g{n}"/></g>' for n in range(15))
    return f'<svg><path id="g0" d="M0 0L1 1"/>{groups}</svg>'.encode()


def _png(width: int, height: int) -> bytes:
    data = picture()
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def _pdf(pages: int) -> bytes:
    document = pypdfium2.PdfDocument.new()
    for _ in range(pages):
        document.new_page(100, 100).close()
    document.save(file := io.BytesIO())
    return file.getvalue()


def _nested(depth: int) -> bytes:
    return b"\\u{" * depth + b"a" + b"}" * depth


def _parse(path: Path) -> object:
    return notation.parse(path.read_text())


_TRIALS = {
    "file, 256 MiB + 1": _Trial("limit of 256 MiB", lambda: b"<ink>", size=256 * MIB + 1),
    "gzip, 256 MiB + 5": _Trial("limit of 256 MiB", lambda: _gzipped(256, noise=12_000)),
    "gzip, 16 MiB + 5 from little": _Trial("100 times its size", lambda: _gzipped(16)),
    "gzip, 110 times its size": _Trial("100 times its size", lambda: _gzipped(200, noise=8_000)),
    "ZIP member, 256 MiB + 5": _Trial("limit of 256 MiB", lambda: _zipped(256)),
    "ZIP, 16 MiB + 5 from little": _Trial("100 times its size", lambda: _zipped(16)),
    "ZIP, bzip2": _Trial("another method", lambda: _zipped(0, zipfile.ZIP_BZIP2)),
    "XML, 2,000,001 tags": _Trial("2,000,000 XML tags", lambda: b"<ink>%b</ink>" % (b"<a/>" * 1_999_999)),
    "XML, an entity": _Trial("entities", lambda: b'<!DOCTYPE ink [<!ENTITY a "1">]><ink>&a;</ink>'),
    "JSON line, 32 MiB + 1": _Trial("limit of 32 MiB", lambda: b'{"strokes": []}', size=32 * MIB + 1),
    "JSON line, 32 MiB": _Trial(ACCEPTED, lambda: b'{"strokes": []}'.ljust(32 * MIB)),
    "UNIPEN line, 32 MiB + 1": _Trial("limit of 32 MiB", lambda: b".PEN_DOWN\n", size=32 * MIB + 11),
    "STF, 1 MiB + 1": _Trial("over 1,048,576 bytes", lambda: MAGIC, size=MIB + 1),
    "STF, 1 MiB": _Trial(ACCEPTED, lambda: MAGIC + b"\0\x4b\x80", size=MIB),
    "InkML, 100,001 points": _Trial("100,000", lambda: _trace(100_001)),
    "InkML, 100,000 points": _Trial(ACCEPTED, lambda: _trace(100_000)),
    "InkML, 65 channels": _Trial("limit of 64 channels", lambda: _trace(1, 65)),
    "InkML, 64 channels": _Trial(ACCEPTED, lambda: _trace(1, 64)),
    "SVG, 39 MB of copies": _Trial("limit of 32 MB", _copies),
    "SVG, 5,000,001 points": _Trial(
        "5,000,000 points", lambda: b'<svg><path d="M0 0%b"/></svg>' % (b"Q999 999 0 0" * 10_000)
    ),
    "text of a word, 5,001": _Trial("5,000 characters", lambda: b"0\t0\t1\t1\t" + b"a" * 5001, corpus.read),
    "notation, 33 deep": _Trial("limit of 32", lambda: _nested(33), _parse),
    "notation, 32 deep": _Trial(ACCEPTED, lambda: _nested(32), _parse),
    "image, 65,000,001 pixels": _Trial("limit is 65,000,000", lambda: _png(65_000_001, 1), measure, ".png"),
    "PDF, 5,001 pages": _Trial("limit is 5,000", lambda: _pdf(5001), measure, ".pdf"),
    "PDF, 5,000 pages": _Trial(ACCEPTED, lambda: _pdf(5000), measure, ".pdf"),
    "config, 1 MiB + 1": _Trial("larger than 1 MiB", lambda: b"#", read_config, size=MIB + 1),
    "config, 1 MiB with a mistake": _Trial(
        "unknown key", lambda: b"#\n" * (MIB // 2 - 2) + b"a=1\n", read_config
    ),
}


def outcomes(folder: Path, only: str) -> Iterator[Outcome]:
    for name, trial in _TRIALS.items():
        if only in name:
            path = folder / f"file{trial.suffix}"
            path.write_bytes(trial.content())
            if trial.size:
                os.truncate(path, trial.size)
            with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as child:
                try:
                    outcome = child.submit(_attempt, name, path).result()
                except BrokenExecutor:
                    outcome = Outcome(name, trial.expected, "it crashed, or was ended for taking too long")
            yield outcome._replace(answer=outcome.answer.replace(str(path), "FILE"))


def _attempt(name: str, path: Path) -> Outcome:
    cap_memory(os.getpid())
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS + 1,) * 2)
    return measured(name, _TRIALS[name].expected, os.getpid(), lambda: _TRIALS[name].read(path))
