"""Random sections under ec2-2004, and their bending capacity by structuralcodes' section calculator."""

import numpy as np
import pandas as pd
from shapely import Polygon
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection


def varied_sections(n, seed):
    """Rectangles and tees in both senses. None is wholly compressed, since structuralcodes has no pivot for that."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return rng.uniform(low, high, n)

    bw, h, fck, fy = between(250, 900), between(400, 1500), between(20, 50), between(345, 500)
    is_tee, is_hogging = rng.random(n) < 0.4, rng.random(n) < 0.4
    top, bottom = bw * h * between(0.003, 0.02), bw * h * between(0.003, 0.02)
    compression, tension = bw * h * fck * between(0, 0.25), np.minimum(top, bottom) * fy * between(0, 0.8)
    sizes = {"bw": bw, "h": h, "dc": between(40, 80), "As_top": top, "As_bottom": bottom, "fck": fck, "fy": fy}
    return pd.DataFrame(
        {
            "id": [f"S{i}" for i in range(n)],
            **sizes,
            "bf": np.where(is_tee, bw * between(1.5, 4), np.nan),
            "hf": np.where(is_tee, h * between(0.1, 0.3), np.nan),
            "Nd": np.choose(rng.integers(3, size=n), [0 * h, compression, -tension]) / 1e3,
            "Md": np.where(is_hogging, -1, 1) * bw * h**2 * between(0.5, 4) / 1e6,
            "tension_face": np.where(is_hogging, "top", "bottom"),
            "Vd": bw * h * 0.2 / 1e3,
        }
    )


def peer_capacities(table, integrator="marin"):
    """Each row's Mud in kN·m, about the gross centroid."""
    return [_capacity(row, integrator) for row in table.itertuples()]


def _capacity(row, integrator):
    web, h = row.bw / 2, row.h
    right = [(web, 0), (web, h)]
    if row.bf > 0:
        right = [(web, 0), (web, h - row.hf), (row.bf / 2, h - row.hf), (row.bf / 2, h)]
    outline = [*right, *((-y, z) for y, z in reversed(right))]
    centroid = Polygon(outline).centroid.y
    concrete = GenericMaterial(2400, ParabolaRectangle(row.fck / 1.5))
    steel = GenericMaterial(7850, ElasticPlastic(200_000, row.fy / 1.15, eps_su=1.0))
    geometry = SurfaceGeometry(Polygon([(y, z - centroid) for y, z in outline]), concrete, concrete=True)
    for z, area in ((row.dc, row.As_bottom), (h - row.dc, row.As_top)):
        geometry = add_reinforcement(geometry, (0, z - centroid), np.sqrt(4 * area / np.pi), steel)
    is_hogging = row.tension_face == "top"
    calculator = BeamSection(geometry, integrator=integrator).section_calculator
    moment = calculator.calculate_bending_strength(theta=np.pi * is_hogging, n=-1e3 * row.Nd).m_y
    return (moment if is_hogging else -moment) / 1e6
