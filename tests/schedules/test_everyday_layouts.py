"""Ways in which offices write things. Each schedule here is made up, and its true inputs are plain to see."""

import pytest
from pytest import approx
from support import inputs_of, workbook

import sendan

MATERIALS = "Fc24 SD345\n\n"
HEAD, G1 = "符号|b|h|d|主筋|あばら筋|Vd", "G1|400|700|630|4-D25|2-D13@200|{}"
FORM = "部材名|G1\n幅 b|400|mm\n高さ h|700|mm\n有効高さ d|630|mm\n主鉄筋|4-D25\nスターラップ|2-D13@200\nFc24 SD345\n"


def as_cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


@pytest.fixture
def check(tmp_path):
    def run(text, code="jsce-2007"):
        """Sheets are parted by a line of dashes, and cells by bars."""
        sheets = [[list(map(as_cell, line.split("|"))) for line in each.split("\n")] for each in text.split("\n---\n")]
        return sendan.check(workbook(tmp_path / "s.xlsx", **{f"S{i}": rows for i, rows in enumerate(sheets)}), code)

    return run


def with_columns(headers, cells, without="", above=MATERIALS):
    kept = [
        pair for pair in zip(HEAD.split("|"), G1.format(200).split("|"), strict=True) if pair[0] not in without.split()
    ]
    return above + "\n".join(
        "|".join([*line, more]) for line, more in zip(zip(*kept, strict=True), (headers, cells), strict=True)
    )


READ = {
    "a grid line": (with_columns("軸", "X1-X2"), {"Vd": 200e3}),
    "terms of a formula": (with_columns("α|fs (N/mm2)|QA (kN)", "1.9|0.73|400"), {"Vd": 200e3}),
    "a defined force": (with_columns("QD=QL+1.5QE", "250", "Vd"), {"Vd": 250e3}),
    "a force at d": (with_columns("Vu @ d, k", "50", "Vd"), {"Vd": 222.4e3}),
    "Vsd as the demand": (with_columns("Vsd (kN)|VRd2 (kN)", "250|900", "Vd"), {"Vd": 250e3}),
    "a tension by its name": (with_columns("Zugkraft (kN)", "100"), {"Nd": -100e3}),
    "a tension in short": (with_columns("N (tens.) (kN)", "100"), {"Nd": -100e3}),
    "no axial force": (with_columns("Pu (kN)", "n/a"), {"Vd": 200e3}),
    "h0 as the depth": (with_columns("h0", "620", "d"), {"d": 620}),
    "h0 as the storey": (with_columns("h0|dt", "2800|70", "d"), {"dc": 70}),
    "one set": (with_columns("帯筋径|組数|間隔", "D13|1|200", "あばら筋"), {"Aw": 253.4}),
    "sets that are legs": (with_columns("帯筋径|組数(本)|間隔", "D13|4|200", "あばら筋"), {"Aw": 506.8}),
    "a size with a decimal": (with_columns("Estribo (mm)|Ramos|s", "6,3|2|200", "あばら筋"), {"Aw": 62.34}),
    "the face in tension": (with_columns("上端筋|下端筋（引張）", "2-D19|4-D25", "主筋"), {"As": 2026.8}),
    "a grade in a header": (with_columns("あばら筋 SD295", "2-D13@200", "あばら筋"), {"fwy": 295}),
    "a grade after another": (with_columns("", "", above="Fc24|あばら筋 SD295\n\n"), {"fck": 24, "fwy": 295}),
    "one value for two symbols": (with_columns("", "", above="Fc24\nfy = fyt|420|MPa\n\n"), {"fy": 420, "fwy": 420}),
    "the same in a sentence": (with_columns("", "", above="Fc24; fy = fyt = 420 MPa\n\n"), {"fy": 420, "fwy": 420}),
    "a ratio of moments": (with_columns("Md|γi・Md/Mud", "100|0.8"), {"Md": 100e6}),
    "a sign after the unit": (with_columns("N'd [kN] 引張+", "100"), {"Nd": -100e3}),
    "a shear span with its symbol": (with_columns("せん断スパン a [mm]", "1500"), {"a": 1500}),
    "a spacing headed @": (with_columns("Aw|@(mm)", "253.4|150", "あばら筋"), {"s": 150}),
    "legs in a metre": (with_columns("せん断筋径|本数/m|ピッチ", "D13|5|200", "あばら筋"), {"Aw": 253.4}),
    "stirrups headed ST": (with_columns("ST", "3-D13@100", "あばら筋"), {"Aw": 380.1, "s": 100}),
    "plain bars beside legs": (with_columns("補強筋 径|脚数|間隔", "D13|3|200", "あばら筋"), {"Aw": 380.1}),
    "legs in Dutch": (with_columns("Beugels (2-snedig)", "Ø10-250", "あばら筋"), {"Aw": 157.08}),
    "bars all round": (with_columns("軸方向鉄筋", "全周 12-D25", "主筋"), {"As_total": 6080.4}),
    "bars of the tension face": (with_columns("軸方向鉄筋", "引張側 4-D25", "主筋"), {"As": 2026.8}),
    "the bars and their area": (with_columns("Bewehrung unten|As (cm2)", "4 Ø 16|8.04", "主筋"), {"As": 804.2}),
    "a square by its sides": (with_columns("Dx|Dy", "700|700", "b h"), {"bw": 700, "h": 700}),
    "a list beside": (with_columns("|安全係数", "|γi|1.2"), {"gamma_i": 1.2}),
    "a legend": (with_columns("", "\n\nγi：構造物係数（＝1.1）"), {"gamma_i": 1.1}),
    "sizes after their grades": (with_columns("", "", above="Fc24\nSD295 D16以下 SD345 D19以上\n\n"), {"fwy": 295}),
    "the stirrups on another sheet": (with_columns("", "\n---\nあばら筋|SD295"), {"fwy": 295}),
    "a tension in a form": (f"{FORM}せん断力|200|kN\n軸力 N|100|kN|引張", {"Nd": -100e3}),
    "numbered parts of a form": (f"{FORM}３．配筋||||４．断面力\nせん断力|200|kN", {"As": 2026.8}),
    "joined by a section's name": (
        f"{MATERIALS}断面|部材|b|d|主筋\nS-1|頂版|1000|400|8-D22\n---\n要素No|断面|Vd\n104|S-1|90",
        {"d": 400, "Vd": 90e3},
    ),
    "depths beside the forces": (
        f"{MATERIALS}符号|B×D|主筋\nG1|400x700|4-D25\n---\n符号|d|QD\nG1|620|90",
        {"d": 620, "Vd": 90e3},
    ),
}


