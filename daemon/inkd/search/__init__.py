"""Finding ink again: encoders, the kernel, the index and watches."""
