"""The tabular form, read back as a reviewer would read it."""

import html
import io
import math
import re
import unicodedata
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
import reading_back
from pypdf import PdfReader
from support import (
    BEAM,
    CODES,
    PILE,
    SAMPLES,
    SECTION_CASES,
    TIE,
    TIE_BETA_N,
    TIE_CAPACITY,
    TIE_VCD,
    in_other_units,
    random_members,
)

import sendan
from sendan.reports.formulas.plain_text import as_plain_text
from sendan.reports.pages import form_page
from sendan.reports.pdf.printing import print_page
from sendan.reports.tabular_form.page_fit import scale_to_fit
from sendan.rules.loading.compose import load_code

POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", ",")
SOLVED = re.compile("_moment|neutral_axis|elastic_stress")


def written(folder, rows, code="jsce-2007", lang="en", units=None, **options):
    sendan.check(pd.DataFrame(rows), code=code, lang=lang, output_units=units).write(folder, **options)
    return (folder / "tables.html").read_text(encoding="utf-8")


def words(markup):
    return html.unescape(re.sub("<[^>]+>", "", markup)).strip()


def number(text):
    return float(text.translate(POWERS).replace("×10", "e"))


def columns(page):
    """Each section's id, and its lines from the top: name, symbol, unit, formula's number, mark and text."""
    for table in re.findall(r'<table class="abreast">(.*?)</table>', page, re.S):
        ids = [words(cell) for cell in table.split("<tr>")[1].split("<td>")[1:]]
        assert len(ids) == 5
        lines = re.findall(r'<tr data-line="([^"]+)"[^>]*><th>.*?<th>(.*?)<th>(.*?)<th>(.*?)(<td.*)', table)
        for i, member in enumerate(filter(None, ids)):
            cells = [re.findall(r"<td[^>]*>(?:<b>(.*?)</b>)?([^<]*)", line[4])[i] for line in lines]
            yield member, [(n, words(s), u, f, *cell) for (n, s, u, f, _), cell in zip(lines, cells, strict=True)]


def by_name(page):
    return {member: {line[0]: line[4:] for line in lines} for member, lines in columns(page)}


def formulas(page):
    found = {}
    for place, body in re.findall(r'<tbody data-formula="(\d+)">(.*?)(?=<tbody|</table>)', page, re.S):
        for mark, equation in re.findall(r'<td class="mark">(\w*)<td class="equation">(<math.*?</math>)', body):
            found[f"({place})", mark] = equation
    return found


def from_table(x, page, equation, sizes):
    said = re.search(r"Along straight lines through (.*?\))\.", page[page.index(equation) :])[1]
    flat = [float(value) * sizes(unit) for value, unit in re.findall(r"[( ](-?[\d.]+) ?([^,)]*)", said)]
    xs, ys = flat[::2], flat[1::2]
    if x < xs[0] and "extrapolated" in page[page.index(equation) :].split("</p>")[0]:
        return ys[0] + (x - xs[0]) * (ys[1] - ys[0]) / (xs[1] - xs[0])
    return np.interp(x, xs, ys)


def by_hand(equation, above, sizes):
    """A printed formula, with the column's figures for its symbols. A limit after it is applied."""

    def put_in(element):
        for i, child in enumerate(element):
            text = "".join(child.itertext())
            if child.tag in ("mi", "msub", "mrow") and text in above and child.find("msqrt") is None:
                element[i] = ElementTree.fromstring(f"<mn>({above[text]!r})</mn>")
            elif child.tag == "mo" and text == "·":
                child.text = "×"
            elif child.get("class") == "unit":
                element[i] = ElementTree.fromstring(f"<mn>*{sizes(child.text)}</mn>")
            else:
                put_in(child)

    root = ElementTree.fromstring(equation)
    if len(root) > 1 and root[1].text == "=":
        del root[:2]
    elif len(root) > 1 and root[-2].text == "≤":
        del root[-2:]
    put_in(root)
    terms, limits = [ElementTree.Element("math")], []
    for child in root:
        if child.text in ("≤", "≥"):
            terms.append(ElementTree.Element("math"))
            limits.append(min if child.text == "≤" else max)
        elif child.text != ",":
            terms[-1].append(child)
    value, *bounds = map(reading_back.worked_out, terms)
    for limit, bound in zip(limits, bounds, strict=True):
        value = limit(value, bound)
    return value


