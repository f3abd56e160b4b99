"""The table of commands. Each is imported only when it is run."""

import os
from importlib import import_module

import click

from inkd import __version__
from inkd.cli import ERROR
from inkd.cli.invocation import Invocation, common_options
from inkd.cli.text import complain

COMMANDS = {
    "status": "daemon:status",
    "pages": "browse:pages",
    "notebooks": "browse:notebooks",
    "script": "script:script",
    "show": "browse:show",
    "text": "reading:text",
    "retype": "reading:retype",
    "marks": "marks:marks",
    "annotations": "annotations:annotations",
    "correct": "correct:correct",
    "scans": "scans:scans",
    "search": "search:search",
    "watch": "watch:watch",
    "subscribe": "subscribe:subscribe",
    "import": "importing:import_files",
    "export": "exporting:export",
    "page": "page:page",
    "record": "record:record",
    "web": "web:web",
    "sync": "daemon:sync",
    "pen": "pen:pen",
    "calibrate": "calibrate:calibrate",
    "doctor": "doctor:doctor",
    "backup": "safekeeping:backup",
    "restore": "safekeeping:restore",
    "check": "safekeeping:check",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, _, name = COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f"inkd.cli.commands.{module}"), name)
        return command


@click.group(
    cls=_LazyGroup, params=common_options(), context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__)
def app() -> None:
    """Browse, search and watch the handwriting that inkd keeps.

    Exit status is 0 for success, 1 for a search without hits and 2 for an error.
    """


def run(arguments: list[str]) -> int:
    if instruction := os.environ.get("_INKD_CLI_COMPLETE"):
        from click.shell_completion import shell_complete

        return shell_complete(app, {"obj": Invocation()}, "inkd-cli", "_INKD_CLI_COMPLETE", instruction)
    # Not `app.main`: it exits with 1 after Ctrl-C or a closed pipe, and 1 means "no hits".
    try:
        with app.make_context("inkd-cli", arguments, obj=Invocation()) as context:
            app.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        error.show()
        return ERROR
    except click.ClickException as error:
        complain(error.format_message())
        return ERROR
    except (UnicodeEncodeError, OverflowError) as error:
        complain(f"an argument cannot be sent: {error}")
        return ERROR
    return 0
