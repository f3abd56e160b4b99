"""Learning a collection's hand from its transcriptions. This loads scipy, so import it only in a worker."""

from inkd.scans.learning.comparison import Row
from inkd.scans.learning.corpus import LearningError, Line, Page, Word
from inkd.scans.learning.model import Model, load
from inkd.scans.learning.training import evaluate, train

__all__ = ["LearningError", "Line", "Model", "Page", "Row", "Word", "evaluate", "load", "train"]
