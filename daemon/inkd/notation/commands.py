"""The commands. A mark is its combining character or, where Unicode has none, a name."""

import unicodedata
from typing import NamedTuple

ABOVE, BELOW = 230, 220  # Unicode's combining classes


class Shape(NamedTuple):
    """An SVG path in a cell of 10 by 6. A `wide` one stretches over all the letters that it marks."""

    path: str
    wide: bool = False


_BAR = Shape("M1 3H9", wide=True)
_CUP = Shape("M1 1Q5 9 9 1", wide=True)
_WAVE = Shape("M1 4Q3 0 5 3T9 2", wide=True)
_DOTS = Shape("M2.5 3a.5 .5 0 1 0 0-.1M6.7 3a.5 .5 0 1 0 0-.1")
_RING = Shape("M3 3a2 2 0 1 0 0-.1")
_LINE = Shape("M5 .7V5.3")
_CROSS = Shape("M3 1L7 5M7 1L3 5")
_C = Shape("M6.5 1.3a2.2 2.2 0 1 0 0 3.4")
_E = Shape("M3 3H7C7 0 3 0 3 3S6 5.5 7 4.7")
_W = Shape("M1 1Q3 8 5 2Q7 8 9 1", wide=True)

# command: (mark, shape)
_ABOVE = {
    "u": ("\u0306", _CUP),
    "ubar": ("\u0301", Shape("M3 5L7 1")),
    "dbar": ("\u0300", Shape("M3 1L7 5")),
    "diabar": ("\u0304", _BAR),
    "dialine": ("\u030d", _LINE),
    "elip": ("\u0303", _WAVE),
    "kappie": ("\u0302", Shape("M1.5 5L5 1L8.5 5", wide=True)),
    "ukappie": ("\u030c", Shape("M1.5 1L5 5L8.5 1", wide=True)),
    "onedot": ("\u0307", Shape("M4.6 3a.5 .5 0 1 0 0-.1")),
    "twodots": ("\u0308", _DOTS),
    "r": ("\u030a", _RING),
    "cover": ("\u0368", _C),
    "epover": ("\u0364", _E),
    "kover": ("\u1ddc", Shape("M3.5 .5V5.5M7 1.5L3.5 3.5L7 5.5")),
    "wover": ("\u1df1", _W),
    "xover": ("\u033d", _CROSS),
    "plusover": ("\u1ac8", Shape("M5 .8V5.2M2.8 3H7.2")),
    "seagull": ("seagull", Shape("M1 4Q3 0 5 5Q7 0 9 4", wide=True)),
    "udkappie": ("udkappie", Shape("M1 4L3.5 1L6.5 5L9 2", wide=True)),
    "kappiebrackets": ("kappiebrackets", Shape("M1.5 .5Q0 3 1.5 5.5M3 5L5 1L7 5M8.5 .5Q10 3 8.5 5.5")),
    "excl": ("excl", Shape("M5 .3V3M5 5.4v.1")),
    "hashover": ("hashover", Shape("M4 .5V5.5M6 .5V5.5M2.5 2H7.5M2.5 4H7.5")),
}
_BELOW = {
    "barbelow": ("\u0331", _BAR),
    "twobarsbelow": ("\u0347", Shape("M1 1.7H9M1 4.3H9", wide=True)),
    "linebelow": ("\u0329", _LINE),
    "ubelow": ("\u032e", _CUP),
    "tildebelow": ("\u0330", _WAVE),
    "circlebelow": ("\u0325", _RING),
    "hcirclebelow": ("\u031c", Shape("M6 1a2 2 0 0 0 0 4")),
    "twodotsbelow": ("\u0324", _DOTS),
    "dquotebelow": ("\u0348", Shape("M3.7 1V5M6.3 1V5")),
    "xbelow": ("\u0353", _CROSS),
    "wbelow": ("\u032b", _W),
    "cbelow": ("cbelow", _C),
    "ebelow": ("ebelow", _E),
    "ybelow": ("ybelow", Shape("M3 .5L5 3.3M7 .5L3.7 5.5")),
    "harpoonb": ("harpoonb", Shape("M1 4H9L6.5 1.5", wide=True)),
    "brackbelow": ("brackbelow", Shape("M3 .5Q1 3 3 5.5M7 .5Q9 3 7 5.5")),
}
SIMPLE = {name: mark for name, (mark, _) in (_ABOVE | _BELOW).items()}
SHAPES = dict((_ABOVE | _BELOW).values())
_CLASSES = {mark: ABOVE for mark, _ in _ABOVE.values()} | {mark: BELOW for mark, _ in _BELOW.values()}

