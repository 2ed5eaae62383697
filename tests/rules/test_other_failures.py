"""A member that plainly fails in another way keeps its verdict in shear, gains nothing from that, and is told so."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import CODES, DESIGN_CODES, one, random_members

import sendan

BEAM = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": 2026.8, "Aw": 253.4, "s": 200}
BEAM |= {"fck": 24, "fy": 345, "fwy": 345, "Vd": 100, "Md": 100}


def test_the_gain_from_compression_ends_at_the_squash_load():
    squash = (0.85 * 24 / 1.3 * 400 * 700 + 345 * 2026.8) / 1000
    below, above = (one(member=BEAM, Nd=squash * factor) for factor in (0.999, 1.001))
    assert (below["beta_n"], above["beta_n"]) == (2, 1)
    # The face that is not given may hold as many bars again, so the warning waits for those.
    assert "+bending" not in above["message"]
    assert "+bending" in one(member=BEAM, Nd=squash + 700)["message"]


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", CODES)
def test_a_force_that_crushes_the_section_never_helps(code):
    members = random_members(300, seed=5)
    area = (members["bw"] * members["h"] + (members["bf"] * members["hf"]).fillna(0)).fillna(members["diameter"] ** 2)
    crushing = (area * members["fck"] + members["As"] * members["fy"]) / 1000
    free, crushed = (sendan.check(members.assign(Nd=Nd), code).table["capacity [kN]"] for Nd in (0, crushing))
    assert crushed.notna().sum() > 100
    assert not (crushed > free * (1 + 1e-9)).any()


@pytest.mark.sweep(5)
@pytest.mark.parametrize("code", DESIGN_CODES)
@pytest.mark.parametrize("less", ["As", "Aw", "fwy"])
def test_less_steel_never_helps(code, less):
    """With an axial force, more main bars raise Mu and so lower the gain in βn, as the codes have it."""
    members = random_members(300, seed=6).assign(Nd=0)
    whole, lighter = (sendan.check(members.assign(**{less: members[less] * k}), code).table for k in (1, 0.7))
    assert lighter["ratio"].notna().sum() > 50
    assert not ((lighter["status"] == "OK") & (whole["status"] == "NG")).any()


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", DESIGN_CODES)
def test_more_shear_never_helps(code):
    members = random_members(300, seed=7)
    whole, heavier = (sendan.check(members.assign(Vd=members["Vd"] * k), code).table for k in (1, 1.5))
    assert (whole["status"] == "NG").sum() > 30
    assert not ((heavier["status"] == "OK") & (whole["status"] == "NG")).any()


@pytest.mark.sweep(10)
@pytest.mark.parametrize("code", DESIGN_CODES)
@pytest.mark.parametrize(
    ("changes", "part"),
    [
        ({"Md": 600, "Mu": 200}, "+bending"),
        ({"Md": 460}, "+bending"),
        ({"Nd": -710}, "+bending"),
        ({"Td": 250}, "+torsion"),
    ],
)
def test_the_part_to_add_is_named(code, changes, part):
    """By hand the bars yield at 699 kN, which at d gives 448 kN·m."""
    row = one(code, BEAM | {"Vd": 20}, **changes)
    assert (row["status"], part in row["message"]) == ("OK", True)
    assert "is not checked here" not in one(code, BEAM, Md=400, Td=80)["message"]


def test_a_pack_that_checks_torsion_ends_the_warning(pack):
    code = pack('[checks.torsion]\ndemand = "abs(Td)"\ncapacity = "300 * kN * m"')
    row = one(code, BEAM, Td=250)
    assert (row["ratio"], "+torsion" in row["message"]) == (approx(250 / 300), False)


@pytest.mark.parametrize("header", ["Td", "T (kN-m)", "Torsion (kNm)", "TEd", "ねじりモーメント", "Tu (kN·m)"])
def test_torsion_is_read_under_its_usual_names(header):
    assert "+torsion" in one(member=BEAM | {header: 250})["message"]


@pytest.mark.parametrize("other", [{"Td (kN)": 250}, {"Torsion": "yes"}, {"Torsion bars": "2-D13"}])
def test_other_columns_with_those_names_stop_nothing(other):
    assert one(member=BEAM | other)["status"] == "OK"


@pytest.mark.parametrize(
    "forces",
    [
        {"Beam": "G1", "Output Case": "C1", "Station": 0, "P": 0, "V2": 100, "T": 250, "M3": 50},
        {"Elem": "G1", "Load": "C1", "Part": "I", "Axial": 0, "Shear-z": 100, "Torsion": 250, "Moment-y": 50},
        {"Beam": "G1", "L/C": "C1", "Dist": 0, "Fx": 0, "Fy": 100, "Fz": 0, "Mx": 250, "Mz": 50},
        {"Elem": "G1", "Case": "C1", "Pos": 0, "Fx": 0, "Fz": 100, "Mxx": 250, "Myy": 50},
    ],
)
def test_torsion_is_read_from_exports(forces):
    sections = pd.DataFrame([BEAM]).drop(columns=["Vd", "Md"])
    row = sendan.check(sections, forces=pd.DataFrame([forces]), units="kN,m").table.iloc[0]
    assert (row["status"], "+torsion" in row["message"]) == ("OK", True)


def test_the_last_line_names_the_checks(cli, tmp_path):
    pd.DataFrame([BEAM]).to_csv(tmp_path / "beams.csv", index=False)
    assert cli("check", "beams.csv")[1].splitlines()[-1].startswith("Only one-way shear is checked")


def test_the_sign_of_ned_is_asked_under_the_2023_standard_only():
    row = {"id": "G2", "bw": 400, "h": 550, "d": 500, "As": 4000, "fck": 30, "fy": 500, "VEd": 150, "MEd": 150}
    asked = sendan.check([row | {"NEd": 600}], "ec2-2023")
    assert [choice.option for choice in asked.questions[0].choices] == ["--compression-positive", "--tension-positive"]
    for result in (
        sendan.check([row | {"NEd": 600}], "ec2-2023", compression_positive=True),
        sendan.check([row | {"Nd": 600}], "ec2-2023"),
        sendan.check([row | {"NEd": 600}], "ec2-2004"),
    ):
        assert np.array_equal(result.table["status"], ["OK"])


@pytest.mark.parametrize("code", DESIGN_CODES)
@pytest.mark.parametrize("steel", ["rho", "As_total"])
def test_no_main_bars_give_no_ok_in_any_form(code, steel):
    assert one(code, {name: BEAM[name] for name in BEAM if name != "As"} | {steel: 0, "Vd": 10})["status"] != "OK"


def test_a_compression_may_carry_a_moment_above_the_typed_mu():
    assert "+bending" not in one(member=BEAM, Nd=2000, Mu=420, Md=600)["message"]


def test_a_typed_gain_for_the_struts_ends_at_the_squash_load():
    plain, raised = (one("ec2-2004", BEAM, Nd=9000, Aw=1500, s=100, As=9000, alpha_cw=k) for k in (1, 1.25))
    assert raised["ratio"] == plain["ratio"]


def test_a_part_is_advised_only_where_the_base_takes_it():
    assert "add +bending" in one("jsce-2007", BEAM, Md=900)["message"]
    assert "cannot take +bending" in one("jsce-1986", BEAM, Md=900)["message"]
    assert "+bending" not in one("jsce-2007+bending", BEAM, Md=900)["message"].replace("jsce-2007+bending", "")
