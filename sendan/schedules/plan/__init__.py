"""Deciding which field each column holds.

Each ``from_*`` module has rules that propose a field with some evidence. ``resolver`` chooses among the proposals.
"""
