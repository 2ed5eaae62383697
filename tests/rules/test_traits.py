"""What a pack declares of its inputs and its member, with no Python."""

import pandas as pd
import pytest
from exporting import beams
from pytest import approx
from support import TIE, one

import sendan
from sendan.errors import SendanError
from sendan.rules.loading.compose import load_code

BIMOMENT = """
[inputs.Bw]
label = "Warping moment"
unit = "kN*m"
aliases = ["W-Moment"]
force = true

[checks.warping]
demand = "abs(Bw) + abs(Vd) * m"
capacity = "200 * kN * m"
"""


def test_a_new_force_is_read_from_an_export_enveloped_and_printed(pack, tmp_path):
    rows = [["G1", "ENV(max)", "I", 0, 100, 10, 50], ["G1", "ENV(min)", "I", 0, -20, -60, 40]]
    headers = ["Elem", "Load", "Part", "Axial (kN)", "Shear-z (kN)", "W-Moment (kN*m)", "Moment-y (kN*m)"]
    result = sendan.check(beams("G1"), pack(BIMOMENT), forces=pd.DataFrame(rows, columns=headers))
    # The greater shear meets the other row's warping moment: (100 + 60)/200.
    assert list(result.table["ratio"]) == approx([0.8, 0.4])
    result.write(tmp_path / "out")
    book = (tmp_path / "out" / "book.html").read_text(encoding="utf-8")
    assert "Warping moment" in book
    assert "Bw" in result.table["message"][0]


@pytest.mark.parametrize("labels", [("left", "right"), ("常時", "地震時")])
def test_a_new_force_is_split_by_place_and_by_case(pack, labels):
    first, second = labels
    forces = {f"Vd {first}": 100, f"Vd {second}": 50, f"Bw {first}": 20, f"Bw {second}": 130}
    assert list(sendan.check(beams("G1", **forces), pack(BIMOMENT)).table["ratio"]) == approx([0.6, 0.9])


def test_a_packs_own_torsion_is_a_force_without_saying_so(pack):
    code = pack('[inputs.Td]\nunit = "kN*m"\n[checks.twist]\ndemand = "abs(Td)"\ncapacity = "10 * kN * m"')
    forces = {"Vd left": 100, "Vd right": 50, "Td left": 9, "Td right": 12}
    assert list(sendan.check(beams("G1", **forces), code).table["ratio"]) == approx([0.9, 1.2])
    export = pd.DataFrame([{"Beam": "G1", "Output Case": "C1", "V2": 100, "T": 15, "M3": 50}])
    assert sendan.check(beams("G1"), code, forces=export, units="kN,m").table["ratio"][0] == approx(1.5)


def test_a_pack_widens_and_narrows_the_plausible_values(pack):
    assert one(fck=180)["status"] == "NOT CHECKED"
    code = pack("[ranges]\nfck = [100, 200]")
    assert one(code, fck=180)["status"] != "NOT CHECKED"
    assert one(code, TIE)["status"] == "NOT CHECKED"


@pytest.mark.parametrize("line", ["fck = [50, 20]", "fkc = [20, 50]", "kind = [0, 1]"])
def test_a_faulty_range_is_refused_with_its_key(pack, line):
    with pytest.raises(sendan.SendanError, match=r"office\.toml, ranges\."):
        load_code(pack(f"[ranges]\n{line}"))


def test_a_pack_declares_its_kind_of_member(pack):
    assert load_code(pack('member = "punching"')).is_punching
    assert not load_code("jsce-2007").is_punching


def test_the_stress_under_water_comes_from_the_highway_pack(pack):
    own = '[inputs.sigma_sa]\nunit = "MPa"\n'
    assert load_code("highway-2012").fields["sigma_sa"].under_water == 160
    assert load_code(pack(own)).fields["sigma_sa"].under_water == 160
    with pytest.raises(SendanError, match="under_water: this key does not belong here"):
        load_code(pack(own + "under_water = 140\n", name="other.toml"))
