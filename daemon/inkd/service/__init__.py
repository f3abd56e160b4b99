"""The daemon: pens in, the library in the middle, the socket out."""
