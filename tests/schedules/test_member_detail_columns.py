"""Members as they are built: what the reader makes of their columns. Areas are the JIS nominal ones."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sendan
from sendan.checks.schedule_and_codes import load_by_row
from sendan.remarks import Level
from sendan.schedules.options import Options

D13, D19, D22, D25 = 126.7, 286.5, 387.1, 506.7


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (tmp_path / "s.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "s.csv"

    return write


def table_of(path, **options):
    return load_by_row(path, None, "jsce-2007", Options(**options))[0].table


def assert_values(table, **expected):
    for name, value in expected.items():
        np.testing.assert_allclose(np.broadcast_to(table.value(name), table.n), value, rtol=1e-3, err_msg=name)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        (["上端筋,下端筋"], "3-D22,6-D25"),
        (["Top bars,Bottom bars"], "3-D22,6-D25"),
        (["Top,Btm"], "3-D22,6-D25"),
        (["TopSteel,BottomSteel"], "3-D22,6-D25"),
        (["As (top) [cm2],As (bottom) [cm2]"], "11.613,30.402"),
        (["上側主鉄筋,下側主鉄筋"], "D22-3,D25-6"),
        (["主筋(上),主筋(下)"], "3-D22,6-D25"),
        (["主筋,", "上端,下端"], "3-D22,6-D25"),
        (["上端筋,,下端筋,", "本数,径,本数,径"], "3,D22,6,D25"),
        (["Top bar dia,Top bar count,Bottom bar dia,Bottom bar count"], "D22,3,D25,6"),
        (["上端筋,下端筋1段目,下端筋2段目"], "3-D22,4-D25,2-D25"),
        (["上端筋,,下端筋,,", "径,本数,径,1段,2段"], "D22,3,D25,4,2"),
    ],
)
def test_the_bars_of_each_face(file, headers, cells):
    lines = [f"id,b,h,dc,fck,Vd,{headers[0]}", *(f",,,,,,{more}" for more in headers[1:])]
    table = table_of(file(*lines, f"G1,400,700,60,24,100,{cells}"))
    assert_values(table, As_top=3 * D22, As_bottom=6 * D25, As=np.nan)
    assert not table.remarks.has[Level.FAULT].any()


def test_faces_that_share_one_size(file):
    table = table_of(file("id,b,h,dc,fck,Vd,主筋径,上端本数,下端本数", "G1,400,700,60,24,100,D22,3,5"))
    assert_values(table, As_top=3 * D22, As_bottom=5 * D22, As=np.nan, bar_diameter_top=22.2)


def test_a_second_layer_is_added_and_remembered(file):
    table = table_of(
        file("id,b,h,dc,fck,Vd,1段筋,2段筋", "G1,400,700,60,24,100,4-D25,2-D22", "G2,400,700,60,24,100,4-D25,")
    )
    assert_values(table, As=[4 * D25 + 2 * D22, 4 * D25], As_inner=[2 * D22, np.nan], bar_count=[6, 4])


def test_inner_and_outer_faces_take_the_worse(file):
    table = table_of(file("id,h,dc,fck,Vd (kN/m),M,外側主筋,内側主筋", "W1,400,70,24,100,-50,D22@125,D19@250"))
    assert_values(table, As_top=8 * D22, As_bottom=4 * D19, bw=1000, either_face=1)


def test_one_face_alone_is_the_tension_steel_until_the_moment_says_otherwise(file):
    path = file("id,bw,d,As (bottom),fck,Vd,Md", "B1,300,450,1963,30,50,100", "B2,300,450,1963,30,50,-100")
    result = sendan.check(path)
    assert list(result.table["status"]) == ["OK", "NOT CHECKED"]
    assert len(result.questions) == 1


@pytest.mark.parametrize(
    ("headers", "stations"),
    [
        (["左端,,中央,,右端,", "主筋,Q,主筋,Q,主筋,Q"], ["左端", "中央", "右端"]),
        (["As left,V left,As mid,V mid,As right,V right"], ["left", "mid", "right"]),
        (["As (start),Vd (start),As (middle),Vd (middle),As (right),Vd (right)"], ["start", "middle", "right"]),
        (["左端主筋,Q左,中央主筋,Q中央,右端主筋,Q右"], ["左端", "中央", "右端"]),
        (["A-A,,B-B,,C-C,", "As,Vd,As,Vd,As,Vd"], ["A-A", "B-B", "C-C"]),
    ],
)
def test_places_on_one_line_are_rows_in_order(file, headers, stations):
    lines = [f"id,b,d,fck,{headers[0]}", *(f",,,,{more}" for more in headers[1:])]
    table = table_of(file(*lines, "G1,400,640,24,5-D25,30,3-D25,20,4-D25,40", "G2,400,640,24,2-D25,50,,,,"))
    assert list(table.text("id")) == ["G1", "G1", "G1", "G2"]
    assert list(table.text("station")) == [*stations, stations[0]]
    assert_values(table, As=np.array([5, 3, 4, 2]) * D25, Vd=[30e3, 20e3, 40e3, 50e3])


def test_the_ends_serve_both_left_and_right(file):
    table = table_of(file("id,b,d,fck,端部主筋,中央主筋,Q左端,Q中央,Q右端", "G1,400,640,24,5-D25,3-D25,30,20,40"))
    assert dict(zip(table.text("station"), table.values["As"] / D25, strict=True)) == approx(
        {"左端": 5, "中央": 3, "右端": 5}
    )


def test_faces_under_places(file):
    top = "符号,b,D,dt,Fc,端部,,,中央,,"
    table = table_of(
        file(
            top, ",,,,,主筋,,Q,主筋,,Q", ",,,,,上端,下端,,上端,下端,", "G1,400,700,60,24,5-D25,3-D25,90,2-D25,4-D25,40"
        )
    )
    assert_values(table, As_top=[5 * D25, 2 * D25], As_bottom=[3 * D25, 4 * D25], Vd=[90e3, 40e3])


def test_a_place_with_no_shear_is_named(file):
    result = sendan.check(file("id,b,d,fck,As left,As mid,As right,V left,V right", "G1,400,640,24,900,800,900,30,40"))
    assert list(result.table["station"]) == ["left", "right"]
    assert any("“mid”" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("headers", "cases"),
    [
        (["常時,,地震時,", "Q,N,Q,N"], ["常時", "地震時"]),
        (["Vd (LC1),Nd (LC1),Vd (LC2),Nd (LC2)"], ["LC1", "LC2"]),
        (["V_ULS1,N_ULS1,V_ULS2,N_ULS2"], ["ULS1", "ULS2"]),
        (["Vd1,Nd1,Vd2,Nd2"], ["1", "2"]),
        (["Full,,Empty,", "Vd,Nd,Vd,Nd"], ["Full", "Empty"]),
    ],
)
def test_load_sets_on_one_line_keep_their_own_axial_forces(file, headers, cases):
    lines = [f"id,b,h,d,As,fck,{headers[0]}", *(f",,,,,,{more}" for more in headers[1:])]
    table = table_of(file(*lines, "G1,400,700,640,2000,24,30,100,50,-200"))
    assert list(table.text("case")) == cases
    assert_values(table, Vd=[30e3, 50e3], Nd=[100e3, -200e3], Vd2=np.nan)


def test_extremes_are_not_concurrent(file):
    table = table_of(file("id,b,h,d,As,fck,Vmax,Vmin,Nmax,Nmin", "G1,400,700,640,2000,24,90,-10,100,-200"))
    assert set(zip(table.values["Vd"], table.values["Nd"], strict=True)) == {
        (V, N) for V in (90e3, -10e3) for N in (100e3, -200e3)
    }


@pytest.mark.parametrize("headers", ["Vd (dead),Vd (live)", "Vd (D),Vd (L)", "Q (長期),Q (地震時)"])
def test_loads_that_may_add_up_are_not_checked_apart(file, headers):
    # Vcd = 1.118 · 0.921 · 0.529 · 400 · 640 / 1.3 = 107 kN, between each shear and their sum.
    result = sendan.check(file(f"id,b,d,As,fck,{headers}", "G1,400,640,2000,24,70,80"))
    assert list(result.table["status"]) == ["NOT CHECKED"]


@pytest.mark.parametrize(
    "headers", ["Vx,Vy", "Qx,Qy", "Vd (X方向),Vd (Y方向)", "V major,V minor", "橋軸方向せん断力,直角方向せん断力"]
)
def test_two_directions(file, headers):
    table = table_of(file(f"id,diameter,dc,As,fck,{headers}", "P1,1000,125,20-D29,24,300,400"))
    assert_values(table, Vd=300e3, Vd2=400e3)


@pytest.mark.parametrize(
    ("headers", "cells", "As", "Vd"),
    [
        ("As (cm2/m),Vd (kN/m)", "22.92,150", 2292, 150),
        ("As per m,V per m", "2292,150", 2292, 150),
        ("主鉄筋量(1m当り),せん断力", "8-D19,150", 2292, 150),
        ("kind,As,Vd", "slab,D19@125,150", 2292, 150),
        ("Bar dia,Bar spacing,Vd (kN/m)", "D19,125,150", 2292, 150),
        ("bw,As (mm2/m),Vd (kN/m)", "2000,2292,150", 4584, 300),
    ],
)
def test_per_metre(file, headers, cells, As, Vd):
    table = table_of(file(f"id,d,fck,{headers}", f"S1,340,24,{cells}"))
    assert_values(table, As=As, Vd=Vd * 1000, bw=1000 * As / 2292)


@pytest.mark.parametrize(
    ("headers", "cells"), [("rho,rho_w", "0.02,0.003"), ("pt (%),pw (%)", "2,0.3"), ("rho,Asw/s (mm2/m)", "2%,600")]
)
def test_ratios(file, headers, cells):
    assert_values(table_of(file(f"id,b,d,fck,Vd,{headers}", f"T1,200,400,32,100,{cells}")), rho=0.02, rho_w=0.003)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("pw (%)", 0.78), ("ρw", 0.0078), ("rho", "n/a"), ("Cover", "40/50"), ("Ab", 507), ("Type", "B-2"), ("fwyd", 300)],
)
def test_a_column_that_is_not_needed_changes_nothing(header, cell):
    member = {"id": "S1", "bw": 400, "d": 640, "As": 2000, "fck": 24, "fwy": 345, "Vd": 100}
    plain, more = (sendan.check(pd.DataFrame([row])) for row in (member, member | {header: cell}))
    assert (more.table["ratio"][0], more.questions) == (plain.table["ratio"][0], [])


def test_av_is_a_shear_span_and_Av_is_stirrups():
    frame = pd.read_csv(io.StringIO("id,bw,d,As,Av,s,av,fck,Vd\nB1,300,450,1500,157,200,900,30,100"))
    assert_values(table_of(frame), Aw=157, a=900)


def test_a_column_by_its_faces(file):
    table = table_of(file("id,b,h,dc,全主筋,bars_b,bars_h,fck,Vd", "C1,600,800,60,D25,4,5,24,100"))
    assert_values(table, As_total=14 * D25, bar_count=14)


def test_same_as_the_left_is_not_the_cell_above(file):
    path = file("id,b,h,dc,fck,Vd,上端筋,下端筋", "G1,400,700,60,24,90,3-D22,6-D25", "G2,400,700,60,24,90,2-D22,同左")
    assert_values(table_of(path), As_bottom=[6 * D25, 2 * D22])


def test_a_job_file_repeats_a_line_of_places(cli, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = file("id,d,fck,As left (mm2/m),As right (mm2/m),V left (kN/m),V right (kN/m)", "S1,340,24,2292,900,150,140")
    cli("init", "s.csv")
    pd.testing.assert_frame_equal(sendan.check("sendan.toml").table, sendan.check(path).table)


@pytest.mark.parametrize(
    ("note", "header", "status"),
    [
        ("", "Md", "OK"),
        ("Sagging moments are positive.", "Md", "OK"),
        ("曲げモーメントは下側引張を正とする", "Md", "OK"),
        ("Hogging moments are positive.", "Md", "NOT CHECKED"),
        ("Mの符号：上端引張(+)、下端引張(-)", "Md", "NOT CHECKED"),
        ("", "Md (Stützmoment)", "NOT CHECKED"),
    ],
)
def test_what_is_said_of_the_moments_sign(file, note, header, status):
    # Vcd is 123 kN with 6-D25 in tension, and 89 kN with 3-D22.
    path = file(note, f"id,b,d,As_top,As_bottom,fck,Vd,{header}", "G1,400,640,6-D25,3-D22,24,100,-200")
    assert list(sendan.check(path).table["status"]) == [status]


BEAM = "id,b,h,d,As,fck,Vd", "G1,400,700,640,2000,24,100"  # Vcd = 107 kN
COLUMN = "id,b,h,dc,As_total,Aw,fck,fwy", "C1,400,800,60,12-D25,2-D13@100,24,345"  # 626 kN along h, 366 along b


@pytest.mark.parametrize(
    "lines",
    [
        [f"{COLUMN[0]},Qx", f"{COLUMN[1]},400"],
        [f"{COLUMN[0]},Minor axis shear", f"{COLUMN[1]},400"],
        [f"{COLUMN[0]},方向,Q", f"{COLUMN[1]},X,400", f"{COLUMN[1]},Y,400"],
        [f"{COLUMN[0]},Qx,Qy", f"{COLUMN[1]},400,10"],
        [f"{BEAM[0]},case", f"{BEAM[1]},死荷重", f"{BEAM[1]},活荷重"],
        [f"{BEAM[0]},case", f"{BEAM[1]},SLS"],
        ["id,b,h,d,As,fck,Dead,,Live,", ",,,,,,Vd,Md,Vd,Md", "G1,400,700,640,2000,24,70,9,80,9"],
        ["id,b,h,d,As,fck", "G1,400,700,640,2000,24", "", "id,Vd (kN/m)", "G1,150"],
        [f"{BEAM[0]},貫通孔", f"{BEAM[1]},φ250"],
        ["id,b,h,d,Bottom bars,fck,Vd,Type", f"{BEAM[1]},Cantilever"],
        ["id,b,h,d,Bars (top/btm),fck,Vd", "G1,400,700,640,2/2-D25,24,100"],
        ["id,b,h,d,As,fck,Vd (kN/m),負担幅(m)", "G1,1000,700,640,2000,24,100,3"],
        ["id,b,h,純かぶり,As,fck,Vd", "G1,400,700,40,10-D25,24,145"],  # Vcd = 146.5 kN in one layer, 143.9 in two
        ["id,D,dc,As,帯筋,ピッチ,本数,fck,fwy,Vd", "P1,1000,125,20-D29,D16,150,8,24,345,1200"],
        ["id,b,d,As,Aw,fck,fwy,Vd", "G1,400,640,2000,2-D13@200,24,345,310", "※あばら筋はSD295とする"],
    ],
)
def test_a_member_that_may_be_another_is_asked_about(file, lines):
    result = sendan.check(file(*lines))
    assert (result.table["status"].iloc[-1], len(result.questions)) == ("NOT CHECKED", 1)


@pytest.mark.parametrize(
    "lines",
    [
        [f"{COLUMN[0]},Q", f"{COLUMN[1]},400"],
        [f"{BEAM[0]},case", f"{BEAM[1]},Dead", f"{BEAM[1]},1.2D+1.6L"],
        [f"{BEAM[0]},case", f"{BEAM[1]},SLS", f"{BEAM[1]},ULS"],
        [f"{BEAM[0]},貫通孔", f"{BEAM[1]},なし"],
        ["Wall,Size,d,As prov,As req,fck,Vd", "W1,400x700,640,2000,1500,24,100"],
    ],
)
def test_a_plain_member_is_not(file, lines):
    result = sendan.check(file(*lines))
    assert (set(result.table["status"]), result.questions) == ({"OK"}, [])


def test_a_typed_face_that_the_moment_contradicts_is_checked_too(file):
    path = file(
        "id,b,d,As_top,As_bottom,fck,Vd,Md,引張側",
        "G1,400,640,3-D22,6-D25,24,100,200,上側",
        "G2,400,640,3-D22,6-D25,24,10,-9,",
    )
    assert sendan.check(path).table["status"][0] == "NG"


def test_places_that_cannot_be_matched_are_all_tried(file):
    table = table_of(file("id,b,d,fck,主筋(外端),主筋(内端),Q(左端),Q(右端)", "G1,400,640,24,1000,2000,30,40"))
    assert_values(table, As=[1000, 2000, 1000, 2000], Vd=[30e3, 30e3, 40e3, 40e3])


@pytest.mark.parametrize(("cell", "status"), [("○", "NOT CHECKED"), ("×", "OK"), ("B-2", "OK")])
def test_a_choice_under_an_unknown_header_is_a_doubt(file, pack, cell, status):
    wet = '[inputs.wet]\nchoices = "yes/no"\ndefault = "no"\n'
    wet += '[steps.Vcd]\ncases = [{ when = "wet", value = "base(Vcd) / 2" }]'
    result = sendan.check(file(f"{BEAM[0]},水中", f"{BEAM[1]},{cell}"), pack(wet))
    assert list(result.table["status"]) == [status]


@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("ec2-2004", ["id,b,d,As,Aw,fck,Main bar grade,Vd", "B1,300,560,1257,2H8@200,30,500,200"]),
        ("jsce-2007", ["id,b,d,As,fck,VD,VL", "G1,400,640,2000,24,50,40"]),
        ("aci-318-19", ["id,b,d,As,fck,Vd,Concrete type", "G1,400,640,2000,24,50,Sand-LW"]),
        # The stirrups carry 127 kN at σsa = 180 and 113 kN at 160, and the concrete 97 kN.
        ("highway-2012", ["id,b,d,As,Aw,fck,fwy,Vd,環境", "G1,400,640,2000,2-D13@200,24,345,218,水中"]),
        ("ec2-2004-punching", ["id,c1,c2,d,Bottom bars,fck,Vd", "C1,400,400,200,H20@100,30,300"]),
    ],
)
def test_what_a_code_would_heed_is_asked_about(file, code, lines):
    result = sendan.check(file(*lines), code)
    assert (list(result.table["status"]), len(result.questions)) == (["NOT CHECKED"], 1)


@pytest.mark.parametrize(("above", "header", "cell"), [([], ",cot θ", ",1.0"), (["cot θ = 1.0"], "", "")])
def test_the_authors_strut_angle_is_used(file, above, header, cell):
    lines = [*above, f"id,b,d,As,Aw,fck,fwy,Vd{header}", f"B1,300,560,1257,2H8@200,30,500,200{cell}"]
    # VRd,s = 100.5 / 200 × 504 × 434.8 = 110.1 kN at cot θ = 1, and 2.5 times that at the best angle.
    assert list(sendan.check(file(*lines), "ec2-2004").table["ratio"]) == approx([200 / 110.1], rel=1e-3)


def test_a_strip_in_inch_pound_units_is_a_foot(file):
    table = table_of(file("id,d (in),f'c (psi),As (in2/ft),Vd (kips)", "W1,8.5,4000,0.44,10"))
    assert_values(table, bw=304.8, As=0.44 * 645.16, Vd=44482)


def test_a_default_unit_is_mentioned_only_where_a_number_needs_it(file):
    (warning,) = sendan.check(file("id,b [mm],d,As,fck,Vd", "G1,400,640,4-D25,Fc24,50 kN")).warnings
    assert warning.endswith("for d → mm.")


def test_a_resistance_that_may_be_the_right_ends_shear_warns(file):
    result = sendan.check(file(f"{BEAM[0]},VR (kN)", f"{BEAM[1]},500"))
    assert (result.table["status"][0], "“VR (kN)” was not used" in result.table["message"][0]) == ("OK", True)
