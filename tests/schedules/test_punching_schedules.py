"""Punching schedules as engineers type them."""

import pytest
from pytest import approx
from support import SAMPLES

import sendan

JSCE, EC2 = "jsce-punching", "ec2-2004-punching"
# By hand, with d = 200, ρ = 1% and fck = 27: vRd,c·d = 0.12 × 2 × ∛27 × 200 = 144 N/mm, times u1.
SQUARE, ROUND, EDGE, CORNER = 592.311, 542.867, 353.756, 205.678
SLAB = {"id": "A", "c1": 400, "c2": 400, "d": 200, "rho": 0.01, "fck": 27, "Vd": 300}


@pytest.fixture
def check(tmp_path):
    def run(changes=(), without="", above="", code=EC2, **options):
        row = {name: cell for name, cell in SLAB.items() if name not in without.split()} | dict(changes)
        lines = [",".join(f'"{cell}"' for cell in cells) for cells in (row, row.values())]
        (tmp_path / "slabs.csv").write_text("\n".join([*above.splitlines(), *lines, ""]), encoding="utf-8")
        return sendan.check(tmp_path / "slabs.csv", code=code, **options)

    return run


READ = [
    *(("c1 c2", {header: "400×400"}, SQUARE) for header in ("Column size", "柱寸法", "柱断面 (mm)", "Column", "c1×c2")),
    *(
        ("c1 c2", {"柱寸法": cell}, SQUARE)
        for cell in ("400 x 400", "４００＊４００", "40x40cm", "□400", "400角", "400 sq")
    ),
    *(("c1 c2", {"Column size": cell}, ROUND) for cell in ("φ400", "Ø400", "400φ", "400 dia", "D400")),
    *(("c1 c2", {header: 400}, ROUND) for header in ("柱径", "Column diameter", "c1")),
    ("c1 c2", {"Size": "400x400", "support": "edge"}, EDGE),
    ("c1 c2", {"Diameter": 400, "support": "inner"}, ROUND),
    ("", {"c2": 0}, ROUND),
    ("", {"shape": "円形"}, ROUND),
    ("c1 c2", {"cx": 400, "cy": 400}, SQUARE),
    ("c1 c2", {"柱幅": 400, "柱せい": 400}, SQUARE),
    ("c1 c2", {"Column width": 400, "Column depth": 400}, SQUARE),
    ("c1 c2", {"Column size X": 400, "Column size Y": 400}, SQUARE),
    ("d", {"dx": 208, "dy": 192}, SQUARE),
    ("d", {"有効高さ X方向": 208, "有効高さ Y方向": 192}, SQUARE),
    ("d rho", {"h": 246, "Clear cover": 30, "Asx": "H16@100.531", "Asy": "H12@56.5487"}, SQUARE),
    ("rho", {"ρx": "1.6%", "ρy": "0.625%"}, SQUARE),
    ("rho", {"ρly (%)": 1.6, "ρlz (%)": 0.625}, SQUARE),
    ("rho", {"鉄筋比 短辺 (%)": 1.6, "鉄筋比 長辺 (%)": 0.625}, SQUARE),
    ("rho", {"p (%)": 1}, SQUARE),
    ("rho", {"As (mm²/m)": 2000}, SQUARE),
    ("rho", {"Asx (mm²/m)": 3200, "Asy (cm²/m)": 12.5}, SQUARE),
    ("rho", {"Top bars": "H16@100.531"}, SQUARE),
    ("rho", {"主筋": "φ16@62.8319", "配力筋": "φ16@160.85"}, SQUARE),
    *(("Vd", {header: 300}, SQUARE) for header in ("VEd", "柱反力 (kN)", "Column reaction", "押抜きせん断力")),
    *(("", {header: "側柱"}, EDGE) for header in ("柱位置", "位置", "種別", "区分")),
    *(("", {header: "Corner"}, CORNER) for header in ("support", "Position", "Type", "Where")),
    ("", {"Location": "Internal"}, SQUARE),
    ("", {"Location": "B/2", "Remarks": "no openings", "Opening": "", "MEd": 0}, SQUARE),
    ("", {"MEd": 40, "β": 1.2}, SQUARE),
    ("", {"Remarks": "opening 300 away", "u1": 3000}, 432),
]


