"""Synthetic handwriting, and the demonstration that plays it through a real daemon."""
