"""The schedule's own results beside Sendan's.

The tie's values are those of cases/members_expected.csv. By hand, βd = (1000/640)^¼ = 1.118, βp = ∛1.00375 = 1.001,
fvcd = 0.2·∛(30/1.3) = 0.569, and the ratio is 330/301.37 = 1.095. With βn = 1, Vcd would be 125.5 and Vyd 346.7.
"""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import SAMPLES, TIE, random_members, slow, workbook

import sendan

RIGHT = {"βd": 1.118, "βp": 1.001, "βn": 0.639, "fvcd": 0.569, "Vcd": 80.2, "Vsd": 221.1, "Vyd": 301.4}
RIGHT |= {"Vwcd": 1182, "照査値": 1.09, "判定": "NG"}
NO_TENSION = RIGHT | {"βn": 1, "Vcd": 125.5, "Vyd": 346.7, "照査値": 0.95, "判定": "OK"}
LIGHT = TIE | {"id": "light", "Vd": 200}  # 200/301.37 = 0.664
SLAB = {"id": "S", "bw": 1000, "d": 200, "As": 2000, "fck": 27, "Vd": 100}  # VRd,c = 0.12 × 2 × ∛27 × 200 = 144


def checked(*rows, **options):
    return sendan.check(pd.DataFrame(rows), **options)


def steps(result):
    return list(result.details["audit"]["step"])


def compared(result):
    return result._audit.compared if result._audit else 0


def test_results_that_agree_are_counted_and_not_listed():
    result = checked(TIE | RIGHT)
    assert (compared(result), steps(result)) == (10, [])


def test_a_wrong_ok_comes_first_and_names_the_first_step():
    slip = LIGHT | RIGHT | {"Vsd": 243.3, "Vyd": 323.5, "照査値": 0.62, "判定": "OK"}
    backwards = dict(reversed(NO_TENSION.items()))
    found = checked(TIE | backwards | slip, TIE | backwards).details["audit"]
    assert list(found["id"]) == ["tie"] * 5 + ["light"] * 3
    assert list(found["finding"]) == ["wrong OK"] + ["value"] * 7
    assert list(found["step"]) == ["verdict", "beta_n", "Vcd", "Vyd", "ratio", "Vsd", "Vyd", "ratio"]
    assert list(found["first_step"]) == ["beta_n"] * 5 + ["Vsd"] * 3
    line = found.iloc[2]
    assert (line["theirs"], line["unit"], line["cell"]) == (125.5, "kN", "[1, Vcd]")
    assert (line["sendan"], line["difference [%]"]) == pytest.approx((80.2257, 56.43), rel=1e-4)


def test_the_verdicts_and_messages_are_left_alone():
    bad = {"βd": "#DIV/0!", "Vcd": "see p. 4", "Vyd": np.inf, "照査値": "-", "判定": "?", "Vsd": 1e300}
    plain, audited = checked(TIE, LIGHT), checked(TIE | NO_TENSION, LIGHT | bad, map={"βn": "ignore"})
    pd.testing.assert_frame_equal(plain.table.drop(columns="unread"), audited.table.drop(columns="unread"))
    assert plain.exit_status == audited.exit_status
    assert steps(audited)[5:] == ["Vsd"]


