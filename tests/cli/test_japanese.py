import pytest
from rich.cells import cell_len

from lab.cjk.synthetic import write


@pytest.fixture(scope="module")
def diary(daemon):
    strokes = [stroke.to_wire() for character in write("東京駅語雪", 1) for stroke in character]
    page = daemon.call("page.add", strokes=strokes, notebook="日記")["page"]
    daemon.call("sync")
    return page


def test_text_has_no_spaces_and_can_be_retyped_as_printed(cli, diary):
    assert cli("text", diary).out == "東京駅語雪\n"
    cli("retype", diary, "語雪", "構内")
    assert cli("text", diary).out == "東京駅構内\n"
    cli("retype", diary, "構内", "--undo")


def test_a_typed_character_is_found_by_its_radicals(cli, diary):
    assert "東京駅語雪" in cli("search", "--method", "radical", "駅").out
    assert "radical" in cli("watch", "add", "station", "--method", "radical", "--text", "駅", status=2).err


def test_the_script_is_shown_set_and_carried_by_a_copy(cli, diary, tmp_path):
    assert cli("script", "日記").out == "auto (japanese)\n"
    cli("script", "日記", "Japanese")
    head, row = cli("notebooks").out.splitlines()
    assert cell_len(row.partition("japanese")[0]) == head.index("script")
    cli("export", diary, "-o", "copy.json")
    cli("import", "copy.json", "--again", "--notebook", "copy")
    assert cli.json("script", "copy")["script"] == "japanese"
    assert "no notebook" in cli("script", "nowhere", status=2).err
