"""The only part of recognition that touches cffi."""
