"""Training and evaluation of the layout analysis."""
