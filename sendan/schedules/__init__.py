"""Files to one clean table, each value knowing its cell."""
