"""Members and files that the tests share."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sendan
from sendan.rules.loading.pack_files import bundled_names, is_amendment

HERE = Path(__file__).parent
ROOT = HERE.parent
CASES, SAMPLES = HERE / "cases", HERE / "samples"

# tie-3 of cases/members.csv, and what cases/members_expected.csv gives for it under jsce-2007.
TIE = {"id": "tie", "bw": 400, "h": 700, "d": 640, "As": 2569.6, "Aw": 253.4, "s": 200}
TIE |= {"fck": 30, "fy": 345, "fwy": 345, "a": 1600, "Vd": 330, "Nd": -400, "Md": 250}
TIE_VCD, TIE_VSD, TIE_CAPACITY, TIE_BETA_N = 80.2257, 221.1491, 301.3748, 0.6391
PILE = {"id": "pile", "diameter": 1000, "dc": 125, "As": 12848, "Aw": 397.2, "s": 150}
PILE |= {"fck": 24, "fy": 345, "fwy": 345, "a": 2000, "Vd": 700}

# Every bundled design code for one-way shear.
DESIGN_CODES = [name for name in bundled_names() if not (is_amendment(name) or "punching" in name or "niwa" in name)]
CODES = [
    *DESIGN_CODES, "niwa-1986", "tamura-1995", "tamura-1995-fem",
    "jsce-1986+tamura-hyperbolic+qiu-1999", "jsce-2007+tamura-1995+deep-beam+qiu-1999",
]  # fmt: skip
#: W1 of cases/section.csv, with a shear span.
BEAM = {"id": "sagging", "bw": 400, "h": 700, "dc": 60, "As_top": 1161.3, "As_bottom": 3040.2, "fck": 30, "fy": 345}
BEAM |= {"Aw": 253.4, "s": 150, "fwy": 345, "Vd": 150, "Md": 450, "Nd": 0, "a": 3000}
SECTION_CASES = Path(__file__).parent / "cases" / "section.csv"


def slow(*values):
    """A test's case that the quick run leaves out."""
    return pytest.param(*values, marks=pytest.mark.slow)


def one(code="jsce-2007", member=TIE, strict=False, **changes):
    """The row of results for one member."""
    return sendan.check(pd.DataFrame([member | changes]), code=code, strict=strict).table.iloc[0]


def random_members(n, seed, shapes=("rect", "tee", "circle", "ring")):
    """Plausible members, from lightly to over-reinforced, and from heavy tension to compression."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return rng.uniform(low, high, n)

    shape = rng.choice(shapes, n)
    beam, tee = np.isin(shape, ("rect", "tee")), shape == "tee"
    bw, h, D, fck = between(200, 900), between(300, 1500), between(600, 2000), between(18, 85)
    d, area = h * between(0.8, 0.93), np.where(beam, bw * h, 0.6 * D**2)
    return pd.DataFrame(
        {
            "id": [f"M{i}" for i in range(n)],
            "shape": shape,
            **{name: np.where(beam, values, np.nan) for name, values in (("bw", bw), ("h", h), ("d", d))},
            "bf": np.where(tee, bw * between(1.2, 4), np.nan),
            "hf": np.where(tee, h * between(0.08, 0.3), np.nan),
            "diameter": np.where(beam, np.nan, D),
            "inner_diameter": np.where(shape == "ring", D * between(0.3, 0.6), np.nan),
            "dc": np.where(beam, np.nan, D * between(0.06, 0.12)),
            "As": area * np.exp(between(np.log(0.003), np.log(0.06))),
            "Aw": rng.choice([0, 142.7, 253.4, 573, 1548], n),
            "s": between(80, 400),
            "alpha": rng.choice([90, 90, 60, 45], n),
            "fck": fck,
            "fy": between(295, 490),
            "fwy": rng.choice([295, 345, 490, 785], n),
            "a": np.where(beam, d, D) * between(0.8, 7),
            "Vd": area * between(-3, 3) / 1000,
            "Nd": area * rng.choice([0, 1, 1], n) * between(-4, 6) / 1000,
            "Md": area * between(-1, 1) / 1000,
        }
    )


def workbook(path, merges=(), **sheets):
    """An xlsx with some rows on each sheet. ``merges`` are ranges of the last one."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    book.save(path)
    return path


def clean_rows():
    """samples/clean.csv as a header and three rows."""
    table = pd.read_csv(SAMPLES / "clean.csv")
    return list(table.columns), *table.to_numpy().tolist()


def assert_same_as_clean(result, ids=("G1", "G2", "C1")):
    clean, table = sendan.check(SAMPLES / "clean.csv").table, result.table
    assert list(table["id"]) == list(ids), list(table["message"])
    assert list(table["status"]) == list(clean["status"]), list(table["message"])
    for name in ("ratio", "capacity [kN]", "beta_n"):
        np.testing.assert_allclose(table[name], clean[name], rtol=1e-6)


def inputs_of(result, name):
    return list(np.round(result._run.schedule.table.values[name], 1))


def in_other_units():
    """Parameters for a JSCE, a Eurocode and an ACI code under ``us`` and ``kgf``."""
    codes = ("jsce-2017+bending", "ec2-2004+bending", "aci-318-19-inch+bending")
    return [slow(code, units) for code in codes for units in ("us", "kgf")]
