"""The office's own name, logo, numbers and paper, on every report."""

import base64
import html
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest
from images import png
from pypdf import PdfReader
from support import TIE

import sendan
from sendan.reports.pages import index_page

OFFICE = {"company": "=<b>Sato & Co</b>", "job_number": "J<1>", "revision": 'B"2', "approved_by": "<i>Mori"}
MEMBERS = pd.DataFrame([TIE | {"id": f"B{i}"} for i in range(7)])
IMAGE = base64.b64encode(png()).decode()


@pytest.fixture(scope="module")
def logo(tmp_path_factory):
    path = tmp_path_factory.mktemp("office") / "logo.png"
    path.write_bytes(png())
    return path


@pytest.fixture(scope="module")
def out(logo):
    folder, options = logo.parent / "out", OFFICE | {"logo": logo, "paper": "letter", "format": "html,xlsx"}
    sendan.check(MEMBERS, code="jsce-2007").write(folder, **options)
    sendan.compare(MEMBERS, codes=["jsce-2007", "jsce-1986"]).write(folder, **options)
    return folder


@pytest.mark.parametrize("name", ["sheets/1-B0.html", "book.html", "index.html", "tables.html", "compare.html"])
def test_a_page_has_the_office_as_text_the_logo_once_and_the_paper(out, name):
    page = (out / name).read_text(encoding="utf-8")
    header = re.search(r"<header.*?</header>", page, re.S)[0]
    words = html.unescape(re.sub(r"<[^>]+>", " ", header))
    assert all(text in words for text in (*OFFICE.values(), "Job no.", "Rev.", "Approved"))
    assert 'class="logo"' in header
    assert page.count(IMAGE) == 1
    assert re.findall(r"@page \{ size: (\w+)", page)[-1] == "letter"


@pytest.mark.parametrize("name", ["results.xlsx", "compare.xlsx"])
def test_a_workbook_has_the_office_as_text_the_logo_and_the_paper(out, name):
    book = openpyxl.load_workbook(out / name)
    assert {sheet.page_setup.paperSize for sheet in book} == {1}
    assert not any(cell.data_type == "f" for row in book.worksheets[0].iter_rows() for cell in row)
    with zipfile.ZipFile(out / name) as archive:
        assert archive.read("xl/media/image1.png") == png()
        margins = html.unescape(re.search("<headerFooter>.*", archive.read("xl/worksheets/sheet1.xml").decode())[0])
    assert all(text.replace("&", "&&") in margins for text in OFFICE.values())


def test_the_summary_and_the_form_have_the_office_in_their_cells(out):
    book = openpyxl.load_workbook(out / "results.xlsx")
    for name in ("Summary", "Check tables"):
        words = " ".join(str(value) for row in list(book[name].values)[:16] for value in row)
        assert all(text in words for text in (*OFFICE.values(), "Approved"))


def test_the_results_print_one_page_wide_up_to_their_whole_remarks(tmp_path):
    rows = pd.DataFrame([{"station": "mid"} | TIE, {"station": "end"} | TIE | {"d": "?", "fck": "?"}])
    sendan.check(rows, code="jsce-2007").write(tmp_path, format="xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    sheet = book["Results"]
    assert [sheet["J1"].value, sheet["K1"].value] == ["Remarks", "station"]
    assert (sheet.print_area, sheet.print_title_rows) == ("'Results'!$A$1:$K$3", "$1:$1")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet["J3"].alignment.wrap_text
    assert sheet.row_dimensions[3].height >= 15 * len(sheet["J3"].value) / sheet.column_dimensions["J"].width > 15
    assert book["Live formulas"].print_area.startswith("'Live formulas'!$A$2:$D$")


@pytest.mark.slow
def test_a_spreadsheet_prints_the_results_in_a_few_pages(out, tmp_path):
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice is not on the PATH")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, out / "results.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    pages = PdfReader(tmp_path / "results.pdf").pages
    assert len(pages) <= 8  # the summary, the results, the live formulas, two tables and their formulas
    assert all(sorted(page.mediabox[2:]) == [612, 792] and "Sato & Co" in page.extract_text() for page in pages)


def test_with_no_office_there_is_still_a_box_for_the_seal(tmp_path):
    sendan.check(MEMBERS[:1], code="jsce-2007", lang="ja").write(tmp_path, format="html")
    page = (tmp_path / "sheets/1-B0.html").read_text(encoding="utf-8")
    assert '<div class="sign"><small>承認</small></div>' in page
    assert 'class="office"' not in page and "業務番号" not in page
    assert re.findall(r"@page \{ size: (\w+)", page)[-1] == "a4"


def test_many_sheets_share_one_copy_of_the_logo(tmp_path, logo, monkeypatch):
    monkeypatch.setattr(index_page, "_MOST_LOGO_BYTES", 3 * len(png()))
    sendan.check(MEMBERS, code="jsce-2007").write(tmp_path, format="html", logo=logo)
    page = (tmp_path / "sheets/1-B0.html").read_text(encoding="utf-8")
    assert 'url("logo.png")' in page and IMAGE not in page
    assert (tmp_path / "sheets/logo.png").read_bytes() == png()


def test_a_job_finds_its_logo_beside_itself(cli, tmp_path, logo, monkeypatch):
    monkeypatch.chdir(logo.parent)
    MEMBERS[:1].to_csv("beams.csv", index=False)
    job = logo.parent / "sendan.toml"
    cli("init", "beams.csv", "--code", "jsce-2007", "--logo", logo)
    assert 'logo = "logo.png"' in job.read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    result = sendan.check(job)
    result.write("out", format="html")
    assert IMAGE in (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert result.sheet("B0")._repr_html_().count(IMAGE) == 1
