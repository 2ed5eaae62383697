"""Bending capacity of a rectangle or tee with no axial force, its bars in any number of layers.

The materials are as in ``ring_moment``. The concrete that the bars displace is not deducted.
"""

import numpy as np

from sendan.arrays import Floats, Rows, groups
from sendan.mechanics.roots import solve

# Steel that is smeared along a side stands as this many layers, which is within 0.01% of the limit.
_STRIPS = 50


def layered_moment(
    outline: tuple[Floats, Floats, Floats], depths: Floats, areas: Floats, materials: tuple[Floats, ...]
) -> Floats:
    """``outline`` is bw, bf and hf. ``depths``, from the compressed face, and ``areas`` have a column a layer."""
    (bw, bf, hf), (block_stress, beta, Es_eps_cu, fyd) = outline, materials
    deepest = depths.max(axis=1)

    def resultants(x: Floats, i: Rows) -> tuple[Floats, Floats]:
        """The compression, and the moment that resists bending."""
        block = beta[i] * x
        in_flange = np.minimum(block, hf[i])
        web, overhangs = block_stress[i] * bw[i] * block, block_stress[i] * (bf[i] - bw[i]) * in_flange
        elastic = Es_eps_cu[i, None] * (1 - depths[i] / x[:, None])
        bars = areas[i] * np.clip(elastic, -fyd[i, None], fyd[i, None])
        moment = web * block / 2 + overhangs * in_flange / 2 + (bars * depths[i]).sum(axis=1)
        return web + overhangs + bars.sum(axis=1), -moment

    with np.errstate(all="ignore"):
        x = solve(lambda x, i: resultants(x, i)[0] / (block_stress[i] * bw[i] * deepest[i]), deepest * 1e-9, deepest)
        return resultants(x, np.arange(len(bw)))[1]


def beam_moment(
    bw: Floats, bf: Floats, hf: Floats, d: Floats, As: Floats, dc_other: Floats, As_other: Floats, *materials: Floats
) -> Floats:
    """With tension steel at ``d``, and the other face's at ``dc_other``."""
    return layered_moment((bw, bf, hf), np.stack([d, dc_other], axis=1), np.stack([As, As_other], axis=1), materials)


def column_moment(
    bw: Floats, h: Floats, d: Floats, As_face: Floats, As_total: Floats, bars_side: Floats, *materials: Floats
) -> Floats:
    """With ``As_face`` at ``d`` from each face, and the rest evenly along the sides.

    ``bars_side`` counts one side's bars with its corners. Where it is 0 they are smeared.
    """
    moment = np.empty(len(bw))
    between = np.where(bars_side > 0, np.maximum(np.ceil(bars_side - 2), 1), 0).astype(np.intp)
    for count, i in groups(between).items():
        places = np.arange(1, count + 1) / (count + 1) if count else (np.arange(_STRIPS) + 0.5) / _STRIPS
        depths = (h - d)[i, None] + (2 * d - h)[i, None] * np.array([0, 1, *places])
        each = (As_total - 2 * As_face)[i] / len(places)
        areas = np.stack([As_face[i], As_face[i], *[each] * len(places)], axis=1)
        outline = bw[i], bw[i], np.zeros(len(i))
        moment[i] = layered_moment(outline, depths, areas, tuple(column[i] for column in materials))
    return moment
