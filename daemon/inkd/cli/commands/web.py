"""`web`."""

import click

from inkd.cli.invocation import Command, Invocation


@click.command(cls=Command)
@click.option(
    "--renew", is_flag=True, help="Make a new token, which locks out every earlier link and browser."
)
@click.pass_obj
def web(cli: Invocation, renew: bool) -> None:
    """Print the link to the web page. Whoever has it can read and change the notes.

    Where the page is served to the network, there is a link for each of the machine's addresses.
    """
    result = cli.client.call("web.renew" if renew else "web.link")
    if cli.json:
        cli.report(result, "")
    else:
        print(result["link"], *result["others"], sep="\n")
