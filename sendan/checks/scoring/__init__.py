"""Codes against tests and worked examples."""
