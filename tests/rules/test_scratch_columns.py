"""Arithmetic writes over its own intermediate columns, and over nothing else."""

import numpy as np

from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.expressions.tree import Node

X, ONE = Node("input", name="x"), Node("number", value=1)


def test_an_input_is_never_written_over():
    x = np.array([2.0, 3.0])
    tree = Node("+", (Node("*", (ONE, X)), Node("/", (X, ONE))))
    assert value_of(tree, lambda _: x).tolist() == [4, 6]
    assert x.tolist() == [2, 3]


def test_a_division_by_zero_spoils_only_its_own_rows():
    x = np.tile([1.0, 2.0, 3.0], 10_000)
    tree = Node("/", (Node("+", (X, ONE)), Node("-", (X, ONE))))
    np.testing.assert_array_equal(value_of(tree, lambda _: x), np.tile([np.nan, 3, 2], 10_000))
