"""Figures that others printed for whole sections. They belong to their authors, so the table is not shipped."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import ROOT

import sendan
from sendan.mechanics import section_solver
from sendan.mechanics.plane_section import Geometry, Materials, Sections

TABLE = ROOT.parent / "shared" / "cases" / "section_published.csv"
if not TABLE.exists():
    pytest.skip("the published figures belong to others and are not shipped", allow_module_level=True)

ROWS = pd.read_csv(TABLE).query("check != 'torsion'")
NOT_INPUTS = ["id", "code", "check", "quantity", "printed", "worked", "layers", "note", "source"]
# Each quantity from a row of results, in the table's units.
QUANTITIES = {
    ("bending", "capacity"): lambda row: row["Mud [kN*m]"],
    ("bending", "ratio"): lambda row: row["bending_ratio"],
    ("bending", "M_max"): lambda row: row["Mud [kN*m]"],
    ("steel_limits", "Mcrd"): lambda row: row["Mcrd [kN*m]"],
    ("steel_limits", "pb"): lambda row: 100 * row["p_balanced"],
    ("steel_limits", "My"): lambda row: row["M_yield [kN*m]"],
    ("steel_limits", "Mc"): lambda row: row["M_cracking [kN*m]"],
    ("steel_limits", "Mu"): lambda row: row["Mu_N [kN*m]"],
    ("failure_mode", "Mu"): lambda row: row["Mu_over [kN*m]"],
    ("failure_mode", "Vmu"): lambda row: row["Vmu [kN]"],
    ("failure_mode", "capacity"): lambda row: row["Vud [kN]"],
    ("failure_mode", "ratio"): lambda row: row["failure_mode_ratio"],
    ("allowable", "x"): lambda row: row["h_overall [mm]"] / (1 - row["sigma_far [N/mm2]"] / row["sigma_near [N/mm2]"]),
    ("allowable", "sigma_c"): lambda row: row["sigma_c [N/mm2]"],
    ("allowable", "sigma_s"): lambda row: row["sigma_s [N/mm2]"],
    ("allowable", "sigma_sc"): lambda row: row["sigma_sc [N/mm2]"],
}


def case_name(index):
    return "-".join(ROWS.loc[index, ["id", "check", "quantity"]])


def checked(index):
    row = ROWS.loc[index]
    given = {"id": row["id"], "Vd": 1, "Md": 0} | row.drop(NOT_INPUTS).dropna().to_dict()
    if row["quantity"] == "M_max":  # the capacity in the other sense
        given["Md"] *= -1
    if (row["check"], row["quantity"]) == ("steel_limits", "Mu"):  # a small moment is exempt from that check
        given["Md"] *= 10
    if "As_top" in given:
        given["tension_face"] = "top" if given["Md"] < 0 else "bottom"
    part = "failure-mode" if row["check"] == "failure_mode" else "bending"
    return sendan.check(given, code=f"{row['code']}+{part}").table.iloc[0]


@pytest.mark.sweep(4)
@pytest.mark.parametrize("index", ROWS.index, ids=case_name)
def test_a_published_figure(index):
    """``worked`` is the same rule worked independently. Where it has ``layers``, Sendan lumps each face's bars."""
    row = ROWS.loc[index]
    results = checked(index)
    found = QUANTITIES[row["check"], row["quantity"]](results)
    assert found == approx(row["worked"], rel=0.001 if pd.isna(row["layers"]) else 0.01), results["message"]
    assert found == approx(row["printed"], rel=0.014)


@pytest.mark.parametrize(
    "index", ROWS.query("layers.notna() and (check == 'bending' or quantity == 'My')").index, ids=case_name
)
def test_the_solver_on_the_true_layers(index):
    row = ROWS.loc[index].fillna({"Nd": 0, "gamma_c": 1.3, "gamma_bm": 1.1})
    depths, areas = np.array([layer.split(":") for layer in row["layers"].split()], dtype=float).T
    if (row["Md"] < 0) != (row["quantity"] == "M_max"):  # the layers are listed from the top
        depths = row["h"] - depths

    def columns(*values):
        return [np.array([value], dtype=float) for value in values]

    d = row["h"] - (row["dc_top"] if pd.isna(row["dc"]) else row["dc"])
    geometry = Geometry(*columns(row["h"], row["bw"], 0, 0, 0, 0, d, 0, 0, 0, 0, 0))
    materials = Materials(*columns(0.85 * row["fck"] / row["gamma_c"], 0.002, 2, row["fy"], 200_000, 1))
    sections = Sections(geometry, materials, False, depths[None], areas[None], *columns(row["h"] / 2))
    force, failure, no_reduction = columns(1e3 * row["Nd"]), columns(0.0035, 0), columns(0, 0, 1, 0, 1)
    if row["quantity"] == "My":
        moment = section_solver._yield_moment(sections, *force)
    else:
        x = section_solver._neutral_axis(sections, *force, *failure, *no_reduction)
        moment = section_solver._moment_at(sections, x, *failure) / row["gamma_bm"]
    assert moment[0] / 1e6 == approx(row["printed"], rel=2e-4)
