"""The forces in a reinforced section that stays plane, for many rows at once.

Depths run from the compressed face. Compression is positive, and moments are about the gross concrete's centroid.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Rows, groups

# Steel that is smeared along the sides, or round a ring, stands as this many layers.
_SMEARED_LAYERS = 40
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class Geometry(NamedTuple):
    """A section as a pack describes it.

    A ``width`` of 0 means a circle of diameter ``depth``, round a ``hole``. Its ``As_sides`` then lie in a ring.
    Otherwise they lie evenly between the two faces' bars: in ``side_layers``, or smeared where that is 0.
    """

    depth: Floats
    width: Floats
    hole: Floats
    flange_width: Floats
    flange_thickness: Floats
    flange_top: Floats
    d_tension: Floats
    As_tension: Floats
    d_compression: Floats
    As_compression: Floats
    As_sides: Floats
    side_layers: Floats


class Materials(NamedTuple):
    """Concrete takes no tension. It follows fc·(1 − (1 − ε/ε0)^n) up to ε0, and stays at fc beyond.

    So n = 0 is a rectangular block that starts at ε0, and n = 1 is elastic below ε0. Steel is elastic-plastic.
    Where ``displaced`` is 1, each bar gives up the stress of the concrete that it displaces.
    """

    fc: Floats
    eps_0: Floats
    n: Floats
    fy: Floats
    Es: Floats
    displaced: Floats

    def of(self, rows: Rows) -> "Materials":
        """Some rows, shaped to meet a column for each layer."""
        return Materials(*(column[rows, None] for column in self))

    def concrete_stress(self, strain: Floats) -> Floats:
        short = np.clip(1 - strain / self.eps_0, 0, 1)
        return np.asarray(self.fc * np.where(short > 0, 1 - short**self.n, 1))

    def steel_stress(self, strain: Floats) -> Floats:
        return np.clip(self.Es * strain, -self.fy, self.fy)

    def net_steel_stress(self, strain: Floats) -> Floats:
        stress = self.steel_stress(strain)
        return stress - self.displaced * self.concrete_stress(strain) if self.displaced.any() else stress


@dataclass(frozen=True)
class Sections:
    """Rows whose bars lie in the same number of layers. ``depths`` and ``areas`` have a column for each layer."""

    geometry: Geometry
    materials: Materials
    is_round: bool
    depths: Floats
    areas: Floats
    centroid: Floats

    def concrete(self, top: Floats, curvature: Floats, rows: Rows) -> tuple[Floats, Floats]:
        """The concrete's force and moment, where the strain is ``top − curvature·depth``."""
        geometry, materials = Geometry(*(column[rows] for column in self.geometry)), self.materials.of(rows)
        top, curvature = top[:, None], np.where(curvature == 0, 1e-30, curvature)[:, None]
        # The stress is smooth on each side of the depth at which the strain is ε0, so each side is integrated apart.
        neutral, level = top / curvature, (top - materials.eps_0) / curvature
        beyond = np.where(curvature > 0, -np.inf, np.inf)
        force, moment = np.zeros((2, len(rows)))
        for ends in ((beyond, level), (level, neutral)):
            for depths, areas in self._strips(geometry, np.minimum(*ends), np.maximum(*ends)):
                forces = areas * materials.concrete_stress(top - curvature * depths)
                force += forces.sum(axis=1)
                moment += (forces * (self.centroid[rows, None] - depths)).sum(axis=1)
        return force, moment

    def _strips(self, geometry: Geometry, start: Floats, end: Floats) -> Iterator[tuple[Floats, Floats]]:
        """The depths and areas of Gauss's points in the concrete between two depths. A hole has a negative area."""
        depth, width, hole, flange_width, thickness, flange_top = (column[:, None] for column in geometry[:6])
        if self.is_round:
            yield _disc_strips(depth / 2, depth / 2, start, end, 1)
            if hole.any():
                yield _disc_strips(depth / 2, hole / 2, start, end, -1)
        else:
            yield _band_strips(width, np.clip(start, 0, depth), np.clip(end, 0, depth))
            if thickness.any():
                ends = (np.clip(each, flange_top, flange_top + thickness) for each in (start, end))
                yield _band_strips(flange_width - width, *ends)

    def forces(self, top: Floats, curvature: Floats, rows: Rows) -> tuple[Floats, Floats]:
        """The whole section's axial force and moment."""
        force, moment = self.concrete(top, curvature, rows)
        depths = self.depths[rows]
        bars = self.areas[rows] * self.materials.of(rows).net_steel_stress(top[:, None] - curvature[:, None] * depths)
        return force + bars.sum(axis=1), moment + (bars * (self.centroid[rows, None] - depths)).sum(axis=1)


def _band_strips(width: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    half = (end - start) / 2
    return start + half * (1 + _POINTS), width * half * _WEIGHTS


def _disc_strips(centre: Floats, radius: Floats, start: Floats, end: Floats, sign: int) -> tuple[Floats, Floats]:
    """By the angle from the crown, in which a disc's width is smooth."""
    first, last = (np.arccos(np.clip((centre - each) / np.maximum(radius, 1e-9), -1, 1)) for each in (start, end))
    angles, weights = _band_strips(2 * radius**2, first, last)
    return centre - radius * np.cos(angles), sign * weights * np.sin(angles) ** 2


def in_groups(geometry: Geometry, materials: Materials) -> Iterator[tuple[Rows, Sections]]:
    """The rows in groups that can be solved together."""
    is_round = geometry.width == 0
    counted = np.clip(np.ceil(geometry.side_layers), 0, 1000).astype(np.intp)
    for key, rows in groups(np.select([is_round, geometry.As_sides <= 0], [0, 1], counted + 2)).items():
        own = Geometry(*(column[rows] for column in geometry))
        depths, areas = _ring_layers(own) if key == 0 else _face_layers(own, None if key == 1 else key - 2)
        materials_of_rows = Materials(*(column[rows] for column in materials))
        yield rows, Sections(own, materials_of_rows, key == 0, depths, areas, _centroid(own))


def _centroid(geometry: Geometry) -> Floats:
    overhangs = (geometry.flange_width - geometry.width) * geometry.flange_thickness
    offset = geometry.flange_top + (geometry.flange_thickness - geometry.depth) / 2
    return geometry.depth / 2 + overhangs * offset / np.maximum(geometry.width * geometry.depth + overhangs, 1e-9)


def _ring_layers(geometry: Geometry) -> tuple[Floats, Floats]:
    angles = np.pi * (np.arange(_SMEARED_LAYERS) + 0.5) / _SMEARED_LAYERS
    centre = geometry.depth[:, None] / 2
    depths = centre - (centre - geometry.d_compression[:, None]) * np.cos(angles)
    return depths, np.broadcast_to(geometry.As_sides[:, None] / _SMEARED_LAYERS, depths.shape)


def _face_layers(geometry: Geometry, count: int | None) -> tuple[Floats, Floats]:
    """From the compressed face down. ``count`` is the layers between the faces: 0 for smeared, and None for none."""
    if count == 0:
        between = (np.arange(_SMEARED_LAYERS) + 0.5) / _SMEARED_LAYERS
    else:
        between = np.arange(1, (count or 0) + 1) / ((count or 0) + 1)
    near, far = geometry.d_compression[:, None], geometry.d_tension[:, None]
    sides = [geometry.As_sides / max(len(between), 1)] * len(between)
    areas = np.stack([geometry.As_compression, *sides, geometry.As_tension], axis=1)
    return near + (far - near) * np.array([0, *between, 1]), areas