def assert_recomputes(page):
    printed, count = formulas(page), 0
    force, length = re.search(r"into the formulas in (\w+) and (\w+)", page).groups()
    sizes = partial(reading_back.size_of, force=force, length=length)
    for member, lines in columns(page):
        above = {}
        for name, symbol, unit, place, mark, text in lines:
            if not re.fullmatch(r"−?[\d.]+(×10.+)?", text):
                continue
            value = number(text) * sizes(unit)
            equation = printed[place, mark.replace("NG", "")] if place else ""
            if "<mtext>table</mtext>" in equation:
                x = by_hand(equation.replace("<mtext>table</mtext>", ""), above, sizes)
                assert from_table(x, page, equation, sizes) == pytest.approx(value, rel=1e-3), (member, name)
            elif place and not SOLVED.search(equation) and not equation.endswith("<mo>=</mo></math>"):
                slack = reading_back.last_place(number(text)) * sizes(unit) * 1.001
                slack = max(slack, 0.001) if name.startswith("ratio_") else slack
                assert by_hand(equation, above, sizes) == pytest.approx(value, abs=slack), (member, name)
                count += 1
            above[symbol.replace(" ", "")] = value
    return count


def assert_agrees_with_sheets(folder, page):
    count = 0
    for path, (_, lines) in zip(sorted((folder / "sheets").iterdir()), columns(page), strict=True):
        shown = {line[0]: line for line in lines if line[5] != "—"}
        sheet = path.read_text(encoding="utf-8").replace('data-check="', 'data-check="ratio_')
        for name, _, _, usual in reading_back.lines(sheet):
            line = shown[name]
            slack = 0.001 * line[0].startswith("ratio_")
            value = number(line[5])
            if "kgf and cm" in page and "Conversions" not in page:  # the code's own units, beside results in SI
                value *= reading_back.size_of(line[2]) / {"kgf": 1e3, "kgf·cm": 1e6}.get(line[2], 1)
            assert math.isclose(value, usual, rel_tol=1e-3, abs_tol=slack), name
            count += 1
    return count


@pytest.mark.sweep(2)
@pytest.mark.parametrize(("code", "units"), [*((code, None) for code in CODES), *in_other_units()])
def test_every_figure_follows_from_the_column_above_it_and_is_the_sheets(code, units, tmp_path):
    page = written(tmp_path, random_members(20, seed=3), code, units=units, format="html")
    assert assert_recomputes(page) > 40
    assert assert_agrees_with_sheets(tmp_path, page) > 40


