"""The plane of strain that balances a section's forces: at failure, at first yield, and while it is elastic.

These are the functions that packs call. Each takes its own arguments first, and then the columns of a ``Geometry``,
and of ``Materials`` where it needs them. A row with no such plane gives NaN.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.mechanics.plane_section import Geometry, Materials, Sections, in_groups
from sendan.mechanics.roots import solve

# The neutral axis is sought as x/(x + h), between these ends.
_ENDS = (1e-9, 1 - 1e-9)
# A folded diagram is searched at this many depths across its fold.
_FOLD_POINTS = 24
# A jump in the force is tried this share of its depth before it, and after it.
_BESIDE_JUMP = 1e-7
# No concrete is strained further than this before the steel yields.
_GREATEST_STRAIN = 0.05


class Failure(NamedTuple):
    """The compressed face is at ``eps_cu``. With a ``pivot``, a wholly compressed section turns about ε0 instead."""

    eps_cu: Floats
    pivot: Floats


class Reduction(NamedTuple):
    """A factor on the axial force. It runs in a straight line between two tensile strains at the depth ``at``."""

    at: Floats
    first_strain: Floats
    first_factor: Floats
    last_strain: Floats
    last_factor: Floats

    def factor(self, top: Floats, curvature: Floats, rows: Rows) -> Floats:
        at, first_strain, first, last_strain, last = (column[rows] for column in self)
        along = np.clip((curvature * at - top - first_strain) / np.maximum(last_strain - first_strain, 1e-12), 0, 1)
        return np.asarray(first + (last - first) * along)


def sections_of(columns: Sequence[Floats]) -> Iterator[tuple[Rows, Sections]]:
    count = len(Geometry._fields)
    return in_groups(Geometry(*columns[:count]), Materials(*columns[count:]))


def _by_group(work: Callable[..., Floats], own: Sequence[Floats], columns: Sequence[Floats]) -> Floats:
    found = np.empty(len(own[0]))
    with np.errstate(all="ignore"):
        for rows, sections in sections_of(columns):
            found[rows] = work(sections, *(column[rows] for column in own))
    return found


def failure_plane(sections: Sections, failure: Failure, x: Floats, rows: Rows) -> tuple[Floats, Floats]:
    """The strain of the compressed face, and the curvature, with the neutral axis at ``x``."""
    depth, eps_0, eps_cu = sections.geometry.depth[rows], sections.materials.eps_0[rows], failure.eps_cu[rows]
    turns = (failure.pivot[rows] > 0) & (x > depth)
    top = np.where(turns, eps_0 * x / (x - (1 - eps_0 / eps_cu) * depth), eps_cu)
    return top, top / x


def section_moment(x: Floats, eps_cu: Floats, pivot: Floats, *columns: Floats) -> Floats:
    """The moment at failure, with the neutral axis at ``x``."""
    return _by_group(_moment_at, (x, eps_cu, pivot), columns)


def _moment_at(sections: Sections, x: Floats, *failure: Floats) -> Floats:
    rows = np.arange(len(x))
    return sections.forces(*failure_plane(sections, Failure(*failure), x, rows), rows)[1]


def neutral_axis(N: Floats, *columns: Floats) -> Floats:
    """Its depth at failure, where the reduced axial force is ``N``. A ``Failure`` and a ``Reduction`` come next.

    A reduction can fold the diagram, so that several depths give ``N``. That with the least reduced moment is taken.
    """
    count = len(Failure._fields) + len(Reduction._fields)
    return _by_group(_neutral_axis, (N, *columns[:count]), columns[count:])


def _neutral_axis(sections: Sections, N: Floats, eps_cu: Floats, pivot: Floats, *line: Floats) -> Floats:
    failure, reduction, depth = Failure(eps_cu, pivot), Reduction(*line), sections.geometry.depth
    scale = _size_of_forces(sections)

    def reduced(share: Floats, rows: Rows) -> tuple[Floats, Floats]:
        top, curvature = failure_plane(sections, failure, depth[rows] * share / (1 - share), rows)
        force, moment = sections.forces(top, curvature, rows)
        factor = reduction.factor(top, curvature, rows)
        return (factor * force - N[rows]) / scale[rows], factor * moment

    every = np.arange(len(N))
    shares = _search_points(sections, failure, reduction)
    excess = np.stack([reduced(column, every)[0] for column in shares.T], axis=1)
    excess[np.abs(excess) < 1e-8] = 0  # a force at the very end of the diagram
    owner, place = np.nonzero(excess[:, :-1] * excess[:, 1:] <= 0)
    is_rising = excess[owner, place] <= excess[owner, place + 1]
    below, above = np.where(is_rising, place, place + 1), np.where(is_rising, place + 1, place)
    ends = excess[owner, below], excess[owner, above]
    roots = solve(lambda share, i: reduced(share, owner[i])[0], shares[owner, below], shares[owner, above], ends=ends)
    least_last = np.argsort(-reduced(roots, owner)[1], kind="stable")
    found = np.full(len(N), np.nan)
    found[owner[least_last]] = roots[least_last]
    return np.asarray(depth * found / (1 - found))


def _size_of_forces(sections: Sections) -> Floats:
    geometry = sections.geometry
    width = geometry.depth if sections.is_round else geometry.width
    return np.asarray(sections.materials.fc * geometry.depth * width)


def _search_points(sections: Sections, failure: Failure, reduction: Reduction) -> Floats:
    """For each row, rising values of x/(x + h), between any two of which the reduced force crosses a level once."""
    ends = np.broadcast_to(_ENDS, (len(failure.eps_cu), 2))
    is_block = (sections.materials.n == 0).any()
    if not is_block and (reduction.first_factor == reduction.last_factor).all():
        return ends
    geometry, eps_cu = sections.geometry, failure.eps_cu[:, None]
    strains = np.linspace(reduction.first_strain, reduction.last_strain, _FOLD_POINTS, axis=1)
    # The force jumps where a block reaches a face's bars, and turns where it leaves or enters the flange.
    underside = np.where(geometry.flange_top > 0, geometry.flange_top, geometry.flange_thickness)
    edges = np.stack([geometry.d_compression, geometry.d_tension, underside], axis=1)
    reaching = edges / (1 - sections.materials.eps_0[:, None] / eps_cu)
    across_fold = reduction.at[:, None] * eps_cu / (eps_cu + strains)
    x = np.hstack([across_fold, reaching * (1 - _BESIDE_JUMP), reaching * (1 + _BESIDE_JUMP)])
    return np.sort(np.hstack([ends, np.clip(x / (x + geometry.depth[:, None]), *_ENDS)]), axis=1)


def yield_moment(N: Floats, *columns: Floats) -> Floats:
    """The moment at which the tension face's bars yield, under the axial force ``N``."""
    return _by_group(_yield_moment, (N,), columns)


