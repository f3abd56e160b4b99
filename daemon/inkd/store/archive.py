"""A backup: a ZIP file of the whole database and of every other file in the data folder."""

import io
import os
import shutil
import zlib
from collections.abc import Generator, Iterator
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from inkd.store.database import FILE_NAME, INDEX, StoreError, explained
from inkd.store.soundness import SQLITE_MAGIC
from inkd.store.swap import SET_ASIDE

_PIECE_BYTES = 1 << 20

Pieces = Generator[bytes, None, None]


def pieces(folder: Path, database: IO[bytes]) -> Pieces:
    """The backup, made as it is taken, so that it needs no room of its own. It closes `database`."""
    output = _Output()
    with database, explained(f"back up {folder}"), ZipFile(output, "w") as archive:
        for name, source in _members(folder, database):
            # A file that is growing is taken as far as it goes now.
            left = source.seek(0, os.SEEK_END)
            source.seek(0)
            with archive.open(ZipInfo(name), "w", force_zip64=True) as member:
                while data := source.read(min(left, _PIECE_BYTES)):
                    left -= member.write(data)
                    yield output.take()
    yield output.take()


def unpack(upload: IO[bytes], target: Path) -> None:
    """Takes a backup or a bare database, such as one that was set aside."""
    upload.seek(0)
    start = upload.read(len(SQLITE_MAGIC))
    upload.seek(0)
    if start == SQLITE_MAGIC:
        with (target / FILE_NAME).open("wb") as database:
            shutil.copyfileobj(upload, database)
        return
    if not start.startswith(b"PK"):
        raise StoreError("the file is not an inkd backup" if start else "the file is empty")
    try:
        with ZipFile(upload) as archive:
            members = [member for member in archive.infolist() if not member.filename.endswith("/")]
            if FILE_NAME not in archive.namelist():
                raise StoreError(f"the file is a ZIP archive without {FILE_NAME}, so not an inkd backup")
            for member in members:
                name = PurePosixPath(member.filename)
                if name.is_absolute() or ".." in name.parts or not name.parts:
                    raise StoreError(f"the backup holds {member.filename!r}, which is outside its folder")
                if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                    raise StoreError("the backup is packed by another method than Deflate")
            if sum(member.file_size for member in members) > shutil.disk_usage(target).free:
                raise StoreError("the disk has no room to unpack the backup")
            for member in members:
                if member.filename == FILE_NAME or _is_carried(PurePosixPath(member.filename).parts[0]):
                    archive.extract(member, target)
    except (BadZipFile, EOFError, zlib.error, ValueError, OverflowError, RuntimeError) as error:
        raise StoreError(f"the backup is damaged or cut short: {error}") from None


def _is_carried(top_name: str) -> bool:
    left_out = (INDEX, SET_ASIDE, "lost+found", FILE_NAME, f"{FILE_NAME}-wal", f"{FILE_NAME}-shm")
    return top_name not in left_out and not top_name.startswith(".")


def _members(folder: Path, database: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    yield FILE_NAME, database
    for top in sorted(path for path in folder.glob("*") if _is_carried(path.name)):
        for path in filter(Path.is_file, [top, *sorted(top.rglob("*"))]):
            try:
                file = path.open("rb")
            except FileNotFoundError:
                continue
            with file:
                yield str(path.relative_to(folder)), file


class _Output(io.BytesIO):
    """Has no position, so that ZipFile never goes back to bytes that were taken."""

    def tell(self) -> int:
        raise io.UnsupportedOperation

    def take(self) -> bytes:
        data = self.getvalue()
        self.seek(0)
        self.truncate()
        return data
