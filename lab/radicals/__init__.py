"""Makes and measures the radical model."""
