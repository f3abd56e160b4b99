"""The manual's links lead somewhere, and the commands that it shows exist."""

import re
from functools import cache

import click
import pytest
from markdown_it import MarkdownIt

from inkd.cli.app import app
from tests.support.needs import ROOT

CHAPTERS = sorted(ROOT.glob("docs/*.md"))
each_page = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *CHAPTERS], ids=lambda page: str(page.relative_to(ROOT))
)


@cache
def tokens(page):
    blocks = MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
    return [token for block in blocks for token in (block, *(block.children or []))]


def links(page):
    """The file and the anchor of each link within the repository."""
    for token in tokens(page):
        if (target := token.attrGet("href") or token.attrGet("src")) and "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    found = tokens(page)
    headings = (found[n + 1].content for n, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def code(page):
    return "\n".join(t.content for t in tokens(page) if t.type in ("fence", "code_block", "code_inline"))


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path), path


def test_the_index_has_every_page():
    index = ROOT / "docs/README.md"
    assert set(CHAPTERS) - {path for path, _ in links(index)} == {index}


@each_page
def test_modules_and_make_targets_exist(page):
    for module in re.findall(r"python -m ((?:lab|tests)[\w.]+)", code(page)):
        path = ROOT / module.replace(".", "/")
        assert path.with_suffix(".py").exists() or (path / "__main__.py").exists(), module
    for target in re.findall(r"\bmake ([a-z][\w-]*)", code(page)):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text(), target


@each_page
def test_commands_and_their_flags_exist(page):
    for line in re.findall(r"^inkd-cli ([-a-z][^#'\n]*)", code(page), re.MULTILINE):
        command = app
        for word in line.split():
            if word.startswith("--"):
                assert any(word in parameter.opts for parameter in command.params), line
            elif isinstance(command, click.Group):
                command = command.get_command(click.Context(command), word)
                assert command, line
