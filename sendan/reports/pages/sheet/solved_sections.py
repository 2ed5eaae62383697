"""The forces in a section, in the state that a step's call of the solver found. ``mechanics`` gives every stress."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sendan.arrays import Column, Floats, Rows, rows_of, spread
from sendan.mechanics.plane_section import Sections
from sendan.mechanics.section_solver import (
    Failure,
    Reduction,
    elastic_materials,
    elastic_stress,
    failure_plane,
    sections_of,
    yield_plane,
)
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.tree import Node

_PROFILE_POINTS = 12


class SolvedSection(NamedTuple):
    """One row, in N and mm. The strain is ``top − curvature·depth``. In an elastic section it stands for the stress.

    ``depths`` and the four lists after it have an entry for each layer of bars.
    ``profile`` is the concrete's stress at some depths, from the first that is stressed to the last.
    """

    is_elastic: bool
    is_round: bool
    depth: float
    centroid: float
    top: float
    curvature: float
    concrete_area: float
    concrete_force: float
    concrete_moment: float
    depths: list[float]
    areas: list[float]
    stresses: list[float]
    displaced: list[float]
    yielded: list[bool]
    profile: list[tuple[float, float]]
    #: The axial force that was to be balanced, or NaN, and the factor by which the section's own is reduced.
    N: float
    factor: float


def solver_call(tree: Node) -> Node | None:
    return next((node for node in tree.walk() if node.op == "call" and node.name in _SOLVERS), None)


def state_of(call: Node) -> tuple[Node, ...]:
    """The arguments that settle the state. An elastic section's stress is asked for at several depths."""
    return call.args[1:] if call.name == "elastic_stress" else call.args


def solved_sections(evaluation: Evaluation, call: Node, rows: Rows) -> Iterator[tuple[list[int], SolvedSection]]:
    """Each distinct state among some rows, after the rows that are in it."""
    columns = [spread(evaluation.value(arg), rows).astype(float) for arg in state_of(call)]
    if call.name == "section_moment":
        columns = [*_axial_force(evaluation, call.args[0], rows), *columns]
    sharing: dict[bytes, list[int]] = {}
    for i, key in enumerate(np.stack(columns, axis=1)):
        sharing.setdefault(key.tobytes(), []).append(i)
    alike = list(sharing.values())
    with np.errstate(all="ignore"):
        found = list(_SOLVERS[call.name](*(column[[each[0] for each in alike]] for column in columns)))
    for places, states in found:
        for place, state in zip(places.tolist(), states, strict=True):
            yield rows[alike[place]].tolist(), state


def _axial_force(evaluation: Evaluation, x: Node, rows: Rows) -> Floats:
    """The force and the ``Reduction`` for which the depth ``x`` was solved. They are NaN where it was not solved."""
    found = np.full((1 + len(Reduction._fields), evaluation.n), np.nan)
    sources = [(x, np.True_)]
    if x.op == "step":
        branches = evaluation.code.steps[x.name].branches
        sources = [(branch.value, taken) for branch, taken in zip(branches, evaluation.chosen(x.name), strict=False)]
    for tree, taken in sources:
        if tree.op == "call" and tree.name == "neutral_axis":
            some = rows_of(taken, evaluation.n)
            N, *others = tree.args
            for column, arg in zip(found, (N, *others[len(Failure._fields) :]), strict=False):
                column[some] = spread(evaluation.value(arg), some)
    return found[:, rows]


def _at_failure(N: Floats, *columns: Floats) -> Iterator[tuple[Rows, list[SolvedSection]]]:
    count = len(Reduction._fields)
    reduction = Reduction(*columns[:count])
    x, eps_cu, pivot, *section = columns[count:]
    for rows, sections in sections_of(section):
        top, curvature = failure_plane(sections, Failure(eps_cu[rows], pivot[rows]), x[rows], np.arange(len(rows)))
        yield rows, _described(sections, top, curvature, N[rows], reduction.factor(top, curvature, rows))


def _at_yield(N: Floats, *section: Floats) -> Iterator[tuple[Rows, list[SolvedSection]]]:
    for rows, sections in sections_of(section):
        yield rows, _described(sections, *yield_plane(sections, N[rows]), N[rows], np.ones(len(rows)))


def _elastic(N: Floats, M: Floats, n: Floats, *geometry: Floats) -> Iterator[tuple[Rows, list[SolvedSection]]]:
    depth = geometry[0]
    top, bottom = (elastic_stress(at, N, M, n, *geometry) for at in (0 * depth, depth))
    for rows, sections in sections_of((*geometry, *elastic_materials(n))):
        curvature = (top - bottom)[rows] / depth[rows]
        yield rows, _described(sections, top[rows], curvature, N[rows], np.ones(len(rows)), is_elastic=True)


def _described(
    sections: Sections, top: Floats, curvature: Floats, N: Floats, factor: Floats, is_elastic: bool = False
) -> list[SolvedSection]:
    every, own, depth = np.arange(len(top)), sections.materials, sections.geometry.depth
    materials, strains = own.of(every), top[:, None] - curvature[:, None] * sections.depths
    steel = materials.steel_stress(strains)
    # A stress of 1 wherever the concrete has any stress gives its area.
    first_stressed = np.where(own.n == 0, own.eps_0, 1e-15)
    unit_block = own._replace(fc=np.ones(len(top)), eps_0=first_stressed, n=np.zeros(len(top)))
    area = replace(sections, materials=unit_block).concrete(top, curvature, every)[0]
    edge = np.clip((top - first_stressed) / np.where(curvature == 0, 1e-30, curvature), 0, depth)
    start, end = np.where(curvature < 0, edge, 0), np.where(curvature < 0, depth, edge)
    levels = np.linspace(start, end, _PROFILE_POINTS, axis=1)
    stresses = materials.concrete_stress(top[:, None] - curvature[:, None] * levels * (1 - 1e-9))
    columns: Sequence[Column] = (
        *(depth, sections.centroid, top, curvature, area, *sections.concrete(top, curvature, every)),
        *(sections.depths, sections.areas, steel, steel - materials.net_steel_stress(strains)),
        *(np.abs(steel) >= materials.fy, np.stack([levels, stresses], axis=2), N, factor),
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [SolvedSection(is_elastic, bool(sections.is_round), *row) for row in rows]


_SOLVERS: dict[str, Callable[..., Iterator[tuple[Rows, list[SolvedSection]]]]] = {
    "section_moment": _at_failure,
    "yield_moment": _at_yield,
    "elastic_stress": _elastic,
}
