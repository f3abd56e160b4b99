"""A font for invisible text in any script: one blank glyph, and a table from its codes to Unicode."""

import io

import pydyf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from inkd.formats.pdf_writer.objects import ObjectFile

ADVANCE = 0.5
DESCENT = 0.2
"""Both in text sizes."""

_NAME = "InkdBlank"
_EM = 1000
_WIDTH, _BOTTOM, _TOP = round(ADVANCE * _EM), round(-DESCENT * _EM), round((1 - DESCENT) * _EM)
_MOST_CODES = 0xFFFF
_MOST_IN_A_BLOCK = 100


class BlankFont:
    def __init__(self, objects: ObjectFile) -> None:
        self._objects = objects
        self.reference = objects.reserve()
        # pdf.js takes code 32 for a space, whatever the table says.
        self._codes = {chr(code): code for code in range(0x20, 0x7F)} | {"\ufffd": 0x7F}

    def encoded(self, text: str) -> str:
        for char in text:
            if (code := 0x20 + len(self._codes)) < _MOST_CODES:
                self._codes.setdefault(char, code)
        return "<" + "".join(f"{self._codes.get(char, 0x7F):04x}" for char in text) + ">"

    def finish(self) -> None:
        put, put_packed, program = self._objects.put, self._objects.put_packed, _program()
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": f"/{_NAME}",
            "Flags": 5,
            "FontBBox": pydyf.Array([0, _BOTTOM, _WIDTH, _TOP]),
            "ItalicAngle": 0,
            "Ascent": _TOP,
            "Descent": _BOTTOM,
            "CapHeight": _TOP,
            "StemV": 80,
            "FontFile2": put_packed([program], Length1=len(program)),
        }
        glyphs = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": f"/{_NAME}",
            "CIDSystemInfo": "<</Registry (Adobe) /Ordering (Identity) /Supplement 0>>",
            "FontDescriptor": put(descriptor),
            "DW": _WIDTH,
            "CIDToGIDMap": put_packed([b"\0\1" * (0x20 + len(self._codes))]),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": f"/{_NAME}",
            "Encoding": "/Identity-H",
            "DescendantFonts": pydyf.Array([put(glyphs)]),
            "ToUnicode": put_packed(self._to_unicode()),
        }
        put(font, self.reference)

    def _to_unicode(self) -> list[str]:
        pairs = [f"<{code:04x}> <{char.encode('utf-16-be').hex()}>" for char, code in self._codes.items()]
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <ffff> endcodespacerange",
        ]
        for start in range(0, len(pairs), _MOST_IN_A_BLOCK):
            block = pairs[start : start + _MOST_IN_A_BLOCK]
            lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
        return [*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"]


def _program() -> bytes:
    # An outline without area paints nothing, but gives viewers that measure glyphs the whole cell to select.
    pen = TTGlyphPen(None)
    pen.moveTo((0, _BOTTOM))
    pen.lineTo((_WIDTH, _TOP))
    pen.closePath()
    glyphs = dict.fromkeys((".notdef", "blank"), pen.glyph())
    builder = FontBuilder(_EM)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({0x20: "blank"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (_WIDTH, 0)))
    builder.setupHorizontalHeader(ascent=_TOP, descent=_BOTTOM)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost()
    builder.save(program := io.BytesIO())
    return program.getvalue()
