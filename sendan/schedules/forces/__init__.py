"""Joining a table of forces to the sections, and what a program's forces leave open."""
