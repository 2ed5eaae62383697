"""Doubts weighed by their verdicts, and the questions that remain."""
