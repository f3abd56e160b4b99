import pytest

from inkd.scripts import joined, script_of
from inkd.service.errors import RequestError
from tests.support.marked import WIRE


def entry(inkd, name):
    inkd.call("sync")
    return next(each for each in inkd.call("notebook.list")["notebooks"] if each["notebook"] == name)


def test_only_chinese_and_japanese_words_go_without_spaces():
    assert joined(["東", "京", "", "で", "USB", "を", "買う", "。"]) == "東京でUSBを買う。"
    assert joined(["한국", "말", "two", "words"]) == "한국 말 two words"


@pytest.mark.parametrize(
    ("text", "script"),
    [("駅で会う", "japanese"), ("我们说汉语", "chinese"), ("a note on the word 駅", "latin"), ("12 ?", None)],
)
def test_a_text_has_the_script_of_most_of_it(text, script):
    assert script_of(text) == script


def test_a_script_is_detected_until_it_is_set(inkd):
    page = inkd.call("page.add", strokes=WIRE, notebook="notes")["page"]
    assert entry(inkd, "notes") == {"notebook": "notes", "pages": 1, "detected": "latin"}
    before = inkd.pipeline.index.revisions()[page]
    inkd.call("notebook.set", notebook="notes", script="chinese")
    assert entry(inkd, "notes") == {"notebook": "notes", "pages": 1, "script": "chinese"}
    assert inkd.pipeline.index.revisions()[page] != before
    inkd.call("notebook.set", notebook="notes", script="auto")
    assert entry(inkd, "notes")["detected"] == "latin"


def test_the_script_outlasts_other_settings_a_backup_and_a_recovery(inkd):
    inkd.call("notebook.set", notebook="日記", script="japanese")
    inkd.call("notebook.set", notebook="日記", marks=False)
    backup = b"".join(inkd.pipeline.saver.backup()[1])
    inkd.call("notebook.set", notebook="日記", script="latin")
    inkd.restore(backup)
    inkd.restart_damaged()
    assert entry(inkd, "日記") == {"notebook": "日記", "pages": 0, "marks": False, "script": "japanese"}


@pytest.mark.parametrize(("given", "message"), [({"script": "kanji"}, "japanese"), ({}, "marks, script")])
def test_a_bad_setting_is_refused(inkd, given, message):
    with pytest.raises(RequestError, match=message):
        inkd.call("notebook.set", notebook="notes", **given)
    assert inkd.call("notebook.list") == {"notebooks": []}
