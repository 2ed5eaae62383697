"""``design``: its proposals pass ``check``, nothing lighter does, and its edits say them in the schedule's cells."""

import csv
import itertools
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import DESIGN_CODES, slow, workbook

import sendan
from sendan.checks.design.sections import cell_edits

BEAM = {"id": "G1", "bw": 400, "h": 700, "d": 640, "As": 2570, "fck": 30, "fy": 400, "fwy": 400, "Vd": 330}
AREAS = {"D10": 71.33, "D13": 126.7, "D16": 198.6}
LISTS = {"bars": list(AREAS), "spacings": [100, 150, 200, 300], "legs": [2, 4]}


def members(n, seed, torsion=False):
    """Beams with a cover, so that the stirrups move d, each under three cases."""
    rng, rows = np.random.default_rng(seed), []
    for i in range(n):
        bw, h = rng.integers(6, 13) * 50, rng.integers(9, 19) * 50
        beam = {"id": f"G{i}", "kind": "beam", "bw": bw, "h": h, "cover": 40, "As_top": "5-D25", "As_bottom": "5-D25"}
        beam |= {"Aw": "2-D13@200", "fck": 30, "fy": 345, "fwy": 345, "a": 3 * h}
        level = rng.uniform(0.4, 3.5) * bw * h / 1000
        for case in "abc":
            forces = {"Vd": level * rng.uniform(0.5, 1), "Nd": rng.uniform(-200, 400), "Md": rng.uniform(-150, 150)}
            rows.append(beam | {"case": case} | forces | ({"Td": rng.uniform(0, 50)} if torsion else {}))
    return pd.DataFrame(rows)


def by_brute_force(table, code):
    """Each member's lightest stirrups among those that a strict check passes."""
    every = sorted(itertools.product(*LISTS.values()), key=lambda x: (round(AREAS[x[0]] * x[2] / x[1], 9), -x[1]))
    texts = [f"{legs}-{bar}@{spacing}" for bar, spacing, legs in every]
    tried = pd.concat([table.assign(Aw=text, id=table["id"] + " " + text) for text in texts], ignore_index=True)
    passes = (sendan.check(tried, code=code, strict=True).table["status"] == "OK").groupby(tried["id"]).all()
    return [next((text for text in texts if passes[f"{name} {text}"]), "") for name in table["id"].unique()]


QUICK = ("jsce-2007", "ec2-2004")
WITH_PARTS = ("ec2-2004+torsion", "aci-318-19+torsion", "jsce-2017+bending", "jsce-2007+tamura-1995+deep-beam")


@pytest.mark.parametrize("code", [code if code in QUICK else slow(code) for code in (*DESIGN_CODES, *WITH_PARTS)])
def test_the_proposal_is_the_lightest_that_check_passes(code):
    table = members(10, seed=1, torsion="torsion" in code)
    table["Vd"] /= 3 if code == "aij-2018" else 1  # its stresses are the allowable ones
    expected = by_brute_force(table, code)
    assert list(sendan.design(table, code, **LISTS).table["proposed"]) == expected
    assert any(expected)


def test_by_hand():
    """jsce-2007: Vcd is 125.5 kN, and Vsd = Aw/s × 400 × 556.5/1.1. So 330 kN needs Aw/s of 1.011 mm²/mm."""
    result = sendan.design(BEAM | {"Aw": "2-D16@200"}, bars="D10,D13,D16", spacings="100,200,250,300", legs=2)
    line = result.table.iloc[0]
    assert ",".join(line.index) == "id,station,current,proposed,Aw,s,ratio,steel_change [%],message"
    assert (line["current"], line["proposed"], line["Aw"], line["s"]) == ("2-D16@200", "2-D13@250", 253.4, 250)
    assert line["ratio"] == pytest.approx(330 / (125.5 + 205.1), abs=1e-3)
    assert line["steel_change [%]"] == pytest.approx(100 * (1.0136 / 1.986 - 1))
    assert "can be saved" in line["message"] and result.exit_status == 0


def adopt(result, path):
    """Make every edit in the workbook, and give the new texts."""
    book, texts = openpyxl.load_workbook(path), {}
    for each in result._design.proposals:
        for file, sheet, address, text in cell_edits(each.section, each.stirrups):
            assert file == path.name
            book[sheet][address] = texts[address] = text
    book.save(path)
    return texts


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Stirrups": "D10-1組@100"}, ["D13-1組@150"]),
        ({"Stirrups": "D10", "s": "10 cm", "legs": 4}, ["D13", "15 cm", "2"]),
        ({"Stirrups": "4-D10", "s": "@100"}, ["2-D13", "@150"]),
        ({"Stirrup dia (mm)": 10, "Stirrup legs": 4, "s (m)": 0.1}, ["13", "2", "0.15"]),
        ({"Aw (cm2)": 1.43, "s": 100, "link_diameter": 10}, ["2.534", "150", "12.7012"]),
    ],
)
def test_edits_keep_the_schedules_columns_and_units(tmp_path, cells, expected):
    beam = BEAM | cells
    path = workbook(tmp_path / "beams.xlsx", Beams=[list(beam), list(beam.values())])
    result = sendan.design(path, bars="D13", spacings="150", legs="2")
    assert [text for _, text in sorted(adopt(result, path).items())] == expected
    checked = sendan.check(path, strict=True)
    assert checked.exit_status == 0 and checked.table["ratio"][0] == pytest.approx(result.table["ratio"][0])


def test_a_transposed_schedule_is_edited_in_its_own_cells(tmp_path):
    beams = [BEAM | {"id": name, "Aw": "2-D10@300", "Vd": shear} for name, shear in (("G1", 330), ("G2", 450))]
    path = workbook(tmp_path / "beams.xlsx", Beams=[[key, *(beam[key] for beam in beams)] for key in beams[0]])
    assert set(adopt(sendan.design(path), path)) == {"B10", "C10"}
    assert sendan.check(path, strict=True).exit_status == 0


