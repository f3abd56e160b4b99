"""Fuzzers for the parsers and the C entry points, and trials of the limits. See docs/fuzzing.md."""
