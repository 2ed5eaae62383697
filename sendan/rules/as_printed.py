"""A code as a reviewer reads it: without the factors that its own text lacks, on rows where they are idle."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sendan.arrays import NAN, Mask, Rows, spread
from sendan.rules.code import Code, Step
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node


def _optional_factors(code: Code) -> list[str]:
    names = (code.own(name) for pack in code.packs for name in pack.spec.optional_factors)
    return [name for name in names if name in code.steps]


def has_idle_factors(evaluation: Evaluation, rows: Rows) -> Mask:
    """Which of some rows give none of the code's optional factors, and have them all at 1."""
    names = _optional_factors(evaluation.code)
    idle = np.full(len(rows), bool(names))
    for name in names:
        idle &= np.isnan(spread(evaluation.inputs.get(name, NAN), rows)) & (spread(evaluation.step(name), rows) == 1)
    return idle


def as_printed(evaluation: Evaluation, rows: Rows) -> Evaluation:
    """Some rows, with the same values. If the factors are idle on all of them, no formula multiplies by one."""
    some = evaluation.subset(rows)
    if has_idle_factors(evaluation, rows).all():
        some.code = _without_optional_factors(evaluation.code)
    return some


@lru_cache(maxsize=64)
def _without_optional_factors(code: Code) -> Code:
    """A step that only applied the factor to a force gives way to that force's magnitude."""
    factors = {Node("step", name=name) for name in _optional_factors(code)}
    magnitudes: dict[str, Node] = {}

    def simplified(node: Node) -> Node:
        if node.op in ("*", "/") and node.args[1] in factors:
            return node.args[0]
        if node.op == "*" and node.args[0] in factors:
            return node.args[1]
        return magnitudes.get(node.name, node) if node.op == "step" else node

    def condition(tree: Node | None) -> Node | None:
        return tree and tree.mapped(simplified)

    steps: dict[str, Step] = {}
    for name, step in code.steps.items():
        branches = tuple(
            replace(branch, value=branch.value.mapped(simplified), when=condition(branch.when))
            for branch in step.branches
        )
        steps[name], first = replace(step, branches=branches), branches[0]
        if not first.condition and first.value != step.branches[0].value and _is_magnitude(first.value):
            magnitudes[name] = first.value
    checks = tuple(
        replace(
            check,
            demand=check.demand.mapped(simplified),
            capacity=check.capacity.mapped(simplified),
            when=condition(check.when),
        )
        for check in code.checks
    )
    return replace(code, steps=steps, checks=checks)


def _is_magnitude(tree: Node) -> bool:
    return tree.op == "call" and tree.name == "abs" and not tree.args[0].args