@pytest.mark.sweep(10)
@pytest.mark.parametrize(
    ("header", "right", "step"),
    [
        *((header, 0.639, "beta_n") for header in ("βn", "β n", "beta_n", "Beta N", "βｎ (-)", "軸方向力の影響")),
        *((header, 80.2, "Vcd") for header in ("Ｖcd (kN)", "V_cd", "VCD", "Vcd kN", "Vc [kN]", "せん断耐力 Vcd")),
        *((header, 301.4, "Vyd") for header in ("設計せん断耐力", "Design shear capacity (kN)", "Vyd=Vcd+Vsd")),
        *((header, 1.095, "ratio") for header in ("照査値", "検定比", "γi·Vd/Vyd", "γi Vd / Vyd", "(γi・Vd)/Vyd")),
        *((header, 1.095, "ratio") for header in ("D/C", "Ratio", "Shear utilisation", "せん断照査値", "Vd/Vyd ≤ 1.0")),
        *((header, 0.913, "safety_factor") for header in ("Vyd/Vd", "余裕度", "C/D")),
        ("Vcd (tf)", 8.18, "Vcd"),
        ("Vcd [N]", 80226, "Vcd"),
        ("Vcd", 80226, "Vcd"),
        ("fvcd (kgf/cm2)", 5.81, "fvcd"),
        ("f'cd (N/㎟)", 23.1, "fcd"),
        ("引張鉄筋比 (%)", 1.004, "pw"),
        ("D/C (%)", 109.5, "ratio"),
        ("検定比", 109.5, "ratio"),
        ("Vd/Vwcd", 0.279, "ratio"),
        ("Vcd (kN/m)", 80.2, "Vcd"),
        ("Capacity (kN)", 301.4, "capacity"),
    ],
)
def test_headers_and_units(header, right, step):
    agreeing = checked(TIE | {header: right})
    assert (compared(agreeing), steps(agreeing)) == (1, [])
    assert steps(checked(TIE | {header: round(right * 1.05, 3)})) == [step]


@pytest.mark.parametrize(
    "header",
    [
        "Steel ratio",
        "a/d ratio",
        "曲げ照査値",
        "Md/Mud",
        "Vcd/2",
        "0.5Vcd",
        "必要Vsd",
        "Vcd (mm)",
        "z",
        "x (m)",
        "pw (%)",
    ],
)
def test_other_columns_are_not_taken_for_results(header):
    result = checked(TIE | {header: 0.3}, map={header: "ignore"})
    assert (compared(result), steps(result)) == (0, [])


@pytest.mark.parametrize(
    ("passes", "fails"),
    [("OK", "NG"), ("○", "×"), ("ＯＫ", "OUT"), ("Pass", "Fail"), ("O.K.", "Not OK"), ("可", "不可"), (True, False)],
)
def test_verdicts(passes, fails):
    rows = [member | {"判定": word} for member in (LIGHT, TIE) for word in (passes, fails)]
    found = checked(*rows).details["audit"]
    assert list(zip(found["cell"], found["finding"], strict=True)) == [
        ("[2, 判定]", "wrong OK"),
        ("[1, 判定]", "their NG"),
    ]


@pytest.mark.parametrize("header", ["Verdict", "判 定", "照査結果(OK/NG)", "Shear check", "Vd≦Vyd", "Status"])
def test_headers_of_verdicts(header):
    assert list(checked(TIE | {header: "OK"}).details["audit"]["finding"]) == ["wrong OK"]


def test_a_passing_ratio_is_a_wrong_ok_unless_their_verdict_fails():
    assert list(checked(TIE | {"D/C": "95%"}).details["audit"]["finding"]) == ["wrong OK", "value"]
    assert list(checked(TIE | {"余裕度": 1.05}).details["audit"]["finding"]) == ["wrong OK", "value"]
    assert steps(checked(TIE | {"D/C": "0.95 < 1.0 OK"})) == ["verdict", "ratio"]
    assert steps(checked(TIE | {"D/C": 0.95, "判定": "NG"})) == ["ratio"]


def test_a_ratio_that_forgets_the_structure_factor():
    member = TIE | {"Vd": 280, "gamma_i": 1.2}  # 280/301.37 = 0.929, and 1.115 with the factor
    assert steps(checked(member | {"γi·Vd/Vyd": 0.93})) == ["verdict", "ratio"]
    assert steps(checked(member | {"Vd/Vyd": 0.93})) == ["verdict"]


def test_each_check_has_its_own_ratio_and_verdict(tmp_path):
    own = [("Md/Mud", 1.2), ("判定", "NG"), ("Vd/Vcd", 2.49), ("判定", "NG"), ("Vyd", 301.4), ("照査値", 0.66)]
    own += [("判定", "OK"), ("Vwcd", 1182), ("照査値", 0.25), ("判定", "OK")]
    path = workbook(tmp_path / "a.xlsx", A=list(zip(*LIGHT.items(), *own, strict=True)))
    found = sendan.check(path).details["audit"]
    assert (list(found["theirs"]), list(found["sendan"])) == ([0.25], [pytest.approx(200 / 1182.4848)])


