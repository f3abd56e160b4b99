"""Constructed stroke files, and a docked pen that serves them over OBEX."""

import io
import struct
import zipfile

PEN_INFO = b'<xml><peninfo><battery level="80%"/><time absolute="5000"/></peninfo></xml>'


def stf_of_bits(*strokes):
    """Each stroke is its bits after the time, which is 200 ms after the one before."""
    data = b"\x01\x00Anoto STF v1.0\x00\x4b"
    for bits in strokes:
        bits = bits.replace(" ", "")
        bits += "0" * (-len(bits) % 8)
        data += b"\x00\xc8" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    return data + b"\x80"


def stf(*strokes):
    """Strokes of absolute points (x, y), one tick apart, with force 30."""
    return stf_of_bits(
        *(
            f"{x0:016b} {y0:016b} 110010" + "".join(f"10 0 1 {x:016b} {y:016b} 0" for x, y in rest) + "0 1100"
            for (x0, y0), *rest in strokes
        )
    )


def notebook(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def framed(code, content):
    return struct.pack(">BH", code, 3 + len(content)) + content


class Livescribe:
    """`notebooks` are ZIP files by guid; one that is None is refused."""

    def __init__(self, notebooks):
        self.notebooks = notebooks
        self._unsent = b""

    def answer(self, request):
        if request[0] == 0x80:
            return [framed(0xA0, bytes.fromhex("10 00 04 00 CB 00 00 00 07"))]
        assert request[3:8] == bytes.fromhex("CB 00 00 00 07")
        if request[0] == 0x81:
            return [framed(0xA0, b"")]
        if name := request[11:-2].decode("utf-16-be"):
            self._unsent = self._objects()[name]
        if self._unsent is None:
            return [framed(0xC4, b"")]
        part, self._unsent = self._unsent[:100], self._unsent[100:]
        reply = framed(0x10, framed(0x48, part)) if self._unsent else framed(0xA0, framed(0x49, part))
        return [reply[:2], reply[2:]]

    def _objects(self):
        listing = "".join(f'<lsp guid="{guid}"/>' for guid in self.notebooks)
        return {
            "peninfo": PEN_INFO,
            "changelist?start_time=0": f"<xml><changelist>{listing}</changelist></xml>".encode(),
            **{f"lspdata?name={guid}&start_time=0": data for guid, data in self.notebooks.items()},
        }