@pytest.mark.slow
def test_the_demo_with_its_two_directions(cli, tmp_path):
    cli("demo", "--out", ".")
    page = (tmp_path / "tables.html").read_text(encoding="utf-8")
    assert assert_recomputes(page) > 500
    assert assert_agrees_with_sheets(tmp_path, page) > 500
    assert 'href="tables.html"' in (tmp_path / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("code", ["jsce-punching", "ec2-2004-punching"])
def test_slabs(code, tmp_path):
    slab = {"d": 200, "c1": 400, "c2": 300, "rho": 0.01, "fck": 30, "Vd": 500}
    page = written(tmp_path, [slab | {"id": support, "support": support} for support in ("inner", "edge")], code)
    assert assert_recomputes(page) > 8
    assert assert_agrees_with_sheets(tmp_path, page) > 8


def test_cases_dashes_defaults_and_verdicts(tmp_path):
    rows = [
        TIE,
        TIE | {"id": "free", "Nd": 0},
        TIE | {"id": "bad", "fck": None},
        TIE | {"id": "wide", "s": 600, "Vd": 50},
    ]
    page = written(tmp_path, rows)
    tie, free, bad, wide = by_name(page).values()
    for name, expected in (("Vcd", TIE_VCD), ("Vyd", TIE_CAPACITY), ("beta_n", TIE_BETA_N)):
        assert number(tie[name][1]) == pytest.approx(expected, rel=5e-4)
    assert (tie["beta_n"][0], free["beta_n"], free["Mu"], tie["gamma_c"]) == ("b", ("a", "1"), ("", "—"), ("*", "1.3"))
    assert (tie["ratio_shear"], tie["status"][1], free["status"][1]) == (("NG", "1.095"), "NG", "OK")
    assert (wide["detailing"][1], wide["status"][1]) == ("NG", "OK")
    assert [bad[name][1] for name in ("bw", "Vcd", "ratio", "status")] == ["400", "—", "—", "NOT CHECKED"]
    assert re.search("<b>bad</b> NOT CHECKED: [^<]*fck", page)


def test_a_passing_case_of_a_failing_member_says_so(tmp_path):
    page = written(tmp_path, [TIE | {"case": "heavy"}, TIE | {"case": "light", "Vd": 100}], sheets="all")
    assert "<b>tie (light)</b> This is one load case. The member as a whole is NG." in page


def test_each_code_has_its_own_table(tmp_path):
    codes = ["jsce-2007", "ec2-2004", "jsce-2007", "no-such-code"]
    page = written(tmp_path, [TIE | {"id": f"M{i}", "code": code} for i, code in enumerate(codes)])
    leaves = [[member for member, _ in columns(leaf)] for leaf in page.split('<section class="leaf"')[1:]]
    assert leaves == [["M0", "M2"], ["M1"], ["M3"], [], []]
    assert re.search("<b>M3</b> NOT CHECKED: [^<]*no-such-code", page)


def test_a_users_pack_and_terms_that_nearly_cancel(tmp_path, pack):
    """640/3 − 213.3 = 0.03333, which four figures of 213.33… would give as 0."""
    code = pack("""
        source = "Office <b>note</b>"
        [steps.third]
        unit = "mm"
        value = "d / 3"
        [steps.gap]
        value = "(third - 213.3 * mm) / mm"
        [steps.Vcd]
        value = "base(Vcd) * (1 - gap)"
    """)
    page = written(tmp_path, [TIE], code)
    assert assert_recomputes(page) > 20
    assert by_name(page)["tie"]["gap"][1] == "0.03333"
    assert by_name(page)["tie"]["third"][1].startswith("213.3333")
    assert "Office &lt;b&gt;note" in page


def test_a_large_form_comes_in_parts_that_each_have_the_formulas(tmp_path, monkeypatch):
    monkeypatch.setattr(form_page, "MOST_BYTES", 100_000)
    written(tmp_path, [TIE | {"id": f"M{i}"} for i in range(62)], format="html")
    count = len(list(tmp_path.glob("tables*.html")))
    parts = [(tmp_path / f"tables{f'-{n}' * (n > 1)}.html").read_bytes() for n in range(1, count + 1)]
    assert count > 2
    assert all(len(part) <= 100_000 and b'class="formulas"' in part for part in parts)
    assert [member for part in parts for member, _ in columns(part.decode())] == [f"M{i}" for i in range(62)]
    assert f'href="tables-{count}.html"'.encode() in parts[0]
    written(tmp_path, [TIE], format="html")
    assert [path.name for path in tmp_path.glob("tables*")] == ["tables.html"]


@pytest.mark.parametrize(("height", "scale"), [(900, 1), (1100, 0.9), (1250, 0.8), (1300, 1), (2200, 0.9)])
def test_a_table_is_printed_smaller_only_to_save_a_page(height, scale):
    assert scale_to_fit(height, room=1000) == scale


def test_the_rows_are_those_of_the_sheets(tmp_path):
    rows = [TIE | {"id": "light", "Vd": 100}, TIE]
    page = written(tmp_path, rows, max_sheets=1)
    assert (list(by_name(page)), "--max-sheets" in page) == (["tie"], True)
    assert "No section was chosen" in written(tmp_path, rows[:1], sheets="failed")


def test_the_worksheet_has_the_pages_figures_and_keeps_text_as_text(tmp_path):
    ids = ["=1+1", "<b>&", "007", "+A1", "M4", "M5"]
    page = written(tmp_path, [(PILE if i % 2 else TIE) | {"id": name} for i, name in enumerate(ids)], project="=P")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert book.sheetnames == ["Summary", "Results", "Live formulas", "Check tables"]
    sheet = book["Check tables"]
    assert not any(cell.data_type == "f" for row in sheet.iter_rows() for cell in row)
    rows = list(sheet.values)
    heads = [i for i, row in enumerate(rows) if row[0] == "Quantity"]
    assert list(dict.fromkeys(name for i in heads for name in rows[i][4::2] if name)) == ids == list(by_name(page))
    assert {i - 4 for i in heads[1:]} <= {each.id for each in sheet.row_breaks.brk}
    cells = [cell for i in range(5) for row in rows[heads[0] : heads[-1]] if row[3] and (cell := row[5 + 2 * i])]
    figures = [line[5] for _, lines in list(columns(page))[:5] for line in lines if line[3] and line[5] != "0"]
    assert [cell for cell in cells if cell != "—"] == [
        number(text) for text in figures if text != "—" and len(text) < 10
    ]
    assert (sheet.page_setup.orientation, sheet.page_setup.paperSize, sheet.auto_filter.ref) == ("portrait", 9, None)


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_worksheet_alone_is_no_schedule(lang, tmp_path):
    written(tmp_path, [TIE], lang=lang)
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    for sheet in book.worksheets[:-1]:
        book.remove(sheet)
    book.save(tmp_path / "form.xlsx")
    for name in ("form.xlsx", "results.xlsx"):
        with pytest.raises(sendan.SendanError, match="holds Sendan's results"):
            sendan.check(tmp_path / name)


def test_a_users_schedule_may_have_the_same_title(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("せん断照査表\n" + (SAMPLES / "clean.csv").read_text(encoding="utf-8"), encoding="utf-8")
    assert list(sendan.check(path).table["id"]) == ["G1", "G2", "C1"]


def test_formulas_on_one_line():
    assert as_plain_text("<msub><mi>β</mi><mi>a/d</mi></msub> <msub><mi>V</mi><mi>cd</mi></msub>") == "β{a/d} Vcd"
    fraction = "<mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><mrow><mi>c</mi><mo>·</mo><mi>d</mi></mrow></mfrac>"
    assert as_plain_text(f"<math><mroot>{fraction}<mn>4</mn></mroot></math> &amp; so") == "∜((a + b)/(c·d)) & so"
    assert as_plain_text(f"<math>{fraction}<mo>·</mo><mi>z</mi></math>") == "((a + b)/(c·d))·z"


@pytest.mark.parametrize(("lang", "paper"), [("en", "letter"), ("ja", "a4")])
def test_a_long_table_keeps_its_verdicts_on_its_page(chromium, tmp_path, lang, paper):
    rows = [TIE, PILE, TIE | {"id": "tee", "bf": 1200, "hf": 150}]
    page = written(tmp_path, rows, code="jsce-2007+tamura-1995", lang=lang, format="html", paper=paper)
    assert page[: page.index('class="formulas"')].count("<tr") > 70
    first = PdfReader(io.BytesIO(print_page(Path(chromium), [page.encode()]))).pages[0].extract_text()
    assert re.search("(Verdict|判定)OK", "".join(unicodedata.normalize("NFKC", first).split()))


def test_five_sections_print_on_one_page_in_8_pt(chromium, tmp_path):
    from playwright.sync_api import sync_playwright

    written(tmp_path, [TIE | {"id": f"M{i}"} for i in range(10)], lang="ja", format="html")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page()
        tab.goto((tmp_path / "tables.html").as_uri())
        tab.emulate_media(media="print")
        sizes = (
            "[...document.querySelectorAll('.leaf :not(math *)')].map(e => parseFloat(getComputedStyle(e).fontSize))"
        )
        assert min(tab.evaluate(sizes)) >= 8 * 96 / 72 - 0.01
        tab.evaluate("document.querySelector('.leaf:has(.formulas)').remove()")
        assert len(re.findall(rb"/Type /Page\b", tab.pdf(prefer_css_page_size=True))) == 2


def test_the_failure_mode_has_its_line_and_unprinted_steps_have_none(tmp_path):
    code = "jsce-2007+bending+failure-mode"
    page = written(tmp_path, [BEAM | {"a": 1000, "tension_face": "bottom", "Md": 200}], code, format="html")
    (lines,) = by_name(page).values()
    assert (lines["failure_mode"][1], lines["ratio_failure_mode"][0], lines["status"][1]) == ("shear", "", "OK")
    assert not lines.keys() & {name for name, step in load_code(code).steps.items() if step.unprinted}
    assert assert_recomputes(page) > 15


@pytest.mark.slow
@pytest.mark.parametrize("code", pd.read_csv(SECTION_CASES)["code"].unique())
def test_the_worked_cases_of_the_whole_section_recompute(code, tmp_path):
    rows = pd.read_csv(SECTION_CASES).query("code == @code")
    assert assert_recomputes(written(tmp_path, rows, code, format="html")) > 10
