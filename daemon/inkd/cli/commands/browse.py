"""`pages`, `notebooks` and `show`."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from inkd.cli.commands.annotations import print_annotations
from inkd.cli.commands.script import script_label
from inkd.cli.display import console, print_table
from inkd.cli.invocation import Command, Invocation, view_option
from inkd.cli.text import counted, print_json
from inkd.client import Page

if TYPE_CHECKING:
    from inkd import ink

_AXES: tuple[Literal["x", "y"], ...] = ("x", "y")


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
    shown = ({**page, "strokes": "scan"} if page.get("scan") else page for page in result["pages"])
    print_table(columns, ([page.get(name) for name in columns] for page in shown))


@click.command(cls=Command)
@click.pass_obj
def notebooks(cli: Invocation) -> None:
    """List notebooks."""
    result = cli.client.call("notebook.list")
    if cli.json or not result["notebooks"]:
        cli.report(result, "No notebooks.")
        return
    rows = (
        [entry["notebook"], entry["pages"], "on" if entry.get("marks", True) else "off", script_label(entry)]
        for entry in result["notebooks"]
    )
    print_table(["notebook", "pages", "marks", "script"], rows)


@click.command(cls=Command)
@click.argument("page", type=int)
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Save a .png or .svg instead.")
@view_option
@click.pass_obj
def show(cli: Invocation, page: int, output: Path | None, view: str) -> None:
    """Draw a corrected page in the terminal, or as a picture."""
    # These load numpy, which the listings above do without.
    from inkd.cli.terminal_ink import print_panel
    from inkd.cli.views import page_name, save_picture, whole_page
    from inkd.formats import Panel

    found = cli.client.page(page, view)
    if output:
        save_picture(output, [Panel(whole_page(cli.client, found).at_real_size())])
    if cli.json:
        print_json(found)
    elif not output:
        shown = whole_page(cli.client, found).at_real_size() if "scan" in found else _as_shown(found)
        print_panel(console(), Panel(shown, f"{page_name(found)}  {_contents(found, view)}"))
        if found["annotations"]:
            print_annotations(found["annotations"])


def _as_shown(found: Page) -> "ink.Page":
    """All the handwriting that shows, turned as the page is."""
    from inkd import ink

    page = ink.page_from_wire(found)
    strokes = [*page.strokes, *(s for each in page.annotations if not each.hidden for s in each.strokes)]
    for _ in range(page.rotation // 90):
        strokes = [ink.Stroke(-stroke.y, stroke.x) for stroke in strokes]
    return ink.Page(strokes)


def _contents(found: Page, view: str) -> str:
    if "scan" in found:
        width, height = found["background"]["pixels"]
        turned = f", turned by {found['rotation']}°" if "rotation" in found else ""
        return f"(a scan of {width} × {height} pixels with {counted(len(found['lines']), 'line')}{turned})"
    strokes = found["strokes"]
    words = counted(len(strokes), "stroke")
    if strokes:
        edges = (edge(edge(s[axis]) for s in strokes) for edge in (min, max) for axis in _AXES)
        words += f" within {','.join(f'{edge:z.1f}' for edge in edges)} mm"
    if "background" in found:
        x0, y0, x1, y1 = found["background"]["box"]
        words += f", on a background of {x1 - x0:.0f} × {y1 - y0:.0f} mm that -o draws"
    if "rotation" in found:
        words += f", turned by {found['rotation']}°"
    if applied := sum(not each["rejected"] for each in found["corrections"]):
        return f"({words})  {'before' if view == 'original' else 'after'} {counted(applied, 'correction')}"
    return f"({words})"
