"""Where a table lies on a sheet, and how its columns are headed."""

import datetime

import pandas as pd
import pytest
from pytest import approx
from support import TIE, TIE_CAPACITY, assert_same_as_clean, clean_rows, one, workbook

import sendan
from sendan import SendanError

HEADER, G1, G2, C1 = clean_rows()
NAMES, UNITS = zip(*((name.partition(" ")[0], name.partition(" ")[2].strip("[]")) for name in HEADER), strict=True)


@pytest.fixture
def check(tmp_path):
    def run(*rows, merges=(), **options):
        return sendan.check(workbook(tmp_path / "s.xlsx", merges, Members=rows), **options)

    return run


def test_titles_gaps_repeats_totals_and_footnotes(check, tmp_path):
    rows = [
        ["Viaduct 3"],
        [],
        ["Date", datetime.date(2026, 1, 1)],
        [],
        NAMES,
        UNITS,
        G1,
        [],
        G2,
        ["Level 3"],
        NAMES,
        C1,
    ]
    rows += [["Total", *[None] * 9, 1640.5], ["Note: forces are factored."], ["※1 かぶりは40mm"]]
    result = check(*[[]] * 400, *([None] * 30 + list(row) for row in rows))
    assert_same_as_clean(result)
    result.write(tmp_path / "out", format="html")
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    for text in ("Viaduct 3", "Level 3", "Total 1640.5", "forces are factored", "Repeated headers skipped: 1"):
        assert text in page


def test_a_second_table_has_its_own_columns_and_units(check):
    second = [name.replace("[kN]", "[MN]") for name in HEADER][::-1]
    assert_same_as_clean(check(HEADER, G1, G2, [], second, [*C1[:-2], 1.15, 1.5][::-1]))


def test_transposed(check):
    assert_same_as_clean(check(["Beams"], *zip(NAMES, UNITS, G1, G2, C1, strict=True)))
    broken = check(*zip(HEADER, G1, [*G2[:-1], "#N/A"], strict=True)).table
    assert "cell C12" in broken["message"][1]


def test_a_member_merged_down_over_its_cases(check):
    blank = [None] * 10
    result = check(
        [*HEADER, "case"], [*G1, "A"], [*blank, 330, -400, "B"], [*G2, "A"], merges=[f"{c}2:{c}3" for c in "ABCDEFGHIJ"]
    )
    assert result.table[["id", "case", "status"]].to_numpy().tolist() == [
        ["G1", "A", "OK"],
        ["G1", "B", "NG"],
        ["G2", "A", "NG"],
    ]
    assert list(result.details["governing"]["case"]) == ["A", "B"]


def test_blank_cells_that_are_not_merged_are_not_filled(check):
    assert list(check(HEADER, G1, [*[None] * 10, 10, 0], ["G9"]).table["status"]) == [
        "OK",
        "NOT CHECKED",
        "NOT CHECKED",
    ]


def test_ditto_marks(check):
    assert list(check(HEADER, G1, ["〃"] * 10 + [330, "同上"]).table["capacity [kN]"]) == approx(
        [TIE_CAPACITY] * 2, rel=1e-5
    )


def test_sizes_counts_and_spacings_under_group_headings(check):
    top = ["符号", "b", "D", "d", "主筋", None, None, "あばら筋", None, None, None, "Fc", "Q", "N"]
    low = [None, None, None, None, "本数", "径", "材質", "本数", "径", "間隔", "材質"]
    row = ["G1", 400, 700, 640, 4, 29, "SD345", 2, "D13", "@200", "SD345", 30, 330, -400]
    assert check(top, low, row, merges=["E1:G1", "H1:K1"]).table["capacity [kN]"][0] == approx(TIE_CAPACITY, rel=1e-5)


def test_every_sheet_is_checked_unless_one_is_named(tmp_path):
    path = workbook(tmp_path / "s.xlsx", Cover=[["Job 12"]], Beams=[HEADER, G1, G2], Columns=[HEADER, C1])
    assert_same_as_clean(sendan.check(path))
    assert list(sendan.check(path, sheet="columns").table["id"]) == ["C1"]
    with pytest.raises(SendanError, match="Did you mean “Beams”"):
        sendan.check(path, sheet="Beam")


def test_a_sheet_of_numbers_that_is_not_read_is_reported(tmp_path):
    path = workbook(tmp_path / "s.xlsx", Beams=[HEADER, G1], More=[["Nom", "Largeur", "Effort"], ["P1", 400, 900]])
    assert "sheet More" in sendan.check(path).warnings[0]


