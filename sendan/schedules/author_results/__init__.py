"""The author's own results, in the columns that give no input."""
