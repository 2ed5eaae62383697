"""``--output-units``: what follows it, and what stays in SI."""

import html
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import TIE, TIE_CAPACITY

import sendan
from sendan.language import Text
from sendan.units.output_units import in_units

KIP, TF = 4.4482216152605, 9.80665
CODE = "aci-318-19-inch+bending+torsion"
JOB = """\
id,case,kind,bw (in),h (in),dc (in),Top bars,Bottom bars,Stirrups,fc (psi),fy (ksi),Vu (kip),\
Mu (kip-ft),Tu (kip-ft),Pu (kip),Fq (kip)
B1,U1,beam,14,24,2.5,4-#8,4-#8,2-#4@6,4000,60,45,180,10,0
B1,U2,beam,14,24,2.5,4-#8,4-#8,2-#4@6,4000,60,30,-120,6,0
NG,U1,beam,12,20,2.5,3-#8,3-#8,2-#3@8,4000,60,58,100,0,0
C1,U1,column,18,18,2.5,3-#9,3-#9,2-#4@6,5000,60,30,120,0,300
weak,U1,beam,12,20,2.5,3-#8,3-#8,2-#3@8,2000,60,10,50,0,0
typo,U1,beam,12,20,2.5,3-#8,3-#8,2-#3@8,400000,60,10,50,0,0
asked,U1,beam,12,20,2.5,3-#8,3-#8,2-#3@8,4000,60,36,50,0,0,80
"""
METRIC = re.compile(
    r".{0,40}(?:(?<![A-Za-z])(?:kN|mm|MPa|cm|kgf)(?![a-z])|\d (?:N|m)\b(?! [a-z′] )|\binch[²³·/ ]).{0,20}"
)