@pytest.mark.parametrize(
    ("name", "header", "value"),
    [
        ("d", "有効高さ d (cm)", 64),
        ("d", "Effective depth\n[m]", 0.64),
        ("d", "d_mm", "640"),
        ("d", "ｄ（ｍｍ）", "0.64 m"),
        ("h", "D", 700),
        ("fck", "F’ck", "Fc30"),
        ("fck", "σck kgf/cm²", 305.914864),
        ("Nd", "N'd", "▲400"),
        ("Nd", "Ｎ’ｄ", "(400)"),
        ("Nd", "Axial tension (kN)", 400),
        ("Nd", "軸力（引張＋）", 400),
        ("Nd", "Nd [kN] (compression +, tension -)", -400),
        ("Vd", "S (kN)", 330),
        ("s", "S (mm)", 200),
        ("Vd", "設計せん断力Vd", "330kN"),
        ("As", "As [cm2]", "4-D29"),
        ("As", "引張鉄筋", "D29@100"),
        ("fwy", "fwy [ksi]", "SD345"),
        ("Aw", "Stirrups", "D13@200"),
    ],
)
def test_headers_and_values(name, header, value):
    member = {key: given for key, given in TIE.items() if key != name} | {header: value}
    row = one(member=member)
    assert row["ratio"] == approx(330 / TIE_CAPACITY, rel=1e-5), row["message"]


def test_d_and_capital_d_differ():
    pile = {"D": 1000, "dc": 125, "As": 12848, "Aw": 397.2, "s": 150, "fck": 24, "fwy": 345, "Vd": 700}
    assert one(member=pile)["capacity [kN]"] == approx(795.5737)
    both = {key: value for key, value in TIE.items() if key != "d"} | {"D": 640}
    assert '--map "D=d"' in one(member=both)["message"]
    assert sendan.check(pd.DataFrame([both]), map={"D": "d"}).table["capacity [kN]"][0] == approx(
        TIE_CAPACITY, rel=1e-5
    )


def test_ids_stay_as_typed(tmp_path):
    ids = ["007", "1-2", "1.10"]
    pd.DataFrame([G1, G2, C1], columns=HEADER).assign(id=ids).to_csv(tmp_path / "s.csv", index=False)
    assert_same_as_clean(sendan.check(tmp_path / "s.csv"), ids)


@pytest.mark.parametrize("header", ["Nmax [kN]", "地震時軸力", "Fx", "NE", "Ft", "Vetovoima [kN]", "P"])
def test_a_column_that_may_be_an_axial_force_stops_the_rows_that_it_would_fail(check, header):
    rows = [*HEADER[:-1], header], [*G1[:-2], 330, -400], G2
    table = check(*rows).table
    assert list(table["status"]) == ["NOT CHECKED", "NG"]
    assert "--map" in table["message"][0]
    assert list(check(*rows, map={header: "Nd [kN]"}).table["beta_n"]) == approx([0.6391, 1], rel=1e-4)
    assert list(check(*rows, map={header: "ignore"}).table["beta_n"]) == [1, 1]


def test_two_columns_for_one_field_are_both_checked(check):
    rows = [*G1, "4-D29"], [*G1, "6-D29"], [*G1, "2-D19"]
    assert list(check([*HEADER, "引張鉄筋"], *rows).table["status"]) == ["OK", "OK", "NOT CHECKED"]


@pytest.mark.parametrize("header", ["Vd [kNs]", "Vd [mm]", "Vd (×10³ kN)", "Vd (kN) (x1000)"])
def test_a_unit_that_is_not_understood_is_not_guessed(check, header):
    assert check([*HEADER[:-2], header, HEADER[-1]], G1).table["status"][0] == "NOT CHECKED"


def test_notes_give_units_and_signs(check):
    assert_same_as_clean(check(HEADER, *([*row[:-1], -row[-1]] for row in (G1, G2, C1)), ["※軸力は引張を正とする"]))
    assert_same_as_clean(check(HEADER, *([*row[:-1], -row[-1]] for row in (G1, G2, C1)), tension_positive=True))
    assert_same_as_clean(check(HEADER, G1, G2, C1, ["Note: compression positive, tension negative."]))
    in_tf = ([*row[:-2], row[-2] / 9.80665, row[-1] / 9.80665] for row in (G1, G2, C1))
    assert_same_as_clean(check(["（単位：tf）"], [*HEADER[:-2], "Vd", "Nd"], *in_tf))


def test_default_units_are_reported(check):
    assert "Vd → kN" in check(NAMES, G1).warnings[0]


