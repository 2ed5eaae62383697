"""Bending with axial force: against a peer, against a scan of the diagram, and where it could pass wrongly."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import random_members, slow

import sendan

SECTION = {"bw": 400, "h": 700, "dc": 60, "fck": 30, "fy": 345, "Aw": 253.4, "s": 150, "fwy": 345, "Vd": 50, "Md": 200}
ULTIMATE = ["jsce-2007", "railway-2023", "ec2-2004", "ec2-2023", "aci-318-19", "aci-318-14-inch"]
BASES = [*ULTIMATE, "highway-2012"]
LOSS = '[steps.As]\nvalue = "0.8 * base(As)"\n'


def checked(code, *changes):
    rows = pd.DataFrame([{"id": f"M{i}"} | SECTION | each for i, each in enumerate(changes)])
    return sendan.check(rows, code=code).table


@pytest.mark.parametrize(("count", "seed"), [(4, 2), slow(100, 3)])
def test_against_structuralcodes(count, seed):
    from peer_sections import peer_capacities, varied_sections  # structuralcodes is slow to import

    sections = varied_sections(count, seed)
    found = sendan.check(sections, code="ec2-2004+bending").table["Mud [kN*m]"]
    assert list(found) == approx(peer_capacities(sections), rel=1e-4)


def scanned_aci_tee(bf, hf, As_bottom, As_top, fy):
    """φ·Pn and φ·Mn of a 400 × 700 tee with f'c = 28, at many depths of the neutral axis."""
    x = np.linspace(1, 800, 200_000)
    block, overhangs = 0.85 * x, (bf - 400) * hf
    centroid = (400 * 700 * 350 + overhangs * hf / 2) / (400 * 700 + overhangs)
    forces = [(23.8 * 400 * block, block / 2), (23.8 * (bf - 400) * np.minimum(block, hf), np.minimum(block, hf) / 2)]
    for depth, area in ((60, As_top), (640, As_bottom)):
        forces.append((area * (np.clip(600 * (x - depth) / x, -fy, fy) - 23.8 * (block > depth)), depth))
    phi = np.interp(0.003 * (640 - x) / x, [fy / 2e5, fy / 2e5 + 0.003], [0.65, 0.9])
    return phi * sum(f for f, _ in forces) / 1e3, phi * sum(f * (centroid - y) for f, y in forces) / 1e6


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "tee", [(1600, 150, 4000, 1000, 420), (2400, 260, 2000, 3000, 420), (900, 100, 1500, 6000, 550)]
)
def test_a_folded_aci_diagram_gives_its_least_moment(tee):
    bf, hf, As_bottom, As_top, fy = tee
    greatest = 0.99 * 0.8 * 0.65 * (23.8 * (400 * 700 + (bf - 400) * hf) + (fy - 23.8) * (As_bottom + As_top)) / 1e3
    N, M = scanned_aci_tee(*tee)
    falling = np.flatnonzero(np.diff(N) < 0)[1:]  # the first fall is the jump at the top bars
    levels = np.linspace(0.97 * N[falling].min(), min(N[falling].max(), greatest), 150)
    crossings = [M[np.flatnonzero(np.diff(np.sign(N - level)))] for level in levels]
    assert max(each.max() / each.min() for each in crossings) > 1.1
    given = {"bf": bf, "hf": hf, "As_bottom": As_bottom, "As_top": As_top, "fy": fy}
    table = checked("aci-318-19+bending", *(given | {"fck": 28, "Nd": Nd, "tension_face": "bottom"} for Nd in levels))
    assert list(table["Mud [kN*m]"]) == approx([each.min() for each in crossings], rel=1e-3)


def test_too_little_moment_fails_a_tie_with_unequal_faces():
    tie = {"As_bottom": 3000, "As_top": 600, "Nd": -800, "tension_face": "bottom"}
    table = checked("railway-2004+bending", *(tie | {"Md": Md} for Md in (150, 60, 0)))
    assert list(table["bending_ratio"]) == approx([0.850, 1.269, np.inf], abs=0.001)


