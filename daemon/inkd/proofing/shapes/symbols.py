"""The shapes that a proofreading mark can have."""

from enum import StrEnum, auto


class Symbol(StrEnum):
    """Shrestha's 13 symbols, then three that people draw untaught. docs/mark-shapes.md describes each."""

    CARET_UP = auto()
    CARET_UP_START = auto()  # the right side is much the longer
    CARET_UP_END = auto()  # the left side is
    CARET_DOWN = auto()
    CARET_DOWN_START = auto()
    CARET_DOWN_END = auto()
    INSERT_SPACE_FALLING = auto()  # ‾|_
    INSERT_SPACE_RISING = auto()  # _|‾
    DELETE_SPACE = auto()  # |_|
    DELETE = auto()
    TRANSPOSE_OVER = auto()  # over the left part, under the right
    TRANSPOSE_UNDER = auto()
    CIRCLE = auto()
    STRIKE = auto()
    SCRATCH_OUT = auto()
    BAR = auto()
    NONE = auto()


CARETS_UP = (Symbol.CARET_UP, Symbol.CARET_UP_START, Symbol.CARET_UP_END)
CARETS_DOWN = (Symbol.CARET_DOWN, Symbol.CARET_DOWN_START, Symbol.CARET_DOWN_END)
INSERT_SPACES = (Symbol.INSERT_SPACE_FALLING, Symbol.INSERT_SPACE_RISING)
TRANSPOSES = (Symbol.TRANSPOSE_OVER, Symbol.TRANSPOSE_UNDER)