def test_a_factor_outside_the_table_is_used(check):
    assert check(["γi", 1.2], [], HEADER, G1).table["ratio"][0] == approx(1.2 * 280.5 / TIE_CAPACITY, rel=1e-5)


def test_set_fills_only_the_rows_that_give_none(check):
    table = check([*HEADER, "γi"], [*G1, 1.0], G1, set={"gamma_i": 1.2}).table
    assert list(table["ratio"]) == approx([280.5 / TIE_CAPACITY, 1.2 * 280.5 / TIE_CAPACITY], rel=1e-5)
    for setting in ({"gama_i": 1.2}, {"gamma_i": "x"}, {"fck": 300}):
        with pytest.raises(SendanError, match="--set"):
            check(HEADER, G1, set=setting)


@pytest.mark.parametrize(
    "changes",
    [
        {"a": 2.4},
        {"s": 20},
        {"fy": 3500},
        {"Ec": 28},
        {"alpha": 1.57},
        {"Nd": 400_000},
        {"Mu": 5e8},
        {"As": 2e5},
        {"bw": -400},
        {"d": 64},
        {"Nd": True},
        {"Nd": datetime.date(2026, 1, 2)},
        {"Nd": "TBC"},
        {"Nd": "nan"},
        {"shape": "oval"},
        {"diameter": 800},
        {"As": "D29"},
        {"Aw": "2-D13@150"},
        {"Vd": "-"},
        {"bf": 300, "hf": 100},
    ],
    ids=str,
)
def test_mistakes_are_not_checked_and_the_rest_go_on(check, changes):
    rows = pd.DataFrame([TIE, TIE | changes], dtype=object)
    table = check(list(rows.columns), *rows.where(rows.notna(), None).to_numpy().tolist()).table
    assert list(table["status"]) == ["NG", "NOT CHECKED"]
    assert "s.xlsx, sheet Members, cell " in table["message"][1]


def statuses(result):
    return list(result.table["status"])


IN_TENSION = [*HEADER[:-1]], [*G1[:-2], 330]


@pytest.mark.parametrize(
    "header",
    [
        "Nd (tension)",
        "Axial (tension) [kN]",
        "軸力（引張）(kN)",
        "N (kN) (T+)",
        "N (kN) (-ve = compression)",
        "N(kN)(－:圧縮)",
    ],
)
def test_a_header_that_says_tension(check, header):
    assert check([*IN_TENSION[0], header], [*IN_TENSION[1], 400]).table["beta_n"][0] == approx(0.6391, rel=1e-4)


def test_a_mapped_header_keeps_its_sign_and_a_negative_tension_is_not_guessed(check):
    table = check([*IN_TENSION[0], "引張"], [*IN_TENSION[1], 400], [*IN_TENSION[1], -400], map={"引張": "Nd"}).table
    assert list(table["status"]) == ["NG", "NOT CHECKED"]


@pytest.mark.sweep(5)
@pytest.mark.parametrize(
    ("note", "status"),
    [
        ("Tension is taken as positive.", "NG"),
        ("Positive values indicate tension", "NG"),
        ("負は圧縮を示す。", "NG"),
        ("※軸力の符号：(+)引張、(-)圧縮", "NG"),
        ("※曲げは下側引張を正、軸力は引張を正とする", "NG"),
        ("※曲げは下側引張を正、軸力は圧縮を正とする", "OK"),
        ("A positive moment puts the soffit in tension.", "OK"),
        ("Members in compression - level 2", "OK"),
        ("※引張鉄筋を修正した", "OK"),
        ("Tension and compression are both positive.", "NOT CHECKED"),
    ],
)
def test_notes_on_the_sign(check, note, status):
    rows = [*IN_TENSION[0], "Nd [kN]"], [*IN_TENSION[1], 400]
    assert statuses(check(*rows, [note])) == [status]
    assert statuses(check([note], [], *zip(*rows, strict=True))) == [status]
    assert statuses(check(*rows, [note], compression_positive=True)) == ["OK"]


@pytest.mark.parametrize("note", ["Tension positive", "Forces in tf"])
def test_a_note_on_another_sheet_is_not_ignored(tmp_path, note):
    path = workbook(tmp_path / "s.xlsx", Cover=[[note]], Members=[NAMES, [*G1[:-2], 330, 40 if "tf" in note else 400]])
    assert statuses(sendan.check(path)) == ["NOT CHECKED"]
    assert statuses(sendan.check(path, units="kN,m", compression_positive=True)) == ["OK"]


