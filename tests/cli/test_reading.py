import pytest

from inkd.demo.handwriting import write_page

WRITTEN = write_page("please send the invoice\nlunch by the harbour", seed=1)


@pytest.fixture
def page(daemon):
    page = daemon.call("page.add", strokes=[stroke.to_wire() for stroke in WRITTEN.strokes])["page"]
    yield page
    daemon.call("page.delete", page=page)


def test_text_prints_the_lines(cli, daemon, page):
    lines = daemon.call("page.get", page=page)["lines"]
    assert cli("text", page).out.splitlines() == [line["text"] for line in lines]
    assert cli.json("text", page) == {"page": page, "lines": lines}
    assert "@2.4" in cli("text", page, "--words").out


def test_typed_words_make_a_phrase_shown_in_its_line(cli, page):
    (hit,) = cli.json("search", "the", "invoice")["hits"]
    assert hit["strokes"] == [*WRITTEN.words[2].strokes, *WRITTEN.words[3].strokes]
    assert cli("search", "invoice").out.splitlines()[1].strip() == cli("text", page).out.splitlines()[0]
    assert "no hits" in cli("search", "xylophone", status=1).err
    assert "Latin" in cli("search", "счёт", status=2).err


def test_a_word_is_corrected_by_its_position_or_text_and_back(cli, page):
    before = cli("text", page).out
    cli("retype", page, "@1.1", "Åsa")
    cli("retype", page, "@2.1", "Åsa")
    assert "at @1.1, @2.1" in cli("retype", page, "Åsa", "Ada", status=2).err
    cli("retype", page, "@2.1", "--undo")
    cli("retype", page, "Åsa", "Ada", "Byron")
    assert cli("text", page).out.startswith("Ada Byron ")
    cli("retype", page, "Ada Byron", "--undo")
    assert cli("text", page).out == before
    assert "has no '@9.1'" in cli("retype", page, "@9.1", "a", status=2).err
    assert "either" in cli("retype", page, "@1.1", status=2).err


def test_corrected_text_stays_text(cli, page):
    said = cli("retype", page, "@1.1", "[red]\x1b[2J").out
    for out in (said, cli("text", page).out, cli("text", page, "--words").out, cli("search", "invoice").out):
        assert "[red]\\x1b[2J" in out and "\x1b" not in out


def test_a_typed_watch_is_listed_with_its_text(cli):
    cli("watch", "add", "todo", "--text", "TODO")
    assert "TODO" in cli("watch", "list").out
    cli("watch", "remove", "todo")
