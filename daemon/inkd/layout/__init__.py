"""Text or drawing, lines and words."""