@pytest.mark.sweep(20)
@pytest.mark.parametrize(("without", "changes", "capacity"), READ, ids=str)
def test_it_is_read(check, without, changes, capacity):
    result = check(changes, without)
    assert result.table["capacity [kN]"][0] == approx(capacity, rel=1e-4), result.table["message"][0]
    assert not result.questions


ASKED = [
    ("position", "", {"Remarks": "at the slab's edge"}, ""),
    ("position", "", {"id": "C1(隅柱)"}, ""),
    ("position", "", {"support": "inner", "備考": "隅角部"}, ""),
    ("position", "", {"Edge distance": 100}, ""),
    ("position", "", {}, "Edge columns"),
    ("coded", "", {"Pos": "E"}, ""),
    ("coded", "", {"Type": "Rand"}, ""),
    ("high_beta", "", {"β": 1.4}, ""),
    ("opening", "", {"備考": "開口あり"}, ""),
    ("opening", "", {"Notes": "no drop, riser adjacent"}, ""),
    ("opening", "", {"Hole": "200x200"}, ""),
    ("opening", "", {}, "Note: allow for a 300 opening beside each column."),
    ("drop", "", {"Drop panel": "2400x2400"}, ""),
    ("footing", "", {}, "Pad footings"),
    ("moment", "", {"MEd": 80}, ""),
    ("moment", "", {"Mx (kNm)": 0, "My (kNm)": 80}, ""),
    ("axial", "Vd", {"NEd": 300}, ""),
    ("axial", "", {"NEd": 900}, ""),
    ("tension", "", {"Nd": -100}, ""),
    ("across", "", {"配力筋": "D10@300"}, ""),
    ("strip", "rho", {"Asx (mm²)": 2000, "Asy (mm²)": 2000}, ""),
    ("sides", "c1 c2", {"Column size": "600x250", "support": "edge", "Vd": 260}, ""),
    ("missing", "Vd", {"Service reaction (kN)": 300}, ""),
    ("column", "c1 c2", {"c1": 900, "other": 200, "Vd": 650}, ""),
]


@pytest.mark.sweep(8)
@pytest.mark.parametrize(("topic", "without", "changes", "above"), ASKED, ids=str)
def test_it_is_asked_and_an_answer_settles_it(check, topic, without, changes, above):
    result, options = check(changes, without, above), {"answer": {}, "map": {}}
    assert result.table["status"][0] == "NOT CHECKED"
    assert topic in [question.key.partition(":")[0] for question in result.questions]
    for question in result.questions:
        for answer in next(choice for choice in question.choices if choice.status == "OK").answers:
            options[answer.option][answer.name] = answer.value
    assert check(changes, without, above, **options).table["status"][0] == "OK"


@pytest.mark.sweep(4)
@pytest.mark.parametrize(("topic", "without", "changes", "above"), ASKED, ids=str)
def test_a_job_file_does_not_settle_it(check, cli, topic, without, changes, above):
    check(changes, without, above)
    cli("init", "slabs.csv", "--code", EC2)
    assert sendan.check("sendan.toml").table["status"][0] == "NOT CHECKED"


def test_an_answer_moves_the_column_or_turns_it(check):
    moved = check({"Remarks": "corner"}, answer={"position:Remarks": "yes"})
    turned = check({"cx": 600, "cy": 250, "support": "edge"}, "c1 c2", answer={"sides:cx": "second"})
    assert moved.table["capacity [kN]"][0] == approx(CORNER, rel=1e-5)
    assert turned.table["capacity [kN]"][0] == approx(339.356, rel=1e-5)  # u1 = 2 × 250 + 600 + 400π


def test_a_lone_size_is_a_circle_until_it_is_said_to_be_a_square(check):
    lone = {"Column size": 400, "Vd": 490}
    assert [(c.status, c.option) for c in check(lone, "c1 c2").questions[0].choices] == [
        ("NG", '--answer "outline:Column size=circle"'),
        ("OK", '--answer "outline:Column size=square"'),
    ]