@pytest.mark.parametrize("note", ["単位：トン", "単位系：tf・m", "UNIT SYSTEM : tonf, m", "断面力一覧表 (tf)"])
def test_units_in_a_title(check, note):
    row = check([note], [*HEADER[:-2], "Vd"], [*G1[:-2], 100]).table.iloc[0]
    assert row["ratio"] * row["capacity [kN]"] == approx(980.665)


def test_units_in_other_places(check):
    names, tonnes = [*HEADER[:-2], "Nd", "Vd"], [*G1[:-2], -400 / 9.80665, 280.5 / 9.80665]
    for result in (
        check(names, [*[None] * 10, "tf"], tonnes, merges=["K2:L2"]),
        check([*names, "unit"], [*tonnes, "tf"]),
        check(*zip([*NAMES[:-2], "Nd", "Vd"], tonnes, [*UNITS[:-2], "tf", "tf"], strict=True)),
    ):
        assert result.table["ratio"][0] == approx(280.5 / TIE_CAPACITY, rel=1e-5)
    heavier = [*tonnes[:-1], 330 / 9.80665]
    assert statuses(check(["Units: kN"], names, heavier, ["Units: tf"], names, heavier)) == ["OK", "NOT CHECKED"]


@pytest.mark.parametrize(
    ("group", "parts"), [("Axial force (kN)", ["Max", "Min"]), ("せん断力(kN)", ["左端", "右端"]), ("Nd [kN]", None)]
)
def test_more_columns_under_a_force_are_not_lost(check, group, parts):
    lower = [[*[None] * 11, *parts]] if parts else []
    result = check([*HEADER[:-1], group], *lower, [*G1[:-1], 0, -900], merges=["L1:M1"])
    assert statuses(result) == (["OK", "NG"] if parts else ["NOT CHECKED"])


@pytest.mark.parametrize("header", ["QE", "Vj", "Vmax [kN]"])
def test_a_second_shear_is_not_ignored(check, header):
    assert statuses(check([*HEADER, header], [*G1, 900])) == ["NOT CHECKED"]


def test_a_bare_count_or_pitch_belongs_to_the_bars_beside_it(check):
    names = ["id", "B×D", "d", "fck", "fy", "fwy", "Vd", "Nd", "主筋", "本数", "ピッチ", "帯筋", "本数"]
    row = ["G1", "400×700", 640, 30, 345, 345, 330, -400, "D29", 4, 100]
    table = check(names, [*row, "D13@100", 1], [*row, "D13", 2]).table
    assert table["capacity [kN]"][0] == approx(TIE_CAPACITY, rel=1e-5)
    assert "no spacing" in table["message"][1]


def test_tables_side_by_side(check):
    result = check([*HEADER, None, *HEADER], [*G1, None, *C1], G2)
    assert_same_as_clean(result)


def test_subheadings_and_sums_are_skipped_but_unfinished_members_are_not(check):
    sums = ["Total", *map(sum, zip(G1[1:], G2[1:], strict=True))]
    result = check(
        HEADER, ["2階"], G1, ["Roof beams"], ["Pier P2 cap beam", "TBC"], ["G3", "G1と同じ"], G2, sums, merges=["B6:L6"]
    )
    assert list(result.table["id"]) == ["G1", "Pier P2 cap beam", "G3", "G2"]


def test_headers_all_in_capitals(check):
    assert_same_as_clean(check([name.upper() for name in HEADER], G1, G2, C1))


def test_tension_said_under_the_header_or_beside_the_value(check):
    names, row = [*IN_TENSION[0], "軸力"], [*IN_TENSION[1], 400]
    assert statuses(check(names, [*[None] * 11, "引張"], row)) == ["NG"]
    assert statuses(check([*names, "T/C"], [*row, "T"], [*row, "C"])) == ["NOT CHECKED", "OK"]


def test_an_option_that_contradicts_the_header(check):
    rows = [*IN_TENSION[0], "Nd (compression +)"], [*IN_TENSION[1], 400]
    assert statuses(check(*rows, tension_positive=True)) == ["NOT CHECKED"]


def test_mapping_another_axial_force_does_not_drop_the_tables_own(check):
    rows = [*HEADER, "NE"], [*IN_TENSION[1], -400, 100]
    assert statuses(check(*rows, map={"NE": "Nd"})) == ["NOT CHECKED"]
    assert statuses(check(*rows, map={"NE": "Nd", "Nd": "ignore"})) == ["OK"]


@pytest.mark.parametrize("header", ["#REF!", "=Cover!A1"])
def test_a_header_that_cannot_be_read_stops_its_rows(check, header):
    assert statuses(check([*IN_TENSION[0], header], [*IN_TENSION[1], -400])) == ["NOT CHECKED"]