# A compound's name lists its marks from the letter outwards. These are the words that it uses for them.
_WORDS = {
    "bar": "diabar",
    "line": "dialine",
    "dot": "onedot",
    "circle": "r",
    "w": "wover",
    "hash": "hashover",
}
_WORDS_BELOW = {"circ": "circle", "hcirc": "hcircle", "quote": "dquote"}
_STACKS_ABOVE = """
    dbar-elip-line kappie-line w-elip elip-bar-line elip-u-line elip-u elip-bar elip-ubar elip-dbar elip-line
    u-elip-dbar u-elip-line u-elip u-u-line u-u u-line bar-elip-dbar bar-elip-line bar-elip bar-u-line
    bar-w-u bar-dbar bar-ubar bar-line bar-bar bar circle-elip circle-u twodots-elip-u twodots-elip
    twodots-u-elip twodots-u-line twodots-u twodots-line twodots-dbar twodots-ubar twodots-bar-elip-line
    twodots-bar-line twodots-bar onedot-u onedot-dbar onedot-u-line
"""
_STACKS_BELOW = "x-c tilde-line circle-line"
# What lies below: what it is combined with above.
_STACKS_AROUND = {
    "bar": """dot-u-line twodots-bar u twodots-u elip-ubar bar-elip-dbar bar-elip-line bar-dbar bar-ubar
        bar-line u-line excl ukappie dbar ubar line""",
    "hcirc": """elip-line twodots-u elip-u-line bar-elip-hash bar-elip-dbar bar-elip-ubar bar-elip-line
        bar-elip elip u-line bar-dbar bar-line dbar ubar line bar""",
    "circ": "line u dbar",
    "circ-bar": "line",
    "circ-c": "hash w",
    "twodots": "w-u u line",
    "u": "bar-line u",
    "u-bar": "dot",
    "x-brack": "dot-u-line",
    "w": "u",
    "bar-tilde": "bar",
    "twobars": "hash",
    "quote": "line",
}


def _above(words: str) -> tuple[str, ...]:
    return tuple(SIMPLE[_WORDS.get(word, word)] for word in words.split("-"))


def _below(words: str) -> tuple[str, ...]:
    return tuple(SIMPLE[_WORDS_BELOW.get(word, word) + "below"] for word in words.split("-"))


_COMPOUNDS = {
    **{words: _above(words) for words in _STACKS_ABOVE.split()},
    **{f"{words}below": _below(words) for words in _STACKS_BELOW.split()},
    **{
        f"{under}b{over}t": _below(under) + _above(over)
        for under, overs in _STACKS_AROUND.items()
        for over in overs.split()
    },
    **{f"{under}btwodotsa": _below(under) + _above("twodots") for under in ("circ", "hcirc")},
}
DIACRITICS: dict[str, tuple[str, ...]] = {name: (mark,) for name, mark in SIMPLE.items()} | {
    name.replace("-", ""): marks for name, marks in _COMPOUNDS.items()
}

CHARACTERS = {
    "textdoublepipe": "\u01c1",
    "textdoublebarpipe": "\u01c2",
    "textbullseye": "\u0298",
    "textlonglegr": "\u027c",
    "textrevepsilon": "\u025c",
    "textrepepsilon": "\u025c",
    "texttheta": "\u03b8",
    "tshape": "\u03c4",
    "tshapebar": "\u03c4\u0304",
    "texthash": "#",
    "textbar": "|",
    "excl": "!",
    "textbackslash": "\\",
}
# Characters that Unicode lacks, each with what the preview shows for it.
LOOKALIKES = {
    "\\stackedu{}": "u\u0367",
    "\\textfrtailgamma{}": "\u0263",
    "\\textdoublepipebar{}": "\u29fa",
    "\\texthashy{}": "#\u02b8",
}
ESCAPES = {"\\": "\\textbackslash{}", "{": "\\{", "}": "\\}"}
# Unicode has these marks over two letters as well, written between them.
DOUBLES = {"\u0306": "\u035d", "\u0304": "\u035e", "\u0303": "\u0360", "\u0331": "\u035f", "\u032e": "\u035c"}


def side(mark: str) -> int:
    return _CLASSES.get(mark) or unicodedata.combining(mark)