def test_each_bar_is_counted_once():
    table = checked(
        "jsce-2007+bending",
        {"As_total": 6000, "As_top": 3000, "As_bottom": 3000, "tension_face": "bottom"},
        {"As_total": 6000, "As_top": 600, "As_bottom": 3000, "tension_face": "bottom"},
        {"As_total": 6000, "As": 800},
        {"As": 3000, "As_top": 600, "As_bottom": 3000, "Md": -200},
    )
    bars = table[["As_tension [mm2]", "As_compression [mm2]", "As_sides [mm2]"]].to_numpy().tolist()
    assert bars == [[3000, 3000, 0], [3000, 600, 2400], [800, 800, 4400], [600, 3000, 0]]


def test_a_pack_that_lowers_As_lowers_every_bar_of_a_column(pack):
    columns = ({"As_total": 6000}, {"As_total": 6000, "As": 1500})
    lowered = checked(pack(LOSS, "jsce-2007+bending"), *columns)
    expected = checked("jsce-2007+bending", {"As_total": 4800})["Mud [kN*m]"][0]
    assert list(lowered["Mud [kN*m]"]) == approx([expected, expected])


@pytest.mark.parametrize(
    ("code", "member", "words"),
    [
        ("jsce-2007", {"As_total": 6000, "h": None, "dc": None, "d": 640}, "Give h"),
        ("jsce-2007", {"As": 3000, "Nd": -500, "Md": 10}, "both faces"),
        ("jsce-2007", {"As": 3000, "bf": 1200, "hf": 150, "Md": -560}, "tee is hogging"),
        ("jsce-2007", {"As": 3000, "bf": 1200, "hf": 150, "Md": 560, "tension_face": "top"}, "tee is hogging"),
        ("jsce-2007", {"As_total": 6000, "Nd": 8000, "gamma_bn": 0.9}, "cannot carry Nd"),
        ("jsce-2007", {"As_total": 6000, "As_top": 600, "As_bottom": 3000, "Md2": 50}, "equal steel"),
        slow("highway-2012", {"As": 3000, "bf": 1200, "hf": 150, "Md": -305}, "tee is hogging"),
        slow("ec2-2004", {"As_total": 6000, "Nd": 8000, "gamma_i": 0.8}, "cannot carry Nd"),
        slow("aci-318-19", {"As_total": 6000, "Nd": -2000, "gamma_i": 0.9}, "cannot carry Nd"),
    ],
)
def test_a_row_that_could_pass_wrongly_has_no_verdict(code, member, words):
    row = checked(f"{code}+bending", member, {"As_top": 2000, "As_bottom": 2000, "Md": -100}).iloc[0]
    assert (row["status"], words in row["message"]) == ("NOT CHECKED", True), row["message"]


@pytest.mark.sweep(2)
@pytest.mark.parametrize("code", ULTIMATE)
def test_the_ends_of_the_diagram(code):
    """Any real moment fails at the tension end, and every force up to the compression end has a verdict."""
    column = {"As_total": 6000, "fy": 490, "gamma_i": 1}
    column |= {"gamma_bm": 1, "gamma_bn": 1} if code.startswith(("jsce", "railway")) else {}
    limits = checked(f"{code}+bending", column | {"Nd": 1}, column | {"Nd": -1})
    ends = (limits["N_max [kN]"][0], -limits["N_min [kN]"][1])
    forces = [end * share for end in ends for share in (1 - 1e-6, 1, 1 + 1e-6)]
    table = checked(f"{code}+bending", *(column | {"Nd": Nd, "Md": 500} for Nd in forces))
    assert list(table["status"]) == ["NG"] * 6, list(table["message"])


def symmetrical_members(count, seed):
    members = random_members(count, seed, ("rect", "circle", "ring")).assign(alpha=90, fwy=345, fy=390)
    members["fck"], members["Md"] = members["fck"].clip(21, 50), 3 * members["Md"]
    return members.rename(columns={"As": "As_total"})


