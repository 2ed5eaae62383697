"""Telling an analysis program's table of forces from the model's other tables."""