def text_of(path):
    if path.suffix == ".xlsx":
        cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row)
        return "\n".join(cell for cell in cells if isinstance(cell, str))
    if path.suffix == ".docx":
        with zipfile.ZipFile(path) as document:
            return re.sub(r"<[^>]+>", " ", document.read("word/document.xml").decode())
    page = re.sub(r"<(style|script).*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def metric_figures(folder, printed):
    texts = {path.name: text_of(path) for path in folder.rglob("*") if path.suffix in (".html", ".xlsx", ".docx")}
    texts["terminal"] = printed
    found = {name: METRIC.findall(re.sub(r"aci-318-\d\d-inch", "", text)) for name, text in texts.items()}
    return {name: lines for name, lines in found.items() if lines}


@pytest.fixture
def job(tmp_path):
    (tmp_path / "job.csv").write_text(JOB, encoding="utf-8")
    return tmp_path / "job.csv"


def test_an_inch_pound_job_prints_no_metric_figure(cli, job, tmp_path):
    _, printed = cli("check", job, "--code", CODE, "--format", "html,xlsx,csv,docx", "--out", "out")
    assert metric_figures(tmp_path / "out", printed) == {}
    assert "Open questions: 1" in printed and "[kip]" in printed
    book = text_of(tmp_path / "out" / "book.html")
    assert all(words in book for words in ("bw = 14 in", "kip·ft", "in²", "below 2500 psi", "What would pass"))
    assert "capacity [kN]" in pd.read_csv(tmp_path / "out" / "results.csv")


@pytest.mark.slow
def test_nor_does_its_comparison_or_its_notebook(cli, job, tmp_path):
    _, printed = cli("compare", job, "--code", CODE.replace("19", "14"), "--code", CODE, "--out", "out")
    result = sendan.check(job, CODE)
    for name, shown in (("summary", result), ("sheet", result.sheet("B1"))):
        (tmp_path / "out" / f"{name}.html").write_text(shown._repr_html_(), encoding="utf-8")
    assert metric_figures(tmp_path / "out", printed) == {}


def test_each_system_in_turn_in_one_process(tmp_path):
    """Nothing that was rendered under one system is kept for the next."""
    expected = {
        "us": (f"{TIE_CAPACITY / KIP:.2f} kip", "bw = 15.75 in", "Capacity [kip]", "1 N/mm² = 145.0377 psi"),
        "kgf": (f"{TIE_CAPACITY / TF:.2f} tf", "bw = 40 cm", "Capacity [tf]", "1 N/mm² = 10.19716 kgf/cm²"),
        None: (f"{TIE_CAPACITY:.1f} kN", "bw = 400 d", "Capacity [kN]", "are in N and mm."),
    }
    tables = []
    for system, phrases in expected.items():
        result = sendan.check([TIE], output_units=system)
        result.write(tmp_path / str(system), format="html,csv")
        text = text_of(tmp_path / str(system) / "book.html") + text_of(tmp_path / str(system) / "index.html")
        assert [words for words in phrases if words not in text] == []
        assert result.table["capacity [kN]"][0] == approx(TIE_CAPACITY, rel=1e-4)
        tables.append((tmp_path / str(system) / "results.csv").read_bytes())
    assert len(set(tables)) == 1


def test_writing_in_other_units_than_the_checks_says_so(tmp_path):
    result, said = sendan.check([TIE | {"fck": 15}], "aci-318-19"), "are in the units of the check (si)"
    result.write(tmp_path / "same", format="csv", output_units="si")
    assert said not in " ".join(result.warnings)
    written = result.write(tmp_path / "other", output_units="us")
    assert said in result.warnings[-1]
    assert [path.name for path in written if path.suffix != ".csv" and said not in text_of(path)] == []


def test_results_in_kips_are_not_taken_for_a_schedule(tmp_path):
    sendan.check([TIE], output_units="us").write(tmp_path, format="xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book["Results"]["E1"].value == "Capacity [kip]"
    assert book["Results"]["E2"].value == approx(TIE_CAPACITY / KIP, rel=1e-4)
    for name in set(book.sheetnames) - {"Results"}:
        del book[name]
    book.save(tmp_path / "copy.xlsx")
    with pytest.raises(sendan.SendanError, match="results"):
        sendan.check(tmp_path / "copy.xlsx")


def test_a_column_of_inch_pound_codes_brings_their_units():
    assert "[kip]" in sendan.check([TIE | {"code": "aci-318-19-inch"}])._repr_html_()


@pytest.mark.parametrize(
    ("system", "written"),
    [
        ("", "18 to 60 N/mm² (200), 254 mm, [kN·m], 5 mm {x}"),
        ("us", "2611 to 8702 psi (29010), 10 in, [kip·ft], 5 mm {x}"),
        ("kgf", "183.5 to 611.8 kgf/cm² (2039), 25.4 cm, [tf·m], 5 mm {x}"),
    ],
)
def test_only_marked_quantities_are_converted(system, written):
    with in_units(system):
        assert str(Text("{18 to 60 N/mm²} ({200|N/mm²}), {254 mm}, [{kN·m}], 5 mm {x}", "")) == written


def test_a_punching_plan(tmp_path):
    slab = {"id": "P1", "d": "8 in", "c1": "16 in", "c2": "12 in", "rho": 0.01, "fck": "4000 psi", "Vd": "90 kip"}
    sendan.check([slab], "ec2-2004-punching", output_units="us").write(tmp_path, format="html")
    # u1 = 2 × (16 + 12) + 4π × 8
    assert all(words in text_of(tmp_path / "book.html") for words in ("c1 = 16 in", "u1 = 156.5 in"))


def test_the_audit_and_the_design_of_an_inch_pound_job(cli, tmp_path):
    head = "id,bw (in),d (in),As,Stirrups,fc (psi),fy (ksi),Vu (kip),Capacity,Verdict"
    (tmp_path / "own.csv").write_text(f"{head}\nB1,12,17.5,3-#8,2-#3@8,4000,60,58,60,OK\n", encoding="utf-8")
    printed = "".join(
        cli(name, "own.csv", "--code", "aci-318-19-inch", "--out", name)[1] for name in ("check", "design")
    )
    assert metric_figures(tmp_path, printed) == {}
    # 0.75 × (2 × √4000 × 12 × 17.5 + 0.22 × 60000 × 17.5/8) lbf
    assert "41.58 kip" in text_of(tmp_path / "check" / "index.html")
