"""Where `export` and `correct` put their pages: a file, a folder, a zip archive or standard output."""

import io
import sys
import time
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import click

from inkd.cli.text import complain, file_stem
from inkd.formats import (
    FORMATS,
    Format,
    FormatError,
    corpus,
    format_for_output,
    markdown_writer,
    replacing,
    svg_writer,
)
from inkd.formats.source import MAX_DOCUMENT
from inkd.ink import Page

_READ_WHOLE = ("inkml", "json", "svg")

output_option = click.option(
    "-o",
    "--output",
    default="-",
    metavar="PATH",
    help="A file; or a FOLDER/ or a .zip, for a file a page.",
)
format_option = click.option(
    "--format",
    "name",
    type=click.Choice([entry.name for entry in FORMATS if entry.write], case_sensitive=False),
    help="[default: by the file's extension]",
)


@dataclass(frozen=True)
class Destination:
    output: str
    format: Format

    @classmethod
    def of(cls, output: str, name: str | None, usual: Format) -> "Destination":
        """`usual` serves where neither `name` nor an extension decides."""
        if output == "-" or _is_folder(output) or _is_archive(output):
            name = name or usual.name
        chosen = format_for_output(Path(output), name, like=usual)
        if output == "-" and sys.stdout.isatty() and chosen.name != "md":
            raise click.UsageError("Name a file with -o, or redirect the output.")
        return cls(output, chosen)

    def save(self, pages: Iterable[tuple[int, Page]]) -> list[str]:
        """Takes each page with its number, and returns the files written."""
        assert self.format.write
        path, ink = Path(self.output), (page for _, page in pages)
        if self.output == "-":
            self.format.write(ink, sys.stdout.buffer)
            return []
        if _is_folder(self.output):
            return list(self._fill_folder(path, pages))
        with replacing(path) as file:
            if _is_archive(self.output):
                with zipfile.ZipFile(file, "w") as archive:
                    for name, content in self._files(pages):
                        entry = zipfile.ZipInfo(name, max(time.localtime()[:6], (1980, 1, 1, 0, 0, 0)))
                        entry.external_attr = 0o644 << 16
                        archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
            else:
                self.format.write(ink, file)
                if self.format.name in _READ_WHOLE and file.seekable() and file.tell() > MAX_DOCUMENT:
                    complain(f"{path} is too large to import again; for that, export to a folder or a .jsonl")
        return [str(path)]

    def _fill_folder(self, folder: Path, pages: Iterable[tuple[int, Page]]) -> Iterator[str]:
        for name, content in self._files(pages):
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(folder / name) as file:
                file.write(content)
            yield str(folder / name)

    def _files(self, pages: Iterable[tuple[int, Page]]) -> Iterator[tuple[str, bytes]]:
        assert self.format.write
        for number, page in pages:
            stem, content = file_stem(number, page.title), io.BytesIO()
            try:
                if self.format.name == "page":
                    yield from corpus.files(page, stem)
                    continue
                if self.format.name == "md":
                    svg_writer.write([page], picture := io.BytesIO())
                    yield f"{stem}.svg", picture.getvalue()
                    markdown_writer.write_beside(page, f"{stem}.svg", content)
                else:
                    self.format.write([page], content)
            except FormatError as error:
                raise FormatError(f"page {number}: {error}") from None
            yield f"{stem}.{self.format.usual_extension or self.format.name}", content.getvalue()


def _is_folder(output: str) -> bool:
    return output.endswith("/") or Path(output).is_dir()


def _is_archive(output: str) -> bool:
    return output.lower().endswith(".zip")
