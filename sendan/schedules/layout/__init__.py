"""A grid to tables under headers."""
