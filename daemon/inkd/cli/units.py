"""A scan counts in pixels, and every other page in millimetres."""

from inkd.client import Page, PageSummary


def unit_of(page: Page | PageSummary) -> float:
    """The millimetres in one step of the page's coordinates."""
    if "scan" not in page:
        return 1
    return page["background"]["millimetres"][0] / page["background"]["box"][2]
