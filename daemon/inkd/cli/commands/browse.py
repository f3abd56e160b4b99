"""`pages`, `notebooks` and `show`."""

from pathlib import Path

import click

from inkd.cli.display import console, print_table
from inkd.cli.invocation import Command, Invocation, view_option
from inkd.cli.text import counted, print_json


@click.command(cls=Command)
@click.option("--notebook", metavar="NAME", help="Only this notebook.")
@click.option("--bin", "in_bin", is_flag=True, help="The deleted pages instead.")
@click.pass_obj
def pages(cli: Invocation, notebook: str | None, in_bin: bool) -> None:
    """List pages."""
    result = cli.client.call("page.list", notebook=notebook, bin=in_bin)
    if cli.json or not result["pages"]:
        cli.report(result, "No pages.")
        return
    columns = ["page", "notebook", "strokes", "title"]
    if any(page.get("address") for page in result["pages"]):
        columns.append("address")
    print_table(columns, ([page.get(name) for name in columns] for page in result["pages"]))


@click.command(cls=Command)
@click.pass_obj
def notebooks(cli: Invocation) -> None:
    """List notebooks."""
    result = cli.client.call("notebook.list")
    if cli.json or not result["notebooks"]:
        cli.report(result, "No notebooks.")
        return
    rows = (
        [entry["notebook"], entry["pages"], "on" if entry.get("marks", True) else "off"]
        for entry in result["notebooks"]
    )
    print_table(["notebook", "pages", "marks"], rows)


@click.command(cls=Command)
@click.argument("page", type=int)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Save a .png or .svg instead.")
@view_option
@click.pass_obj
def show(cli: Invocation, page: int, output: Path | None, view: str) -> None:
    """Draw a corrected page in the terminal, or as a picture."""
    # These load numpy, which the listings above do without.
    from inkd.cli.terminal_ink import print_panel
    from inkd.cli.views import ink_page, page_name, save_picture
    from inkd.formats import Panel

    found = cli.client.page(page, view)
    if output:
        save_picture(output, [Panel(ink_page(found))])
    if cli.json:
        print_json(found)
    elif not output:
        panel = Panel(ink_page(found))
        extent = ",".join(f"{edge:z.1f}" for edge in panel.box)
        caption = f"{page_name(found)}  ({counted(len(found['strokes']), 'stroke')} within {extent} mm)"
        if applied := sum(not each["rejected"] for each in found["corrections"]):
            caption += f"  {'before' if view == 'original' else 'after'} {counted(applied, 'correction')}"
        print_panel(console(), Panel(panel.page, caption))
