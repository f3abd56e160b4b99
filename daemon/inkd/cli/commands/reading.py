"""`text` and `retype`."""

import re
from collections.abc import Iterator, Sequence

import click

from inkd.cli.display import print_table
from inkd.cli.invocation import Command, Invocation, view_option
from inkd.cli.text import complain, place, plain, print_json
from inkd.client import Line, Word
from inkd.scripts import is_unspaced, joined

_UNREAD = "[?]"


@click.command(cls=Command)
@click.argument("page", type=int)
@click.option("--words", "by_word", is_flag=True, help="A row for each word, with its position and place.")
@view_option
@click.pass_obj
def text(cli: Invocation, page: int, by_word: bool, view: str) -> None:
    """Print what a page says. [?] stands for writing that could not be read."""
    found = cli.client.page(page, view)
    lines = found["lines"]
    if "notice" in found:
        complain(found["notice"])
    elif "scan" in found and lines and not any(line["text"] for line in lines):
        complain("this scan has no text until it is transcribed, or `scans train` has learned its hand")
    if cli.json:
        print_json({"page": page, "lines": lines})
    elif not lines:
        complain(f"no writing was found on page {page}")
    elif by_word:
        rows = (
            [position, _said([word]), place(page, word["box"], view), "yes" if word.get("corrected") else ""]
            for position, [word] in _runs(lines, 1)
        )
        print_table(["word", "text", "region", "corrected"], rows)
    else:
        for line in lines:
            print(plain(_said(line["words"])))


@click.command(cls=Command)
@click.argument("page", type=int)
@click.argument("word")
@click.argument("right", metavar="[TEXT]...", nargs=-1)
@click.option("--undo", is_flag=True, help="Go back to what inkd reads.")
@click.pass_obj
def retype(cli: Invocation, page: int, word: str, right: tuple[str, ...], undo: bool) -> None:
    """Say what a misread word really is.

    WORD is as `text` prints it, or its position: @2.4 is the fourth word of the second line.
    Several words in quotes become one.
    """
    if undo == bool(right):
        raise click.UsageError("Give either the right text or --undo.")
    found = cli.client.page(page, "corrected")
    if "scan" in found:
        raise click.ClickException(f"page {page} is a scan; transcribe it in the web page or by `scans load`")
    words = _find(found["lines"], word, page)
    ids = [stroke for each in words for stroke in each["strokes"]]
    if undo:
        cli.client.revert_word(page, ids)
        cli.report({}, f"Took back the correction '{_said(words)}' on page {page}.")
    else:
        cli.client.correct_word(page, ids, " ".join(right))
        cli.report({}, f"'{_said(words)}' on page {page} now reads '{' '.join(right)}'.")


def _find(lines: Sequence[Line], wanted: str, page: int) -> Sequence[Word]:
    if re.fullmatch(r"@\d+\.\d+", wanted):
        found = {position: run for position, run in _runs(lines, 1) if position == wanted}
    else:
        said = joined(wanted.split())
        most = len(wanted.split()) + sum(map(is_unspaced, wanted))
        runs = [run for length in range(1, most + 1) for run in _runs(lines, length)]
        found = {position: run for position, run in runs if joined(_said(run).split()) == said}
    if not found:
        raise click.ClickException(f"page {page} has no '{wanted}'; see `inkd-cli text {page} --words`")
    if len(found) > 1:
        raise click.ClickException(f"page {page} has '{wanted}' at {', '.join(found)}; give one of these")
    return found.popitem()[1]


def _runs(lines: Sequence[Line], length: int) -> Iterator[tuple[str, Sequence[Word]]]:
    """Every so many words in a row, with the position of the first."""
    for number, line in enumerate(lines, 1):
        for start in range(len(line["words"]) - length + 1):
            yield f"@{number}.{start + 1}", line["words"][start : start + length]


def _said(words: Sequence[Word]) -> str:
    return joined(word["text"] or _UNREAD for word in words)
