"""Bending capacity of a circle or ring with no axial force, its bars smeared into a thin ring."""

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.mechanics.roots import solve


def _segment(radius: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Area and first moment, about the centre, of the part of a disc above the level ``y``."""
    y = np.clip(y, -radius, radius)
    half_chord = np.sqrt(radius**2 - y**2)
    return radius**2 * np.arctan2(half_chord, y) - y * half_chord, 2 / 3 * half_chord**3


def _steel(r: Floats, y0: Floats, slope: Floats, fy: Floats) -> tuple[Floats, Floats]:
    """Mean stress and mean moment of stress round a ring of radius ``r``, where σ = slope·(y − y0) within ±fy."""
    top = np.arccos(np.clip((y0 + fy / slope) / r, -1, 1))  # yielded in compression from the crown down to here
    bottom = np.arccos(np.clip((y0 - fy / slope) / r, -1, 1))  # yielded in tension from here on
    sines = np.sin(bottom) - np.sin(top)
    squares = (bottom - top) / 2 + (np.sin(2 * bottom) - np.sin(2 * top)) / 4
    force = fy * (top + bottom - np.pi) + slope * (r * sines - y0 * (bottom - top))
    moment = r * (fy * (np.sin(top) + np.sin(bottom)) + slope * (r * squares - y0 * sines))
    return force / np.pi, moment / np.pi


def ring_moment(
    D: Floats, Di: Floats, dc: Floats, As: Floats, block_stress: Floats, beta: Floats, Es_eps_cu: Floats, fyd: Floats
) -> Floats:
    """The moment at which a stress block over β·x balances elastic-plastic steel.

    ``Es_eps_cu`` is the stress that elastic steel would have at the concrete's ultimate strain.
    """

    def resultants(x: Floats, i: Rows) -> tuple[Floats, Floats]:
        R = D[i] / 2
        outer, hole = _segment(R, R - beta[i] * x), _segment(Di[i] / 2, R - beta[i] * x)
        steel = _steel(R - dc[i], R - x, Es_eps_cu[i] / x, fyd[i])
        force, moment = (block_stress[i] * (outer[k] - hole[k]) + As[i] * steel[k] for k in (0, 1))
        return force, moment

    with np.errstate(all="ignore"):
        x = solve(lambda x, i: resultants(x, i)[0] / (block_stress[i] * D[i] ** 2), D * 1e-6, D)
        return resultants(x, np.arange(len(D)))[1]