def test_a_name_alone_may_head_the_lines_below(tmp_path):
    path = tmp_path / "slabs.csv"
    path.write_text("符号,c1,c2,d,rho,fck,Vd\n隅柱,,,,,,\nC1,400,400,200,0.01,27,300\n", encoding="utf-8")
    assert "OK" not in set(sendan.check(path, code=EC2).table["status"])


REFUSED = [
    ("c1 c2", {"柱寸法": "L400"}, "400×600"),
    ("", {"c2": 0.4}, "under 40 mm"),
    ("", {"rho": 0.12}, "per cent"),
    ("", {"support": "C"}, "inner, edge, corner"),
    ("d", {"dx": 200}, "dy"),
    ("rho", {"ρx": 0.01}, "rho_y"),
    ("rho", {"As": 2000}, "mm²/m"),
    ("Vd", {"Vd (kN/m)": 300}, "whole force"),
    ("Vd", {"Vx": 100, "Vy": 100}, "one force"),
    ("c2", {"shape": "rect"}, "both sides"),
    ("", {"shape": "circle", "c2": 600}, "two different sides"),
    ("", {"kind": "footing"}, "slabs only"),
]


@pytest.mark.parametrize(("without", "changes", "words"), REFUSED, ids=str)
def test_it_is_refused(check, without, changes, words):
    row = check(changes, without).table.iloc[0]
    assert row["status"] == "NOT CHECKED" and words in row["message"]


@pytest.mark.parametrize("changes", [{"Shear links": "12 rails of 5"}, {"Studs": 24}, {"Aw": 900, "s": 100}], ids=str)
def test_shear_steel_is_not_counted_and_the_row_says_so(check, changes):
    row = check(changes).table.iloc[0]
    assert row["capacity [kN]"] == approx(SQUARE, rel=1e-5) and "not counted" in row["message"]


@pytest.mark.parametrize("code", [JSCE, EC2])
def test_beams_are_refused_under_punching(code):
    table = sendan.check(SAMPLES / "clean.csv", code=code).table
    assert set(table["status"]) == {"NOT CHECKED"} and table["message"].str.contains("only the punching").all()


@pytest.mark.parametrize(("without", "changes"), [("", {}), ("c1 c2 d", {"柱寸法": "400×400", "dx": 208, "dy": 192})])
def test_slabs_under_a_code_for_beams_are_told_the_punching_codes(check, without, changes):
    row = check(changes, without, code="jsce-2007").table.iloc[0]
    assert row["status"] == "NOT CHECKED" and f"--code {JSCE}" in row["message"]


def test_one_schedule_mixes_beams_and_slabs(tmp_path):
    path = tmp_path / "mixed.csv"
    path.write_text(
        "id,code,bw,d,As,fck,Aw,s,fwy,Vd,c1,c2,rho,Md,shape,diameter,dc\n"
        "wall,jsce-2007,1000,2200,5297.314,24,397.2,150,390,1213.95,,,,200,,,\n"
        "pile,jsce-2007,,,12848,24,397.2,150,345,700,,,,,circle,1000,125\n"
        f"K6,{EC2},,218,,30,,,,500,300,900,0.004955,,,,\n"
        f"K19,{JSCE},,250,,30,,,,600,400,600,0.01,,,,\n",
        encoding="utf-8",
    )
    table = sendan.check(path).table
    assert list(table["capacity [kN]"]) == approx([2252.987, 795.574, 647.26, 970.413], rel=1e-4)
    assert not table["message"].str.contains("one-way").any()


def test_a_job_file_keeps_the_reading_and_the_open_question(check, cli, tmp_path):
    changes = {"柱寸法": "600x250", "位置": "側柱", "Asx": "H16@100.531", "Asy": 2000, "Vd": 260, "Studs": 8}
    asked = check(changes, "c1 c2 rho")
    cli("init", "slabs.csv", "--code", EC2)
    job = sendan.check(tmp_path / "sendan.toml")
    assert [question.key for question in job.questions] == [question.key for question in asked.questions] != []
    row = sendan.check(tmp_path / "sendan.toml", answer={"sides:柱寸法": "first"}).table.iloc[0]
    assert row["capacity [kN]"] == approx(389.756, rel=1e-5) and "not counted" in row["message"]