def test_a_safety_factor_that_is_required_is_no_result():
    rows = [LIGHT | {"Vd": Vd, "安全率": 1.2} for Vd in (100, 150, 200)]
    assert compared(checked(*rows, map={"安全率": "ignore"})) == 0
    rows = [LIGHT | {"Vd": Vd, "安全度": factor} for Vd, factor in ((100, 3.01), (150, 2.01), (200, 1.7))]
    assert steps(checked(*rows)) == ["safety_factor"]


@pytest.mark.parametrize(
    ("header", "cell", "agrees"),
    [
        ("βn", 0.6, True),
        ("βn", "0.60", False),
        ("βn", "0,64", True),
        ("βn", 0.63, True),  # rounded down, to the safe side
        ("βn", 0.65, False),
        ("βn", 1, False),
        ("Vcd", 80, True),
        ("Vcd", 81, False),
        ("Vcd", "8.2 tf", True),
        ("Vwcd", "1,182", True),
        ("照査値", "1.10", True),  # rounded up
        ("照査値", 1.08, False),
        ("照査値", -1.095, True),
    ],
)
def test_a_cells_own_rounding(header, cell, agrees):
    result = checked(TIE | {header: cell})
    assert (compared(result), not steps(result)) == (1, agrees)


def test_rounding_is_carried_only_from_cells_that_are_there():
    # 1.1 × 1.0 × 0.6 × 0.57 × 400 × 640/1.3 = 74.08, and 330/(74.1 + 221) = 1.118
    later = {"Vcd": 74.1, "Vsd": 221, "Vyd": 295.1, "照査値": 1.118}
    earlier = {"βd": 1.1, "βp": 1.0, "βn": 0.6, "fvcd": 0.57}
    assert steps(checked(TIE | earlier | later)) == []
    assert steps(checked(TIE | later)) == ["Vcd", "Vyd", "ratio"]
    assert steps(checked(TIE | earlier | {"Vcd": 84})) == ["Vcd"]


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("suffix", ["xlsx", slow("xls")])
def test_the_digits_that_a_format_shows(tmp_path, request, suffix, turned):
    rows = [[*TIE, "βn"], *([*(TIE | {"id": name}).values(), 0.64321] for name in "ABC")]
    path = workbook(tmp_path / "a.xlsx", A=list(zip(*rows, strict=True)) if turned else rows)
    book = openpyxl.load_workbook(path)
    for line, code in ((2, "0.00"), (3, '#,##0.000_);[Red]"▲"0.0')):
        book.active.cell(*((len(TIE) + 1, line) if turned else (line, len(TIE) + 1))).number_format = code
    book.save(path)
    path = path if suffix == "xlsx" else request.getfixturevalue("libreoffice")(path, suffix)
    found = sendan.check(path).details["audit"]
    assert list(found["cell"]) == (["C15", "D15"] if turned else ["O3", "O4"])


def test_a_file_that_has_gone_is_audited_by_its_stored_digits(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[[*TIE, "βd"], [*TIE.values(), 1.25]])
    result = sendan.check(path)
    path.unlink()
    assert steps(result) == ["beta_d"]


