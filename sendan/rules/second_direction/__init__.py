"""The second direction of a rectangle, derived from the code that checks the first."""
