"""Showing a formula as MathML, as a line with numbers substituted, and as an Excel formula."""
