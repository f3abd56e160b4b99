"""Proofreading marks, and the corrected page that they ask for."""

from inkd.proofing.page import VERSION, proofread
from inkd.proofing.result import Action, Correction, Proof

__all__ = ["VERSION", "Action", "Correction", "Proof", "proofread"]