@pytest.mark.parametrize("rounding", [np.round, np.floor])
@pytest.mark.parametrize("places", [2, 3])
def test_a_sheet_that_rounds_every_cell_agrees(rounding, places):
    def cell(value, places=places):
        return rounding(value * 10**places) / 10**places

    m = random_members(300, 1, ["rect"]).assign(Nd=0, alpha=90, fwy=345, Aw=253.4, s=150)
    m["f'cd"], m["pw"] = cell(m["fck"] / 1.3, 1), cell(m["As"] / m["bw"] / m["d"], places + 2)
    m["βd"], m["βp"] = cell(np.minimum((1000 / m["d"]) ** 0.25, 1.5)), cell(np.minimum(np.cbrt(100 * m["pw"]), 1.5))
    m["fvcd"] = cell(np.minimum(0.2 * np.cbrt(m["f'cd"]), 0.72))
    m["Vcd"] = cell(m["βd"] * m["βp"] * m["fvcd"] * m["bw"] * m["d"] / 1300, 0)
    m["Vsd"] = cell(253.4 * 345 / 150 * m["d"] / 1.15 / 1100, 0)
    m["Vyd"] = m["Vcd"] + m["Vsd"]
    m["Vd/Vyd"] = np.round(m["Vd"] / m["Vyd"], places)
    result = sendan.check(m)
    found = result.details["audit"]
    assert (compared(result), list(found["step"][found["finding"] == "value"])) == (2700, [])
    slipped = sendan.check(m.assign(Vsd=cell(m["Vsd"] * 1.1 / 1.15, 0))).details["audit"]
    assert (slipped["step"] == "Vsd").sum() == 300


def test_a_header_of_several_rows(tmp_path):
    blank = [None] * len(TIE)
    rows = [
        [*TIE, "せん断耐力", None, None, "曲げ", None, "せん断", None],
        [*blank, "βd", "Vcd", "Vyd", "照査値", "判定", "照査値", "判定"],
        [*blank, None, "(tf)", "(tf)"],
        [*TIE.values(), 1.118, 9.18, 30.7, 0.5, "OK", 1.09, "NG"],
    ]
    result = sendan.check(workbook(tmp_path / "a.xlsx", ["O1:Q1", "R1:S1", "T1:U1"], A=rows))
    found = result.details["audit"]
    assert (compared(result), list(found["cell"]), list(found["unit"])) == (5, ["P4"], ["tf"])


def test_a_merged_verdict_is_that_of_the_worst_row(tmp_path):
    rows = [[*TIE, "判定"], [*LIGHT.values(), "NG"], [*TIE.values(), None]]
    result = sendan.check(workbook(tmp_path / "a.xlsx", ["O2:O3"], A=rows))
    assert (compared(result), steps(result)) == (1, [])


def test_each_row_goes_by_its_own_code():
    slab = SLAB | {"code": "ec2-2004", "VRd,c (kN)": 150, "VEd/VRd,c": 0.67, "vRd,c": 0.75, "Vcd": 1}
    found = checked(slab, TIE | {"Vcd": 80.2, "VRd,c (kN)": 1}).details["audit"]
    assert (list(found["step"]), list(found["sendan"])) == (["VRd_c", "ratio"], pytest.approx([144, 100 / 144]))


def test_a_users_step_needs_no_list(pack):
    code = pack(
        '[steps.keep]\nsymbol = "η_k"\nlabel = { en = "Share kept", ja = "残存率" }\nvalue = "d / h"\n'
        '[steps.Vyd]\nvalue = "keep * base(Vyd)"\n'
    )
    for header in ("ηk", "残存率", "Share kept", "keep"):
        found = checked(TIE | {header: 0.85}, code=code, map={header: "ignore"}).details["audit"]
        assert list(found["sendan"]) == [pytest.approx(640 / 700)], header


def test_results_belong_to_the_load_on_their_own_line():
    forces = pd.DataFrame({"id": "light", "case": ["A", "B"], "Vd": [500, 100], "Nd": 0})
    own = LIGHT | RIGHT | {"βd": 1.25, "照査値": 0.66, "判定": "OK"}
    result = checked(own, forces=forces)
    assert (len(result.table), compared(result), steps(result)) == (3, 10, ["beta_d"])
    unloaded = checked({name: own[name] for name in own if name not in ("Vd", "Nd", "Md")}, forces=forces)
    assert (compared(unloaded), unloaded._audit.left_out, steps(unloaded)) == (5, 5, ["beta_d"])
    found = checked(LIGHT, forces=forces.assign(判定="OK")).details["audit"]
    assert (list(found["case"]), list(found["finding"])) == (["A"], ["wrong OK"])


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ({"Vsd": 221.1}, []),
        ({"Vsd": 442.3}, []),
        ({"Vsd": 400}, [("middle", "Vsd")]),
        ({"Vsd (end)": 221.1}, [("end", "Vsd")]),
        ({"照査値": 0.63, "判定": "OK"}, [("middle", "verdict")]),
        ({"判定 (end)": "OK", "判定 (middle)": "NG"}, []),
    ],
)
def test_a_line_that_became_two_rows(own, expected):
    # At the end the stirrups are twice as close: Vsd = 442.3, and the ratio is 330/522.5 = 0.63.
    result = checked(TIE | own | {"station": "end", "s": 100}, TIE | own | {"station": "middle"})
    result._run.schedule.table.row_of[0] = 0
    found = result.details["audit"]
    assert (compared(result), list(zip(found["station"], found["step"], strict=True))) == (len(own), expected)


