import pytest

from inkd.formats import read_pages


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(tmp_path, notes):
    """Reads text or bytes from a file whose name says nothing about them."""

    def read(content):
        path = tmp_path / "FILE.DAT"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_pages(path, notes.append))

    return read
