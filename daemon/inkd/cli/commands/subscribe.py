"""`subscribe`."""

import sys
from typing import Any, cast

import click

from inkd.cli.hit_command import HitCommand
from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import complain, plain, print_json
from inkd.client import Client, Hit, InkdError, Unreachable

_USUAL_TOPICS = ("hit", "page", "device")


@click.command(cls=Command)
@click.argument("topics", metavar="[TOPIC]...", nargs=-1)
@click.option("--since", type=int, metavar="SEQ", help="First replay the events after this sequence number.")
@click.option("--exec", "line", metavar="COMMAND", help="Run this for each hit, without a shell.")
@click.pass_obj
def subscribe(cli: Invocation, topics: tuple[str, ...], since: int | None, line: str | None) -> None:
    """Print events as they happen; JSON Lines when piped.

    Topics are point, stroke, page, hit, device and raw. The default is hit, page and device.

    The command of --exec finds the hit in its environment: as JSON in INKD_HIT, and field by field in
    INKD_NAME, INKD_PAGE, INKD_BOX, INKD_SCORE, INKD_CONTEXT and so on.
    """
    topics = topics or (_USUAL_TOPICS if line is None else ("hit",))
    if line is not None and "hit" not in topics:
        raise click.UsageError("--exec runs on hits, so name hit among the topics.")
    for_people = sys.stdout.isatty() and not cli.json
    # The command's own output must not break the JSON Lines.
    command = None if line is None else HitCommand(line, cli.socket, None if for_people else sys.stderr)
    try:
        with cli.client.subscribe(*topics, since=since) as events:
            if for_people:
                complain(f"waiting for {', '.join(topics)} events; Ctrl-C stops")
            for topic, fields in events:
                if not for_people:
                    print_json({"topic": topic, **fields})
                elif not (topic == "hit" and _draw_hit(cli.client, fields)):
                    print(plain("  ".join([topic, *(f"{name}={value}" for name, value in fields.items())])))
                if command and topic == "hit":
                    command.add(fields)
    except Unreachable:
        if command:
            command.finish()
        raise


def _draw_hit(client: Client, fields: dict[str, Any]) -> bool:
    """False if the page is gone, as that of a replayed hit may be."""
    from inkd.cli.display import console
    from inkd.cli.terminal_ink import print_hit
    from inkd.cli.views import live_hit_panel

    try:
        panel = live_hit_panel(client, cast(Hit, fields), fields["name"])
    except Unreachable:
        raise
    except InkdError:
        return False
    print_hit(console(), panel, fields["context"])
    return True
