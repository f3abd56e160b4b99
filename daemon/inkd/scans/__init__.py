"""Pages that were written without the pen. Only `result` and `spotting` work without the `scans` extra."""