def test_there_are_no_edits_without_a_cell_of_the_sections_own():
    ditto = [BEAM | {"Aw": "2-D10@300"}, BEAM | {"id": "G2", "Aw": "〃"}]
    for result in (sendan.design(BEAM, set={"Aw": "2-D10@300"}), sendan.design(ditto)):
        first = result._design.proposals[0]
        assert first.stirrups and cell_edits(first.section, first.stirrups) is None
        assert "check again" in first.message


def test_stations_that_share_a_cell_get_one_proposal():
    section = {key: value for key, value in BEAM.items() if key != "Vd"} | {"Aw": "2-D10@300"}
    forces = pd.DataFrame({"id": "G1", "station": ["i", "j"], "Vd": [150, 450]})
    (line,) = sendan.design(section, forces=forces).table.itertuples()
    assert line.station == "i, j"
    assert sendan.check(section | {"Aw": line.proposed}, forces=forces).exit_status == 0
    apart = sendan.design([section | each for each in forces.to_dict("records")]).table
    assert list(apart["station"]) == ["i", "j"] and apart["proposed"][0] != apart["proposed"][1] == line.proposed


@pytest.mark.parametrize(
    "changes",
    [
        {"dc": 120},  # d may be h − dc
        {"fck": "C30"},  # a cube or a cylinder
        {"Aw": "2-D13@100", "Remarks": "stirrups at 200 on site"},
        {"bw": 500, "h": 900, "d": None, "dc": 60, "As": None, "As_total": "16-D25", "Vd": 600, "Vd2": 450},
    ],
)
def test_a_proposal_passes_under_every_reading(changes):
    beam = {key: value for key, value in (BEAM | {"Aw": "2-D13@200"} | changes).items() if value is not None}
    proposed = sendan.design(beam).table["proposed"][0]
    assert proposed and sendan.check(beam | {"Aw": proposed}, strict=True).exit_status == 0


def test_an_inch_pound_schedule_gets_its_own_bars(tmp_path):
    beam = {"id": "B1", "bw (in)": 14, "h (in)": 24, "d (in)": 21.5, "As (in2)": 3, "fc (psi)": 4000, "fyt (ksi)": 60}
    beam |= {"Vu (kip)": 65, "Stirrups": '#3@8"'}
    result = sendan.design(beam, "aci-318-19-inch")
    assert re.fullmatch(r'#[345]@\d+"', result.table["proposed"][0])
    assert not re.search(
        r"\d mm|D1\d", result.write(tmp_path, format="html")[0].read_text(encoding="utf-8").split("</style>")[1]
    )
    assert sendan.design(beam, "aci-318-19-inch", bars=4, spacings="4,6").table["proposed"][0] == '#4@6"'


@pytest.mark.parametrize(
    ("changes", "options", "status", "words"),
    [
        ({"Vd": 1500}, {}, 1, "larger section or stronger concrete is needed. No stirrups can mend this check: Web"),
        ({"Vd": 700}, {"bars": "D10", "legs": 2}, 1, "The heaviest, 2-D10@75, fails this check: Shear"),
        ({"Md": 900}, {"code": "jsce-2007+bending"}, 1, "The main bars, the section or the concrete must change"),
        ({"Aw": None, "Vd": 50}, {}, 0, "passes with no stirrups"),
        ({"Aw": None, "fwy": None, "fy": None}, {}, 2, "fwy"),
        ({"fck": "soft"}, {}, 2, "“soft”"),
    ],
)
def test_a_section_with_no_proposal_is_told_why(changes, options, status, words):
    result = sendan.design(BEAM | {"Aw": "2-D13@200"} | changes, **options)
    assert (result.exit_status, result.table["proposed"][0]) == (status, "")
    assert words in result.table["message"][0]


def test_a_section_that_lacks_stirrups_gets_some():
    line = sendan.design(BEAM | {"Aw": None}).table.iloc[0]
    assert "needs stirrups" in line["message"] and sendan.check(BEAM | {"Aw": line["proposed"]}).exit_status == 0


@pytest.mark.parametrize(("shear", "status"), [(200, 0), (2000, 1)])
def test_punching_is_not_designed(shear, status):
    slab = {"id": "S1", "c1": 400, "c2": 400, "d": 220, "rho": 0.01, "fck": 30, "Vd": shear}
    result = sendan.design(slab, "jsce-punching")
    assert result.exit_status == status and "Punching" in result.table["message"][0]


@pytest.mark.parametrize(
    "option",
    [{"bars": "D11"}, {"bars": "2-D13"}, {"bars": ""}, {"spacings": "0"}, {"spacings": "5kN"}, {"legs": "2.5"}],
)
def test_a_bad_list_names_its_option(option):
    with pytest.raises(sendan.SendanError, match=f"--{next(iter(option))}"):
        sendan.design(BEAM, **option)


def test_the_command_keeps_users_text_as_text(cli, tmp_path):
    name = "=1+<script>x</script>"
    pd.DataFrame([BEAM | {"id": name, "Aw": "2-D13@200"}]).to_csv(tmp_path / "beams.csv", index=False)
    status, printed = cli("design", "beams.csv", "--bars", "D13", "--spacings", "10cm,150", "--legs", "2", "--out", "o")
    assert status == 0 and "2-D13@150" in printed
    with (tmp_path / "o" / "design.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert next(csv.DictReader(stream))["id"] == "'" + name
    page = (tmp_path / "o" / "design.html").read_text(encoding="utf-8")
    assert "<script>x" not in page and "&lt;script&gt;x" in page
