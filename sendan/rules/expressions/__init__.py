"""One formula: its text, its tree, its dimension and its value."""
