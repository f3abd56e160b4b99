"""manuals.py SHARE: writes the man pages and the shell completion of both programs, from their commands."""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path

import click
from click.shell_completion import get_completion_class
from click_man.core import generate_man_page

from inkd import __version__
from inkd.cli.app import app
from inkd.service.main import main

COMPLETIONS = {
    "bash": "bash-completion/completions/{}",
    "fish": "fish/vendor_completions.d/{}.fish",
    "zsh": "zsh/vendor-completions/_{}",
}


def contexts(command: click.Command, name: str, parent: click.Context | None) -> Iterator[click.Context]:
    context = click.Context(command, parent, name)
    command.help = command.help or ""
    command.short_help = command.get_short_help_str(limit=200)
    if isinstance(command, click.Group):
        # click-man looks only at `commands`, which a lazy group leaves empty.
        for each in command.list_commands(context):
            if (child := command.get_command(context, each)) and not child.hidden:
                command.add_command(child, each)
                yield from contexts(child, each, context)
    yield context


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def write_manuals(share: Path) -> None:
    for program, command in {"inkd": main, "inkd-cli": app}.items():
        for context in contexts(command, program, None):
            page = generate_man_page(context, __version__).replace("\b\n", "")
            name = context.command_path.replace(" ", "-")
            write(share / f"man/man1/{name}.1.gz", gzip.compress(page.encode(), mtime=0))
        variable = f"_{program}_COMPLETE".replace("-", "_").upper()
        for shell, place in COMPLETIONS.items():
            completion = get_completion_class(shell)
            assert completion
            write(share / place.format(program), completion(command, {}, program, variable).source().encode())


if __name__ == "__main__":
    write_manuals(Path(sys.argv[1]))
