"""Keeps a folder with a Markdown file for each page: python markdown_folder.py FOLDER"""

import re
import sys
from pathlib import Path

from inkd.client import Client, InkdError


def escaped(text: str) -> str:
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))


def save(inkd: Client, number: int, file: Path) -> None:
    try:
        page = inkd.page(number, "corrected")
    except InkdError as error:
        if error.code == "not_found":  # Merged into another page since.
            return
        raise
    lines = "  \n".join(escaped(line["text"]) for line in page["lines"] if line["text"])
    draft = file.with_suffix(".part")
    draft.write_text(f"# {escaped(page['title'] or f'Page {number}')}\n\n{lines}\n", encoding="utf-8")
    draft.replace(file)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    bookmark = folder / ".seq"
    since = int(bookmark.read_text()) if bookmark.exists() else None
    with Client() as inkd, inkd.subscribe("page", since=since) as events:
        if since is None or events.gap:
            for page in inkd.pages():
                save(inkd, page["page"], folder / f"page-{page['page']}.md")
            bookmark.write_text(str(events.seq))
        for _, event in events:
            file = folder / f"page-{event['page']}.md"
            if event.get("removed"):
                file.unlink(missing_ok=True)
            else:
                save(inkd, event["page"], file)
            bookmark.write_text(str(event["seq"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
