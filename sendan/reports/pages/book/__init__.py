"""The calculation book."""
