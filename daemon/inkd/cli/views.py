"""Pages and hits from the socket, made ready to draw or to save."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from inkd import client, ink
from inkd.cli.invocation import failing_on
from inkd.cli.text import place
from inkd.cli.units import unit_of
from inkd.formats import FormatError, Panel, format_for_output, replacing

_SURROUNDINGS_MM = 45.0
_LINE_SLACK_MM = 3.5


def whole_page(daemon: client.Client, page: client.Page) -> ink.Page:
    """With its background."""
    return ink.page_from_wire(page, daemon.background(page["page"]) if "background" in page else None)


def page_name(page: client.Page) -> str:
    return f"page {page['page']} in {page['notebook']}" + (f": {page['title']}" if page["title"] else "")


def hit_panel(
    fetch: Callable[[int, str], client.Page],
    hit: client.Hit,
    heading: str,
    picture: Callable[[int], bytes] | None = None,
) -> Panel:
    """The hit amid the rest of its line, in the view that its box refers to. A scan needs `picture`."""
    view = hit.get("view", "corrected")
    page = fetch(hit["page"], view)
    unit = unit_of(page)
    x0, y0, x1, y1 = ink.Box(*hit["box"]).scaled(unit)
    line = ink.Box(x0 - _SURROUNDINGS_MM, y0 - _LINE_SLACK_MM, x1 + _SURROUNDINGS_MM, y1 + _LINE_SLACK_MM)
    written = page["strokes"]
    if "annotation" in hit:
        written = [
            {**stroke, "id": number}
            for each in page["annotations"]
            if each["annotation"] == hit["annotation"]
            for number, stroke in enumerate(each["strokes"])
        ]
        heading += f"  annotation {hit['annotation']}"
    strokes = [stroke.scaled(unit) for stroke in ink.strokes_from_wire(written)]
    # A match within one long joined stroke has no stroke mostly inside it.
    matched = {n for n, stroke in enumerate(written) if stroke["id"] in hit["strokes"]} or {
        number for number, stroke in enumerate(strokes) if stroke.share_inside(ink.Box(x0, y0, x1, y1))
    }
    shown = [n for n, stroke in enumerate(strokes) if n in matched or stroke.share_inside(line) > 0.6]
    # Without corrections the views are the same.
    where = place(hit["page"], hit["box"], view if page["corrections"] else "corrected")
    if hit.get("deleted"):
        heading += "  deleted"
    excerpt = ink.Page([strokes[number] for number in shown])
    if picture and "scan" in page and "annotation" not in hit:
        excerpt = _excerpt(
            ink.page_from_wire(page, picture(hit["page"])).at_real_size(), ink.Box(x0, y0, x1, y1), line
        )
    return Panel(
        excerpt,
        f"{heading}  score {hit['score']:.2f}  {page_name(page)}  ({where})",
        frozenset(position for position, number in enumerate(shown) if number in matched),
    )


def _excerpt(scan: ink.Page, word: ink.Box, line: ink.Box) -> ink.Page:
    from inkd.formats.raster import cropped

    assert scan.background
    marker = ink.Annotation("highlight", word)
    return ink.Page(
        [], annotations=[marker], rotation=scan.rotation, background=cropped(scan.background, line)
    )


def save_picture(path: Path, panels: Sequence[Panel]) -> None:
    with failing_on(FormatError):
        draw = format_for_output(path).draw
    if draw is None:
        raise click.ClickException(f"{path} does not name a picture; end it in .png or .svg")
    with replacing(path) as file:
        draw(panels, file)


def live_hit_panel(daemon: client.Client, hit: client.Hit, name: str) -> Panel:
    return hit_panel(daemon.page, hit, f"hit: {name}")
