"""Builds the character language model. docs/reading.md has the command."""
