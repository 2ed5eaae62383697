"""The second direction, against hand calculations and against the same section typed turned on a row of its own."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
import reading_back
from pytest import approx
from support import CODES, TIE, TIE_CAPACITY, one, random_members

import sendan
from sendan.checks import schedule_and_codes
from sendan.checks.run import Run
from sendan.schedules.doubt import Doubt, Reading
from sendan.schedules.options import Options

# βd = βp = 1 each way, and fvcd = 0.6: Vcd = 0.6·bw·d/1.5, and Vwcd = 1.25·√27·bw·d/1.5.
PLAIN = {"id": "P", "bw": 1100, "h": 1100, "dc": 100, "As": 11000, "fck": 35.1, "gamma_bc": 1.5}
BEAM = TIE | {"Nd": 0, "Vd": 200, "Vd2": 60, "Md2": 40, "legs": 2, "bar_diameter": 28.6}
CORNER = math.pi * 28.6**2 / 4


@pytest.fixture
def turned(monkeypatch):
    """Every row is turned, as the answer to the reader's question would have it."""
    read = schedule_and_codes.read_members

    def read_turned(*arguments):
        schedule = read(*arguments)
        schedule.table.values["turned"] = schedule.given["turned"] = np.ones(schedule.table.n)
        schedule.table.doubts = []
        return schedule

    monkeypatch.setattr(schedule_and_codes, "read_members", read_turned)


