"""One small case for each kind of fault that fuzzing brought out."""

import io
import zipfile

import msgpack
import pytest

from inkd.ink import Stroke
from inkd.store import StoreError, archive, codec
from inkd.store.database import FILE_NAME


def packed(*lengths):
    return msgpack.unpackb(codec.encode([Stroke.of(range(length), range(length)) for length in lengths]))


@pytest.mark.parametrize(("field", "value"), [(0, 1e308), (1, 1e308), (1, 2**64 - 1), (2, 2**62)])
def test_a_garbled_number_in_packed_ink_is_damage(field, value):
    blob = packed(3)
    blob[1][field] = value
    with pytest.raises(ValueError):
        codec.decode(msgpack.packb(blob))


def test_strokes_must_agree_with_their_points():
    with pytest.raises(ValueError):
        codec.decode(msgpack.packb([packed(3, 2)[0], *packed(3)[1:]]))


def test_a_backup_is_unpacked_only_where_that_is_bounded(tmp_path):
    with zipfile.ZipFile(upload := io.BytesIO(), "w", zipfile.ZIP_LZMA) as backup:
        backup.writestr(FILE_NAME, "notes")
    with pytest.raises(StoreError, match="Deflate"):
        archive.unpack(upload, tmp_path)