def _yield_moment(sections: Sections, N: Floats) -> Floats:
    return sections.forces(*yield_plane(sections, N), np.arange(len(N)))[1]


def yield_plane(sections: Sections, N: Floats) -> tuple[Floats, Floats]:
    """The strain of the compressed face, and the curvature, when the tension face's bars yield."""
    eps_y, d = sections.materials.fy / sections.materials.Es, sections.geometry.d_tension
    scale = _size_of_forces(sections)

    def excess(top: Floats, rows: Rows) -> Floats:
        return (sections.forces(top, (top + eps_y[rows]) / d[rows], rows)[0] - N[rows]) / scale[rows]

    top = solve(excess, -eps_y, np.full(len(N), _GREATEST_STRAIN))
    return top, (top + eps_y) / d


def elastic_stress(at: Floats, N: Floats, M: Floats, modular_ratio: Floats, *geometry: Floats) -> Floats:
    """The stress at the depth ``at`` of a cracked, elastic section. A bar there has the modular ratio times this."""
    return _by_group(_elastic_stress, (at, N, M), (*geometry, *elastic_materials(modular_ratio)))


def elastic_materials(modular_ratio: Floats) -> Materials:
    """Concrete whose strain is its stress, for any strain that ``_elastic_stress`` tries."""
    full = partial(np.full, len(modular_ratio))
    return Materials(fc=full(1e4), eps_0=full(1e4), n=full(1.0), fy=full(np.inf), Es=modular_ratio, displaced=full(0.0))


def _elastic_stress(sections: Sections, at: Floats, N: Floats, M: Floats) -> Floats:
    """The forces grow in proportion to the strains, so only the plane's direction is sought.

    Forces do positive work on their own strains, so that direction is within a right angle of theirs.
    """
    depth, centroid = sections.geometry.depth, sections.centroid
    wanted = np.arctan2(M / depth, N)

    def forces(angle: Floats, rows: Rows) -> tuple[Floats, Floats]:
        curvature = np.sin(angle) / depth[rows]
        force, moment = sections.forces(np.cos(angle) + curvature * centroid[rows], curvature, rows)
        return force, moment / depth[rows]

    def turned_past(angle: Floats, rows: Rows) -> Floats:
        (force, moment), cos, sin = forces(angle, rows), np.cos(angle), np.sin(angle)
        return np.asarray(angle + np.arctan2(moment * cos - force * sin, force * cos + moment * sin) - wanted[rows])

    angle = solve(turned_past, wanted - np.pi / 2, wanted + np.pi / 2, guess=wanted, tolerance=1e-11)
    size = np.hypot(N, M / depth) / np.hypot(*forces(angle, np.arange(len(N))))
    return np.asarray(size * (np.cos(angle) + np.sin(angle) * (centroid - at) / depth))