@pytest.mark.sweep(2)
@pytest.mark.parametrize("code", BASES)
def test_less_steel_or_more_moment_never_helps_a_symmetrical_section(code):
    """Under ACI less steel can raise φ, so there only the moment is varied."""
    members = symmetrical_members(120, 4)
    weaker = members.assign(id=members["id"] + "w", Md=1.2 * members["Md"])
    if "aci" not in code:
        weaker["As_total"] *= 0.8
    ratios = sendan.check(pd.concat([members, weaker]), code=f"{code}+bending").table["bending_ratio"]
    before, after = ratios.to_numpy().reshape(2, -1)
    assert (before < 1).sum() > 3
    assert (before > 1).sum() > 3
    assert not ((before > 1) & (after <= 1)).any()


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", BASES)
def test_units_do_not_change_the_results(code):
    members = symmetrical_members(30, 5)
    other = members.copy()
    units = dict.fromkeys(("bw", "h", "d", "bf", "hf", "diameter", "inner_diameter", "dc", "s", "a"), ("in", 25.4))
    units |= dict.fromkeys(("As_total", "Aw"), ("cm2", 100)) | dict.fromkeys(("Vd", "Nd"), ("tf", 9.80665))
    units |= dict.fromkeys(("fck", "fy", "fwy"), ("kgf/cm2", 0.0980665)) | {"Md": ("N*mm", 1e-6)}
    for name, (unit, size) in units.items():
        other[f"{name} [{unit}]"] = other.pop(name) / size
    first, second = (sendan.check(each, code=f"{code}+bending").table for each in (members, other))
    assert first["bending_ratio"].notna().sum() > 5
    np.testing.assert_allclose(second["bending_ratio"], first["bending_ratio"], rtol=1e-7)
    assert list(second["detailing"]) == list(first["detailing"])


def test_an_envelope_pairs_its_least_compression_with_its_largest_moment():
    column = {"id": "C1", "As_total": 4000, "case": "ENV"}
    envelope = [column | {"Step Type": "Max", "Nd": 1500, "Md": 450}, column | {"Step Type": "Min", "Nd": 0, "Md": -50}]
    worst = checked("jsce-2007+bending", {"As_total": 4000, "Nd": 0, "Md": 450})["bending_ratio"][0]
    assert worst > 1
    assert checked("jsce-2007+bending", *envelope)["bending_ratio"].max() == approx(worst)


def test_a_tendon_leaves_the_failure_mode_unclassified():
    table = checked("jsce-2007+failure-mode", *({"As": 3000, "a": 3000, "Ped": Ped, "alpha_p": 0} for Ped in (0, 500)))
    assert list(table["failure_mode_ratio"].notna()) == [True, False]
    assert "only the bars that are given" in table["message"][0]
    assert "does not count tendons" in table["message"][1]


@pytest.mark.parametrize("code", ["jsce-1986+bending", "jsce-punching+bending", "ec2-2004+failure-mode"])
def test_a_part_over_a_base_that_it_does_not_list_is_refused_by_name(code):
    base, part = code.split("+")
    with pytest.raises(sendan.SendanError, match=f"{part} cannot be added to {base}"):
        checked(code, {"As": 3000})


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", BASES)
def test_a_part_leaves_the_shear_of_its_base_alone(code):
    members = symmetrical_members(60, 6)
    bare, whole = (sendan.check(members, code=each).table for each in (code, f"{code}+bending"))
    both = whole["shear_ratio"].notna()
    assert both.sum() > 10
    assert "bending_ratio" not in bare
    np.testing.assert_allclose(whole["shear_ratio"][both], bare["ratio"][both], rtol=1e-12)
    np.testing.assert_allclose(whole["capacity [kN]"][both], bare["capacity [kN]"][both], rtol=1e-12)


@pytest.mark.slow
def test_parts_an_amendment_and_a_users_pack_go_in_any_order(pack):
    office, member = pack(LOSS, base=""), {"As_total": 6000, "a": 1000, "Nd": 500}
    first = checked(f"jsce-2007+bending+failure-mode+deep-beam+{office}", member)
    second = checked(f"jsce-2007+deep-beam+{office}+failure-mode+bending", member)
    ratios = ["shear_ratio", "bending_ratio", "failure_mode_ratio"]
    assert list(first.loc[0, ratios]) == approx(list(second.loc[0, ratios]))
    assert first["shear_ratio"][0] == approx(checked(f"jsce-2007+deep-beam+{office}", member)["ratio"][0])
    assert first["Ast [mm2]"][0] == approx(4800)
