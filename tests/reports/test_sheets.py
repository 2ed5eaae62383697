"""What the pages say, against the calculation."""

import html
import re
from urllib.parse import unquote

import pandas as pd
import pytest
import reading_back
from pytest import approx
from support import CODES, PILE, SAMPLES, TIE, in_other_units, random_members

import sendan
from sendan.reports.number_text import figure, ratio_text


@pytest.fixture
def sheet(tmp_path):
    def write(*rows, code="jsce-2007", lang="en", strict=False, **options):
        written = sendan.check(pd.DataFrame(rows), code=code, lang=lang, strict=strict).write(
            tmp_path, format="html", **options
        )
        return next(path for path in written if path.parent.name == "sheets").read_text(encoding="utf-8")

    return write


def words(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.S)).split())


@pytest.mark.sweep(2)
@pytest.mark.parametrize(
    ("code", "units"), [*((code, "us" if "inch" in code else None) for code in CODES), *in_other_units()]
)
def test_each_substituted_line_gives_the_printed_result(tmp_path, code, units):
    members = random_members(60, seed=4).assign(Ped=[None, 500] * 30, alpha_p=-4)
    result = sendan.check(members, code=code, output_units=units)
    pages = sorted(path for path in result.write(tmp_path, format="html") if path.parent.name == "sheets")
    columns = {name.split()[0]: name for name in result.table.columns}
    count = 0
    for path, (_, row) in zip(pages, result.table.iterrows(), strict=True):
        page = path.read_text(encoding="utf-8")
        assert re.search(f'class="stamp [a-z]+">{row["status"]}[< ]', page)
        for name, lines, printed, reported in reading_back.lines(page):
            for line in lines:
                count += 1
                assert reading_back.worked_out(line) == approx(printed, abs=reading_back.last_place(printed)), (
                    path.name,
                    name,
                )
            if name in columns or name == row["governing"]:
                header = columns.get(name, "ratio")
                true = row[header] / reading_back.in_csv_units(header, units)
                assert reported == approx(true, abs=reading_back.last_place(true) * 0.501), (path.name, name)
    assert count > 200


def test_terms_that_nearly_cancel_get_more_figures(sheet):
    page = sheet(TIE | {"Nd": -1108.11})
    lines, printed = next((lines, printed) for name, lines, printed, _ in reading_back.lines(page) if name == "beta_n")
    assert 0 < printed < 0.001
    assert reading_back.worked_out(lines[0]) == approx(printed, rel=1e-3)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (400, "400"),
        (2569.6, "2569.6"),
        (0.0083812345678, "0.008381"),
        (1.00012345678, "1.000"),
        (-46666666.67, "−46.67×10⁶"),
        (9999.96000001, "10.00×10³"),
    ],
)
def test_figures(value, text):
    assert figure(value) == text


def test_a_failing_ratio_never_reads_as_one(sheet):
    assert [ratio_text(ratio) for ratio in (1, 0.9999, 1.00004)] == ["1.000", "1.000", "1.00004"]
    assert "1.00002 > 1 NG" in words(sheet(TIE | {"Vd": 301.38}))


def test_a_branch_is_shown_with_figures_enough_to_see_why(sheet):
    assert "= 2.75016 > 2.75" in words(sheet(TIE | {"a": 1760.1}, code="jsce-2007+tamura-1995")).replace(
        "2.7502 ", "2.75016 "
    )


def test_the_title_block_inputs_assumptions_and_sources(sheet):
    page = words(
        sheet(
            TIE | {"Aw": "D13", "case": "Seismic", "fwy": 490},
            project="Viaduct",
            prepared_by="A",
            checked_by="B",
            date="1 May",
        )
    )
    for text in (
        "Project Viaduct Member tie Case Seismic Code JSCE Standard Specifications, 2007 Prepared A Checked B",
        "1 May",
        f"Sendan {sendan.__version__}",
        "D13 253.4 mm² [0, Aw]",
        "two legs are assumed",
        "Member factor, concrete γ bc assumed 1.3",
        "unit assumed",
        "= 490 N/mm² > 400 N/mm² → 400 N/mm² upper limit applies",
        "unconfirmed",
        "assumption",
        "railway",
        "bw = 400",
        "Vcd 80.2",
    ):
        assert text in page


def test_empty_axial_force_and_stirrups_are_listed_as_assumed(sheet):
    page = words(sheet(TIE | {"Nd": None, "Aw": None, "s": None}))
    assert "assumed no axial force" in page
    assert "assumed no stirrups" in page


