"""Releases may add to the public surface, and never take from it."""

from tests.compatibility.surface import pinned, present


def test_nothing_that_was_promised_is_gone():
    assert sorted(pinned() - present()) == []


def test_every_addition_is_pinned():
    assert sorted(present() - pinned()) == [], "run: python -m tests.compatibility.surface"
