"""Rows and a code in, results out."""