def test_a_row_that_was_not_checked_is_not_audited():
    result = checked(TIE | RIGHT, TIE | NO_TENSION | {"fck": "?"})
    assert (compared(result), result._audit.left_out, steps(result)) == (10, 10, [])


def test_an_input_that_is_ignored_is_audited_where_sendan_works_it_out():
    # x = 2569.6 × 345/(0.85 × 23.08 × 0.8 × 400) = 141.2, so Mu = 886.5 kN × (640 − 56.5) = 517.3 kN·m
    found = checked(TIE | {"Mu (kN·m)": 600}, map={"Mu (kN·m)": "ignore"}).details["audit"]
    assert list(found["sendan"]) == [pytest.approx(517.3, rel=1e-3)]


def test_a_job_files_ignored_columns_are_audited(cli, tmp_path):
    pd.DataFrame([TIE | NO_TENSION]).to_csv(tmp_path / "a.csv", index=False)
    cli("init", "a.csv")
    assert '"βn" = "ignore"' in (tmp_path / "sendan.toml").read_text(encoding="utf-8")
    assert steps(sendan.check("sendan.toml")) == ["verdict", "beta_n", "Vcd", "Vyd", "ratio"]


def test_a_schedule_with_no_results_gets_no_audit(cli, tmp_path):
    printed = cli("check", SAMPLES / "clean.csv", "--out", ".")[1]
    assert "own results" not in printed + (tmp_path / "index.html").read_text(encoding="utf-8")
    assert not (tmp_path / "audit.csv").exists()
    assert "Audit" not in openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
    empty = sendan.check(SAMPLES / "clean.csv").details["audit"]
    assert (len(empty), list(empty)) == (0, list(checked(TIE | NO_TENSION).details["audit"]))


def test_the_reports(cli, tmp_path):
    rows = [TIE | NO_TENSION | {"id": f"=<b>{i}"} for i in range(30)]
    pd.DataFrame(rows).to_csv(tmp_path / "a.csv", index=False)
    status, printed = cli("check", "a.csv", "--out", "out")
    assert status == 1
    assert "OK in the schedule, but NG by Sendan (30): =<b>0" in printed
    assert "Values compared: 300. Disagreements: 150. Rows concerned: 30. They first part at: βn (30)." in printed
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert (page.count("first to differ"), "Further rows: 20." in page, "=<b>" in page) == (10, True, False)
    table = pd.read_csv(tmp_path / "out" / "audit.csv")
    assert (len(table), table["id"][0], table["cell"][1]) == (150, "'=<b>0", "Q2")
    lines = list(openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")["Audit"].values)[6:]
    assert (len(lines), lines[0][6:8], lines[2][4:7]) == (150, ("OK", "NG"), ("βn", "Vcd", 125.5))


def test_the_reports_say_when_all_agree(cli, tmp_path):
    pd.DataFrame([TIE | RIGHT]).to_csv(tmp_path / "a.csv", index=False)
    said = "部材表の計算値 10 個は、すべて丸めの範囲で Sendan と一致しました。"
    assert said in cli("check", "a.csv", "--out", "out", "--lang", "ja")[1]
    assert said in (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    assert openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")["計算値の照合"]["A3"].value == said
    assert pd.read_csv(tmp_path / "out" / "audit.csv").empty