@pytest.mark.parametrize(("text", "inputs"), READ.values(), ids=READ)
def test_it_is_read(check, text, inputs):
    result = check(text)
    assert (len(result.table), result.questions) == (1, [])
    assert result.table["status"][0] != "NOT CHECKED"
    assert {name: inputs_of(result, name)[0] for name in inputs} == approx(inputs, rel=1e-3)


# By hand, G1 carries 112 kN on its concrete and 218 kN on its stirrups, or 186 kN if they are SD295.
ASKED = {
    "a strength that nothing names": f"Fc36（基礎）、上部は21N/mm2\nSD345\n\n{HEAD}\n{G1.format(335)}",
    "a grade in brackets": f"Fc24\n鉄筋 SD345 (細物は295)\n\n{HEAD}\n{G1.format(315)}",
    "round stirrups": f"{MATERIALS}{HEAD}\n{G1.format(315).replace('D13', '13φ')}",
    "no stirrups beside their area": with_columns("Aw|s|あばら筋", "253|200|なし", "あばら筋"),
    "an adopted shear": f"{MATERIALS}{HEAD}|Adopted\n{G1.format(300)}|400",
    "a second value in a form": f"{FORM}せん断力|300|kN|（地震時 400 kN）",
    "stirrups under an unknown header": with_columns("Haka|Link spacing|legs", "10|200|2", "あばら筋"),
}


@pytest.mark.parametrize("text", ASKED.values(), ids=ASKED)
def test_it_is_asked(check, text):
    result = check(text)
    assert result.questions
    assert "OK" not in list(result.table["status"])


def test_notes_beside_a_transposed_table_are_no_member(check):
    result = check("id|S1|S2||断面力はトン単位\nbw|1000|1000||注: 補修あり\nd|390|280\nAs|1500|1500\nfck|24|24\nVd|6|9")
    assert inputs_of(result, "Vd") == approx([6 * 9806.65, 9 * 9806.65])


def test_transposed_tables_one_below_another(check):
    table = "||常時|地震時\nせん断力|kN|{}|{}\n部材幅|cm|100|100\n有効高|cm|{d}|{d}\n主鉄筋||D19@250|D19@250\n"
    result = check(f"{MATERIALS}{table.format(60, 70, d=35)}\n{table.format(80, 90, d=50)}")
    assert (inputs_of(result, "Vd"), inputs_of(result, "d")) == ([60e3, 70e3, 80e3, 90e3], [350, 350, 500, 500])
    assert list(result.table["case"]) == ["常時", "地震時"] * 2


def test_a_ratio_headed_shear_is_not_the_force(tmp_path):
    rows = [
        ["Beam", "b", "d", "As", "fck", "Demand", "D/C", None],
        [None, None, None, None, None, "Vu (kN)", "Flexure", "Shear"],
        ["B1", 300, 500, 1500, 30, 400, 0.7, 0.9],
    ]
    merges = [*(f"{column}1:{column}2" for column in "ABCDE"), "G1:H1"]
    result = sendan.check(workbook(tmp_path / "s.xlsx", merges, Beams=rows))
    assert (result.table["status"][0], inputs_of(result, "Vd")[0], result.questions) == ("NG", 400e3, [])


def test_a_design_moment_strength_is_not_the_factor(check):
    table = check(with_columns("Vu (kN)|Mu (k-ft)|φMn (k-ft)", "200|100|297.4", "Vd"), "aci-318-19+bending").table
    assert list(table["status"]) == ["OK"]


def test_a_column_of_kinds_is_not_the_id(check):
    assert list(check(with_columns("部材", "大梁")).table["id"]) == ["G1"]


def test_a_grade_in_the_header_of_a_row(check):
    cells = ["G1", "400", "630", "4-D25", "2-D13@200", "24", "200"]
    rows = zip(["符号", "b", "d", "主筋 (SD345)", "帯筋 (SD295)", "Fc", "Vd"], cells, strict=True)
    result = check("\n".join("|".join([header, *[cell] * 3]) for header, cell in rows))
    assert list(inputs_of(result, "fwy")) == [295] * 3
