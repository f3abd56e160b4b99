r"""Williams's `\command{...}` notation for diacritics that stack, nest and span letters."""

from inkd.notation.comparison import compare
from inkd.notation.drawing import palette, preview
from inkd.notation.reader import NotationError, Symbol, parse, quote
from inkd.notation.writer import to_unicode

__all__ = [
    "NotationError",
    "Symbol",
    "compare",
    "palette",
    "parse",
    "preview",
    "quote",
    "to_unicode",
]
