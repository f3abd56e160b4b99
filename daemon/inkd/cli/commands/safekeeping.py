"""`backup`, `restore` and `check`."""

import os
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from inkd.cli import ERROR
from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import complain, counted
from inkd.client import InkdError, Unreachable

_PIECE_BYTES = 1 << 19


@click.command(cls=Command)
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.pass_obj
def backup(cli: Invocation, file: Path) -> None:
    """Save all notes, watches and calibrations in FILE, a ZIP archive.

    An earlier backup at FILE is replaced only once the new one is whole and has been read back.
    """
    from inkd.formats.files import draft_of

    with _naming(file):
        if file.exists() and not _may_replace(file):
            raise click.ClickException(f"{file} exists and is not an inkd backup; choose another name")
        with draft_of(file.resolve()) as draft:
            if not file.exists():
                os.fchmod(draft.fileno(), 0o600)
            result = cli.client.call("backup.begin")
            transfer = result.pop("transfer")
            while data := cli.client.call("backup.read", transfer=transfer)["data"]:
                draft.write(data)
            draft.flush()
            os.fsync(draft.fileno())
            # So that the checksums are of what the disk holds, not the cache.
            os.posix_fadvise(draft.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
            with zipfile.ZipFile(draft.name) as written:
                if member := written.testzip():
                    raise zipfile.BadZipFile(f"{member} does not read back as it was written")
    cli.report({**result, "file": str(file)}, f"Saved {_totals(result)} in {file}.")


@click.command(cls=Command)
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.pass_obj
def restore(cli: Invocation, file: Path) -> None:
    """Go back to the backup in FILE. The present notes are set aside, not erased.

    FILE may also be an inkd.db that an earlier restore set aside, which undoes that restore.
    """
    with _naming(file), file.open("rb") as source:
        if (log := Path(f"{file}-wal")).exists() and log.stat().st_size:
            raise click.ClickException(
                f"{file} is not whole: its latest notes are in {log}. "
                "Run inkd with --data on that folder, and make a backup of it"
            )
        transfer = cli.client.call("restore.begin")["transfer"]
        while data := source.read(_PIECE_BYTES):
            cli.client.call("restore.write", transfer=transfer, data=data)
        result = cli.client.call("restore.finish", transfer=transfer)
    cli.report(result, f"Restored {_totals(result)}. What was there is kept in {result['set_aside']}.")


@click.command(cls=Command)
@click.pass_obj
def check(cli: Invocation) -> None:
    """Read all the notes and the index, and recover from any damage. Exit status is 2 after a problem."""
    result = cli.client.call("check")
    for problem in result["problems"]:
        complain(problem)
    cli.report(result, f"{_totals(result)}: {'all is sound' if result['ok'] else 'see the problems above'}.")
    if not result["ok"]:
        raise click.exceptions.Exit(ERROR)


def _may_replace(file: Path) -> bool:
    if not file.is_file():
        return False
    try:
        with zipfile.ZipFile(file) as archive:
            return "inkd.db" in archive.namelist()
    except zipfile.BadZipFile:
        return not file.stat().st_size


def _totals(result: Mapping[str, Any]) -> str:
    return f"{counted(result['pages'], 'page')} with {counted(result['strokes'], 'stroke')}"


@contextmanager
def _naming(file: Path) -> Iterator[None]:
    try:
        yield
    except Unreachable:
        raise
    except (OSError, zipfile.BadZipFile, InkdError) as error:
        raise click.ClickException(f"{file}: {getattr(error, 'strerror', None) or error}") from None