def test_jsce_1986_works_in_kgf_and_cm(sheet):
    page = words(sheet(TIE, code="jsce-1986"))
    assert "are in kgf and cm" in page
    assert "0.9 × 235.3 3 = 5.556 kgf/cm²" in page


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({}, "177 mm or closer"),
        ({}, "2-D16@200"),
        ({"Aw": "4-D10", "Vd": 500}, "4-D13@200"),
        ({"Vd": 1200}, "Stirrups cannot help"),
        ({"Aw": None, "s": None}, "has no stirrups"),
        ({"Vd": 100, "s": 350}, "Meet the detailing"),
    ],
)
def test_what_would_pass(sheet, changes, text):
    assert text in words(sheet(TIE | changes, strict=True))


def test_a_rescue_is_on_the_sheet_and_the_summary(sheet, tmp_path):
    for page in (sheet(TIE, code="jsce-2007+tamura-1995"), (tmp_path / "index.html").read_text(encoding="utf-8")):
        assert re.search(r"OK only by an amendment.{0,80}301\.4.{0,40}357\.9", words(page))


def test_every_output_under_a_mean_strength_says_so(tmp_path):
    sendan.check(pd.DataFrame([PILE]), code="qiu-1999").write(tmp_path)
    for name in ("index.html", "book.html", "sheets/1-pile.html", "results.csv"):
        assert "not a design check" in (tmp_path / name).read_text(encoding="utf-8")
    assert "not a design check" in pd.read_excel(tmp_path / "results.xlsx", header=None, engine="openpyxl").to_string()


def test_a_users_rules_are_marked(sheet, pack):
    body = '[inputs.k]\nlabel = "Wear"\n[steps.gamma_c]\ndefault = 1.5\n'
    body += '[steps.z]\nvalue = "k * d"\n[checks.own]\ndemand = "s"\ncapacity = "d"'
    page = words(sheet(TIE | {"k": 0.8}, code=pack(body)))
    for text in (
        "Wear user's",
        "1.5 office.toml user's",
        "512 mm office.toml assumption user's",
        "OK office.toml assumption user's",
    ):
        assert text in page


def test_a_member_is_ok_only_if_all_its_cases_are(sheet, tmp_path):
    page = words(sheet(TIE | {"case": "A", "Vd": 100}, TIE | {"case": "B", "Vd": None}, sheets="all"))
    assert "The member as a whole is NOT CHECKED" in page
    assert "0 OK" in words((tmp_path / "index.html").read_text(encoding="utf-8"))


def test_which_rows_get_a_sheet(tmp_path):
    result = sendan.check(pd.DataFrame([TIE | {"Vd": 100}, TIE, TIE | {"Vd": 320}, TIE | {"id": "B", "Vd": 90}]))

    def written(**options):
        result.write(tmp_path, format="html", **options)
        return sorted(path.name[0] for path in (tmp_path / "sheets").iterdir())

    assert written(sheets="all") == ["1", "2", "3", "4"]
    assert written() == ["2", "4"]
    assert written(sheets="failed") == ["2", "3"]
    assert written(max_sheets=1) == ["2"]
    assert "--max-sheets" in result.warnings[-1]


def test_awkward_ids_stay_text_and_each_get_a_sheet(tmp_path):
    ids = ["<img src=x>", "../up", "CON", "G/1", "G_1", "g_1", "</script><b>", '"};<slot/>{0}', "梁" * 300, "a\\b:c*?"]
    out = tmp_path / "out"
    sendan.check(pd.DataFrame([TIE | {"id": name, "case": name} for name in ids])).write(out, project="<img src=y>")
    index = (out / "index.html").read_text(encoding="utf-8")
    links = set(re.findall(r'href="(sheets/[^"]+)"', index))
    assert len({link.lower() for link in links}) == len(ids) == len(list((out / "sheets").iterdir()))
    pages = [(out / unquote(link)).read_text(encoding="utf-8") for link in links]
    assert {html.unescape(re.search("<h1>(.*?)</h1>", page)[1]) for page in pages} == set(ids)
    assert not any("<img" in page or "</script><b>" in page for page in (index, *pages))
    assert list(tmp_path.iterdir()) == [out]


def test_the_same_input_gives_the_same_files(tmp_path):
    first, second = (sendan.check(SAMPLES / "mistakes.xlsx").write(tmp_path / name, date="today") for name in "ab")
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]


def test_editing_the_table_does_not_change_the_reports(tmp_path):
    result = sendan.check(pd.DataFrame([TIE]))
    result.table.loc[0, ["id", "ratio", "Vcd [kN]"]] = ["edited", 0.123, 999.0]
    assert not any(
        re.search("edited|0[.]123|>999<", path.read_text(encoding="utf-8"))
        for path in result.write(tmp_path, format="html,csv")
    )
