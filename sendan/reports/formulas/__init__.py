"""A tree as MathML, as a line with numbers in it, and as an Excel formula."""
