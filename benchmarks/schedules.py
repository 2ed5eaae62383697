"""Seeded schedules for the benchmarks: a frame model's members, each under many load cases."""

import numpy as np
import pandas as pd

CASES = 50


def frame_model(rows: int) -> pd.DataFrame:
    """16 columns. Under jsce-2007 about a tenth of the rows are NG."""
    rng, members = np.random.default_rng(1), rows // CASES

    def each(values: np.ndarray) -> np.ndarray:
        return np.repeat(values, CASES)

    bw, h = each(rng.integers(6, 17, members) * 50.0), each(rng.integers(10, 29, members) * 50.0)
    d = h - 70
    return pd.DataFrame(
        {
            "id": each(np.array([f"B{i + 1}" for i in range(members)], dtype=object)),
            "case": np.tile(np.array([f"LC{i + 1}" for i in range(CASES)], dtype=object), members),
            "bw [mm]": bw,
            "h [mm]": h,
            "d [mm]": d,
            "As [mm2]": np.round(each(rng.uniform(0.006, 0.02, members)) * bw * d, 1),
            "Aw [mm2]": each(rng.choice([253.4, 397.2, 573.0], members)),
            "s [mm]": each(rng.choice([100.0, 150.0, 200.0], members)),
            "fck [N/mm2]": each(rng.choice([24.0, 30.0, 40.0], members)),
            "fy [N/mm2]": 345.0,
            "fwy [N/mm2]": 345.0,
            "a [mm]": 3 * d,
            "Vd [kN]": np.round(rng.uniform(0.1, 1.9, rows) * bw * d / 1000, 2),
            "Nd [kN]": np.round(rng.uniform(-1, 3, rows) * bw * h / 1000, 2),
            "Md [kN*m]": np.round(rng.uniform(50, 900, rows), 2),
            "gamma_i": 1.0,
        }
    )


def distinct_members(rows: int) -> pd.DataFrame:
    """Every row is a member of its own, in integer columns. Under ec2-2004 over a third are NG."""
    table = frame_model(rows).drop(columns=["id", "case"])
    table["Vd [kN]"] *= 2.35
    table = table.round().astype("int64")
    table.insert(0, "id", [f"B{i + 1}" for i in range(rows)])
    return table


def varied_members(rows: int) -> pd.DataFrame:
    """Every row is a member of its own, with its own sizes and strut angle, so few cells of a column are alike.

    Two thirds have an axial force. Under ec2-2004 a third are NG.
    """
    rng = np.random.default_rng(3)
    bw, h = rng.uniform(200, 1200, rows).round(), rng.uniform(300, 2000, rows).round()
    d = (h * rng.uniform(0.8, 0.93, rows)).round(1)
    Aw, s = rng.uniform(100, 800, rows).round(1), rng.uniform(75, 300, rows).round()
    Nd = np.where(rng.random(rows) < 2 / 3, rng.uniform(-1, 6, rows) * bw * h / 1000, 0)
    return pd.DataFrame(
        {
            "id": [f"B{i + 1}" for i in range(rows)],
            "bw [mm]": bw,
            "h [mm]": h,
            "d [mm]": d,
            "As [mm2]": (rng.uniform(0.004, 0.025, rows) * bw * d).round(1),
            "Aw [mm2]": Aw,
            "s [mm]": s,
            "fck [N/mm2]": rng.uniform(20, 60, rows).round(1),
            "fy [N/mm2]": rng.choice([400.0, 500.0], rows),
            "fwy [N/mm2]": rng.choice([400.0, 500.0], rows),
            "theta [deg]": rng.uniform(22, 45, rows).round(1),
            "Vd [kN]": (rng.uniform(0.1, 2.8, rows) * bw * d / 1000).round(2),
            "Nd [kN]": Nd.round(2),
        }
    )


def all_faulty(rows: int) -> pd.DataFrame:
    """Every row has d in metres, or text for its shear."""
    table = frame_model(rows).astype({"Vd [kN]": object})
    table.loc[::2, "d [mm]"] /= 1000
    table.loc[1::2, "Vd [kN]"] = "see note"
    return table


def all_notation(rows: int) -> pd.DataFrame:
    """Every cell that can be bar notation or a grade is."""
    table, rng = frame_model(rows).drop(columns="s [mm]"), np.random.default_rng(2)
    bars = [f"{count}-D{size}" for count in range(3, 9) for size in (19, 22, 25, 29, 32)]
    stirrups = [f"{legs}-D{size}@{s}" for legs in (2, 3, 4) for size in (13, 16, 19) for s in (100, 150, 200)]
    notation = {"As [mm2]": bars, "Aw [mm2]": stirrups, "fck [N/mm2]": ["Fc24", "Fc30"]}
    notation |= {"fy [N/mm2]": ["SD345", "SD390"], "fwy [N/mm2]": ["SD295", "SD345"]}
    return table.assign(**{name: rng.choice(np.array(texts, dtype=object), rows) for name, texts in notation.items()})
