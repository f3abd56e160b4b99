"""`subscribe`."""

import sys
from typing import Any, cast

import click

from inkd.cli.invocation import Command, Invocation
from inkd.cli.text import complain, plain, print_json
from inkd.client import Client, Hit, InkdError, Unreachable

_USUAL_TOPICS = ("hit", "page", "device")


@click.command(cls=Command)
@click.argument("topics", metavar="[TOPIC]...", nargs=-1)
@click.option("--since", type=int, metavar="SEQ", help="First replay the events after this sequence number.")
@click.pass_obj
def subscribe(cli: Invocation, topics: tuple[str, ...], since: int | None) -> None:
    """Print events as they happen; JSON Lines when piped.

    Topics are point, stroke, page, hit, device and raw. The default is hit, page and device.
    """
    topics = topics or _USUAL_TOPICS
    for_people = sys.stdout.isatty() and not cli.json
    with cli.client.subscribe(*topics, since=since) as events:
        if for_people:
            complain(f"waiting for {', '.join(topics)} events; Ctrl-C stops")
        for topic, fields in events:
            if not for_people:
                print_json({"topic": topic, **fields})
            elif not (topic == "hit" and _draw_hit(cli.client, fields)):
                print(plain("  ".join([topic, *(f"{name}={value}" for name, value in fields.items())])))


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