def beams(n, seed):
    members = random_members(n, seed, shapes=("rect", "tee")).assign(legs=[2, 4] * (n // 2), Ped=300, alpha_p=5)
    members["dc"] = (members["h"] - members["d"]).clip(upper=members["bw"] / 2)
    return members.assign(Vd2=members["Vd"].to_numpy()[::-1] / 5, Md2=members["Md"] / 3)


def typed_turned(members):
    """What an engineer would type for the second direction alone."""
    web = members["shape"] == "tee"
    return members[["id", "s", "fck", "fy", "fwy"]].assign(
        bw=members["h"],
        h=members["bw"],
        d=members["bw"] - members["dc"],
        As=members["As"] * (50 / members["bw"]),
        Aw=members["Aw"] * 2 / members["legs"],
        Vd=members["Vd2"],
        Md=members["Md2"],
        Nd=members["Nd"].mask(web & (members["Nd"] > 0), 0),
    )


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", CODES)
def test_every_code_combines_the_ratios_of_two_rows(turned, code):
    members = beams(80, seed=1)
    first, second, both = (
        sendan.check(table, code=code).table for table in (members.drop(columns="Vd2"), typed_turned(members), members)
    )
    known = first["ratio"].notna() & second["ratio"].notna()
    assert known.sum() > 40
    np.testing.assert_allclose(both["ratio"][known], np.hypot(first["ratio"], second["ratio"])[known], rtol=1e-9)
    assert list(both["status"][known] == "OK") == list(both["ratio"][known] <= 1)
    if "base_status" in both:
        assert ((both["base_status"] == "OK") <= (first["base_status"] == "OK"))[known].all()


def test_the_capacity_is_that_along_the_resultant(turned):
    # One corner bar is 11000 × 50/1100 = 500 mm², so βp = ∛(1/22) in the second direction.
    row = one(member=PLAIN, Vd=264, Vd2=-100)
    r2 = 100 / (440 * (1 / 22) ** (1 / 3))
    assert (row["ratio.1"], row["ratio.2"], row["governing"]) == (approx(0.6), approx(r2), "shear.both")
    assert row["ratio"] == approx(math.hypot(0.6, r2)) == math.hypot(264, 100) / row["capacity [kN]"]


def test_a_row_with_one_shear_is_left_as_it_was(turned):
    rows = [TIE | {"Vd2": 0}, TIE | {"Vd2": None}, TIE | {"Vd2": 10}, TIE | {"Vd": 0, "Vd2": 10}]
    table = sendan.check(pd.DataFrame(rows)).table
    assert list(table["governing"]) == ["shear", "shear", "shear.both", "shear.2"]
    assert list(table["capacity [kN]"][:2]) == approx([TIE_CAPACITY] * 2)


def test_a_schedule_with_no_second_shear_has_no_columns_for_one(turned):
    assert ["ratio.2" in one(Vd2=Vd2) for Vd2 in (0, 10)] == [False, True]


def test_no_capacity_in_the_second_direction_is_a_failure(turned):
    row = one(member=BEAM, Aw=0, Nd=-700, Vd=1)
    assert (row["status"], row["ratio"], row["governing"]) == ("NG", math.inf, "shear.2")


def test_two_ways_of_failing_add_up(turned):
    row = one(member=BEAM, Aw=1500, s=50, Aw2=100, Vd=900, Vd2=200)
    assert row["ratio.1"] == approx(900 / row["Vwcd [kN]"])
    assert row["ratio.2"] == approx(200 / row["Vyd.2 [kN]"])
    assert row["ratio"] == approx(math.hypot(row["ratio.1"], row["ratio.2"]))


@pytest.mark.parametrize("first_only", [{"Mu": 600}, {"a": 800}, {"Ped": 900, "alpha_p": 20}, {"alpha": 45}])
def test_what_holds_for_the_first_direction_is_not_carried_over(turned, first_only):
    code, tie = "jsce-2007+deep-beam", BEAM | {"Nd": -100}
    changed, plain = one(code, tie, **first_only), one(code, tie)
    assert changed["ratio.1"] != approx(plain["ratio.1"])
    assert changed["ratio.2"] == plain["ratio.2"]


@pytest.mark.parametrize(
    ("changes", "name", "value"),
    [
        ({}, "d.2 [mm]", 340),
        ({"d": None, "dc": 75}, "d.2 [mm]", 325),
        ({"h": 1000, "d": 750}, "d.2 [mm]", 200),
        ({"h": None}, "d.2 [mm]", 300),
        ({"h": None}, "bw.2 [mm]", 640),
        ({}, "pw.2", CORNER / (700 * 340)),
        ({"bar_diameter": None}, "pw.2", 2569.6 / 8 / (700 * 340)),
        ({"legs": 4}, "Aw.2 [mm2]", 126.7),
        ({"legs": 1}, "Aw.2 [mm2]", 0),
        ({"legs": None}, "Aw.2 [mm2]", 126.7),
        ({"Aw2": 400}, "Aw.2 [mm2]", 400),
    ],
)
def test_the_turned_section(turned, changes, name, value):
    assert one(member=BEAM, **changes)[name] == approx(value)


def test_the_second_moment_is_asked_for_where_the_code_reads_it(turned):
    row = one("jsce-2002", BEAM, Nd=300, Md2=None)
    assert row["status"] == "NOT CHECKED"
    assert "Md2" in row["message"]


def test_the_widest_spacing_passes_in_both_directions_together(turned):
    s_max = one(member=BEAM, Vd=300, Vd2=150)["s_max [mm]"]
    assert one(member=BEAM, Vd=300, Vd2=150, s=s_max)["ratio"] == approx(1, abs=1e-6)


def test_a_users_steps_and_checks_are_turned(turned, pack):
    body = '[inputs.loss]\n[steps.Vsd]\nvalue = "(1 - loss) * base(Vsd)"\n'
    body += '[checks.stress]\ndemand = "abs(Vd) / (bw * d)"\ncapacity = "0.8 * MPa"\n'
    row = one(pack(body), BEAM, loss=0.25)
    assert row["Vsd.2 [kN]"] == approx(0.75 * 253.4 * 345 / 200 * 340 / 1.15 / 1.1 / 1000)
    assert row["governing"] == "stress.both"
    assert row["ratio"] == approx(math.hypot(200e3 / (400 * 640) / 0.8, row["ratio.2"]))


def test_a_check_of_something_else_is_not_added_to_itself(turned, pack):
    row = one(pack('[checks.axial]\ndemand = "Nd / (bw * h)"\ncapacity = "5 * MPa"'), BEAM, Nd=1260)
    assert (row["status"], row["ratio"]) == ("OK", approx(0.9))


def test_a_users_own_force_is_not_carried_over_on_trust(turned, pack):
    body = '[inputs.Vf]\nunit = "kN"\ndefault = 0\n[steps.Vyd]\nvalue = "base(Vyd) + Vf"\n'
    assert one(pack(body), BEAM)["status"] == "OK"
    assert "Add an input Vf_turned" in one(pack(body), BEAM, Vf=100)["message"]
    code = pack(body + '[inputs.Vf_turned]\nunit = "kN"\n')
    assert one(code, BEAM, Vf=100)["status"] == "NOT CHECKED"
    assert one(code, BEAM, Vf=100, Vf_turned=7)["Vyd.2 [kN]"] == approx(one(member=BEAM)["Vyd.2 [kN]"] + 7)


def test_a_code_that_cannot_do_without_the_span_says_so(turned, pack):
    row = one(pack('[steps.Vcd]\nvalue = "base(Vcd) * 3 * d / a"'), BEAM)
    assert row["status"] == "NOT CHECKED"
    assert "needs a value of its own for a" in row["message"]


def test_a_users_own_Vd2_is_no_second_shear(turned, pack):
    code = pack('[inputs.Vd2]\nunit = "kN"\n[steps.Vyd]\nvalue = "base(Vyd) + Vd2"')
    assert one(code, Vd2=50)["capacity [kN]"] == approx(TIE_CAPACITY + 50)


def test_a_doubts_other_reading_is_checked_in_both_directions(monkeypatch):
    read = schedule_and_codes.read_members

    def read_in_doubt(*arguments):
        schedule = read(*arguments)
        readings = Reading("as it is"), Reading("turned", values={"turned": np.ones(2)})
        schedule.table.doubts = [Doubt("turn", "Turned?", np.arange(2), readings, schedule.table.blocks[0])]
        return schedule

    monkeypatch.setattr(schedule_and_codes, "read_members", read_in_doubt)
    table = pd.DataFrame([BEAM, BEAM | {"id": "B", "Vd2": 300}])
    assert list(sendan.check(table).table["status"]) == ["OK", "NOT CHECKED"]


def test_the_demand_over_the_capacity_is_the_ratio(turned):
    run = Run(*schedule_and_codes.load_by_row(beams(60, seed=2), None, "jsce-2007", Options()))
    finite = np.isfinite(run.ratio)
    np.testing.assert_allclose(run.demand[finite] / run.capacity[finite], run.ratio[finite])


def test_the_shares_of_a_change_of_code_add_up(turned, tmp_path):
    result = sendan.compare(pd.DataFrame([BEAM | {"Nd": 500}]), ["jsce-2007", "jsce-2017"])
    result.write(tmp_path)
    shares = pd.read_excel(tmp_path / "compare.xlsx", "Why", engine="openpyxl").set_index("step")["share [kN]"]
    assert shares["beta_n"] < 0
    assert shares["beta_n.2"] < 0
    assert shares["beta_n"] + shares["beta_n.2"] == approx(result.table["capacity [kN]"].diff()[1])


@pytest.mark.sweep(1)
@pytest.mark.parametrize("code", ["jsce-1986", "jsce-2017", "ec2-2004", "jsce-2007+tamura-1995+deep-beam+qiu-1999"])
def test_each_line_of_the_sheets_gives_its_printed_result(turned, tmp_path, code):
    result = sendan.check(beams(20, seed=3), code=code)
    pages = sorted(path for path in result.write(tmp_path, format="html") if path.parent.name == "sheets")
    combined = 0
    for path, (_, row) in zip(pages, result.table.iterrows(), strict=True):
        for name, lines, printed, reported in reading_back.lines(path.read_text(encoding="utf-8")):
            for line in lines:
                assert reading_back.worked_out(line) == approx(printed, abs=reading_back.last_place(printed)), name
            if name == row["governing"]:
                combined += name.endswith(".both")
                assert reported == approx(row["ratio"], rel=1e-3)
    assert combined > 5


def test_the_live_formulas_follow(turned, tmp_path, libreoffice):
    members = beams(8 * len(CODES), seed=5).assign(code=CODES * 8)
    members.loc[::7, "Vd2"] = None
    result = sendan.check(members, strict=True)
    result.write(tmp_path, format="xlsx")
    openpyxl.load_workbook(tmp_path / "results.xlsx").save(tmp_path / "bare.xlsx")  # with no stored values
    sheets = pd.read_excel(
        libreoffice(tmp_path / "bare.xlsx", "xlsx"), sheet_name=None, header=2, na_values="–", engine="openpyxl"
    )
    found = pd.concat(table for name, table in sheets.items() if name.startswith("Live")).set_index("id")
    engine = result.table.set_index("id").query("status != 'NOT CHECKED'")
    assert found["status"].to_dict() == engine["status"].to_dict()
    np.testing.assert_allclose(found["ratio"][engine.index], engine["ratio"].clip(upper=1e99), rtol=1e-9)
