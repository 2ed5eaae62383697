"""The book in Word: it says what the HTML book says, its equations are Word's own, and users' text stays text."""

import base64
import html
import io
import re
import struct
import zipfile
import zlib
from xml.etree import ElementTree

import docx
import pandas as pd
import pypdf
import pytest
from pytest import approx

import sendan
from sendan.reports.pages.book import book_page
from sendan.reports.word import converter
from sendan.reports.word.document import WordFile
from sendan.reports.word.markup import parse
from sendan.reports.word.outlines import outline
from sendan.reports.word.styles import Style

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
A = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
STEEL = {"fck": 30, "fy": 345, "Aw": 253.4, "s": 150, "fwy": 345, "Vd": 150}
BEAM = STEEL | {"bw": 400, "h": 700, "d": 640, "As": 3040.2}
COLUMN = STEEL | {"bw": 600, "h": 800, "dc": 70, "As_total": 7093.8, "bars_b": 4, "bars_h": 5, "a": 3000}
BENDING = [COLUMN | {"id": "C1", "case": "a", "Md": 500, "Nd": 1000}, COLUMN | {"id": "C1", "case": "b", "Md": 2500}]
BEAMS = [BEAM | {"id": "G1"}, BEAM | {"id": "G2", "Vd": 900}, BEAM | {"id": "G3", "bw": None}]
# From ECMA-376, part 1: the order of the children that Sendan writes in each of these elements.
ORDER = {
    f"{W}pPr": "pStyle keepNext pBdr shd tabs spacing jc outlineLvl rPr sectPr",
    f"{W}rPr": "rFonts b i color sz bdr shd vertAlign lang",
    f"{W}pBdr": "top left bottom right",
    f"{W}tblPr": "tblW tblLayout tblCellMar",
    f"{W}tbl": "tblPr tblGrid tr",
    f"{W}tcPr": "tcW gridSpan vMerge tcBorders shd vAlign",
    f"{W}tcBorders": "top left bottom right",
    f"{W}sectPr": "headerReference pgSz pgMar pgNumType",
    f"{M}r": "rPr t",
    f"{M}f": "num den",
    f"{M}rad": "radPr deg e",
    f"{M}d": "dPr e",
    f"{M}sSub": "e sub",
    f"{M}sSup": "e sup",
}


def write(folder, rows, code="jsce-2017", lang="en", format="docx", **options):
    result = sendan.check(pd.DataFrame(rows), code=code, lang=lang)
    before = len(result.warnings)
    result.write(folder, format=format, **options)
    return result.warnings[before:]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(".xml")
        }


def body(path):
    return parts(path)["word/document.xml"]


def words(element):
    return "".join(each.text or "" for each in element.iter() if each.tag in (f"{W}t", f"{M}t"))


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


def convert(markup, css=""):
    """The body that the markup becomes, and the names of what could not be converted."""
    file = WordFile("", "", "a4")
    converting, saved = converter.Converter(file.add_image), io.BytesIO()
    file.save(io.BytesIO(converting.convert(parse(markup), Style.of_page(css, "en"), 600).encode()), saved)
    return body(saved), converting.unknown


def linear(element):
    """An equation of either kind on one line, with its structure spelled out."""
    tag, inner = element.tag.rpartition("}")[2], [linear(child) for child in element if not child.tag.endswith("Pr")]
    if tag == "d":
        left, right = (end.get(f"{M}val") for end in element[0])
        return left + inner[0] + right
    if tag in ("mroot", "msqrt", "rad"):
        degree, base = {"mroot": inner[::-1], "msqrt": ["", "".join(inner)], "rad": inner}[tag]
        return f"root[{degree}][{base}]"
    sign = {"mfrac": "/", "f": "/", "msub": "_", "sSub": "_", "msup": "^", "sSup": "^"}.get(tag)
    return f"({inner[0]}){sign}({inner[1]})" if sign else squeezed(element.text or "") + "".join(inner)


def png(width, height):
    def chunk(kind, contents):
        return struct.pack(">I", len(contents)) + kind + contents + struct.pack(">I", zlib.crc32(kind + contents))

    head = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(bytes((width + 1) * height)))
    return b"\x89PNG\r\n\x1a\n" + head + pixels + chunk(b"IEND", b"")


@pytest.fixture(
    scope="module",
    params=[
        (BEAMS, "jsce-2017", "ja"),
        (BENDING, "railway-2023+bending", "en"),
        pytest.param((BEAMS, "ec2-2004", "en"), marks=pytest.mark.slow),
        pytest.param((BEAMS, "aci-318-19", "en"), marks=pytest.mark.slow),
    ],
    ids=lambda job: job[1],
)
def book(request, tmp_path_factory):
    """The Word file, and the sheets of the HTML book that was written with it."""
    folder = tmp_path_factory.mktemp("word")
    assert write(folder, *request.param, format="docx,html") == []
    page = (folder / "book.html").read_text(encoding="utf-8")
    return folder / "book.docx", re.sub(r"<style>.*?</style>", "", page[page.index("<article") :], flags=re.S)


def test_the_equations_are_those_of_the_html_sheets(book):
    path, sheets = book
    expected = [linear(ElementTree.fromstring(each)) for each in re.findall(r"<math.*?</math>", sheets)]
    assert len(expected) > 50
    assert "".join(map(linear, body(path).iter(f"{M}oMath"))) == "".join(expected)


def test_an_equation_has_the_figures_of_the_calculation(tmp_path):
    write(tmp_path, BEAMS[:1])
    equations = [linear(each) for each in body(tmp_path / "book.docx").iter(f"{M}oMath")]
    # By hand: 30 / 1.3 = 23.08, and the fourth root of 1000 / 640 is 1.118.
    assert {"=30/1.3", "=23.08N/mm²", "=root[4][1000/640]", "=1.118"} <= set(equations)


def test_every_text_of_the_sheets_is_there(book):
    path, sheets = book
    texts = {squeezed(html.unescape(text)) for text in re.split(r"<[^>]*>", re.sub(r"<math.*?</math>", "<>", sheets))}
    written = squeezed(words(body(path)))
    assert len(texts) > 50
    assert [text for text in texts if text not in written] == []


def test_every_drawing_is_a_group_of_shapes(book):
    path, sheets = book
    assert len(list(body(path).iter(f"{A}graphicData"))) == sheets.count("<svg") > 0
    assert len(list(body(path).iter(f"{A}custGeom"))) == len(re.findall(r'<path[^>]* d="[^"]', sheets))


def test_the_xml_is_in_the_order_of_the_schema(book):
    for root in parts(book[0]).values():
        for element in root.iter():
            if element.tag in ORDER:
                places = [ORDER[element.tag].split().index(child.tag.rpartition("}")[2]) for child in element]
                assert places == sorted(places), element.tag
    root = body(book[0])
    assert all(cell[-1].tag == f"{W}p" for cell in root.iter(f"{W}tc"))
    for table in root.iter(f"{W}tbl"):
        for row in table.findall(f"{W}tr"):
            spans = [cell.find(f"{W}tcPr/{W}gridSpan") for cell in row.findall(f"{W}tc")]
            assert sum(1 if span is None else int(span.get(f"{W}val")) for span in spans) == len(table[1])


def test_the_contents_give_the_pages_with_no_field_to_update(tmp_path):
    write(tmp_path, BEAMS, paper="letter", project="Viaduct")
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["book.docx"]
    root, sections = body(tmp_path / "book.docx"), docx.Document(tmp_path / "book.docx").sections
    rows = [row for row in root.iter(f"{W}tr") if row.find(f".//{W}hyperlink") is not None]
    assert [(words(row[1]), words(row[-1])) for row in rows] == [("G1", "1-1"), ("G2", "2-1"), ("G3", "3-1")]
    links = [link.get(f"{W}anchor") for link in root.iter(f"{W}hyperlink")]
    assert links == [mark.get(f"{W}name") for mark in root.iter(f"{W}bookmarkStart")]
    assert sections[2].header.paragraphs[0].text == "Viaduct\tG2\u20032-"
    assert {(section.page_width.inches, section.page_height.inches) for section in sections} == {(8.5, 11)}


def test_the_title_block_is_on_the_cover_and_on_each_sheet(tmp_path):
    (tmp_path / "logo.png").write_bytes(png(40, 10))
    title = {"project": "Viaduct", "company": "Acme", "job_number": "J-12", "revision": "R7"}
    title |= {"prepared_by": "Sato", "checked_by": "Jones", "approved_by": "Okafor"}
    assert write(tmp_path, BEAMS[:1], logo=tmp_path / "logo.png", **title) == []
    root = body(tmp_path / "book.docx")
    assert [words(root).count(text) for text in title.values()] == [2] * 7
    first, second = (picture.attrib.popitem()[1] for picture in root.iter(f"{A}blip"))
    assert first == second and docx.Document(tmp_path / "book.docx").part.related_parts[first].blob == png(40, 10)


def test_users_text_stays_text(tmp_path):
    name = '</w:t><w:fldSimple w:instr="DATE"/> & {PAGE} <b>\x13x\x15'
    assert write(tmp_path, [BEAM | {"id": name, "case": name}], project=name, prepared_by=name + "\ud800") == []
    written = parts(tmp_path / "book.docx")
    assert '</w:t><w:fldSimple w:instr="DATE"/> & {PAGE} <b>\ufffdx\ufffd' in words(written["word/document.xml"])
    fields = [field.get(f"{W}instr") for root in written.values() for field in root.iter(f"{W}fldSimple")]
    assert fields == ["PAGE", "PAGE"]


def test_a_long_book_has_the_volumes_of_the_html_book(tmp_path, monkeypatch):
    monkeypatch.setattr(book_page, "MOST_BYTES", 1)
    assert write(tmp_path, BEAMS[:2]) == []
    assert sorted(path.name for path in tmp_path.glob("[!.]*")) == ["book-01.docx", "book-02.docx", "book.docx"]
    front, second = body(tmp_path / "book.docx"), body(tmp_path / "book-02.docx")
    assert "book-02.docx" in words(front) and "2-1" in words(front) and not list(front.iter(f"{M}oMath"))
    assert "2. G2" in words(second) and "G1" not in words(second)


def test_unknown_markup_keeps_its_text_and_is_named():
    root, unknown = convert(
        "<p><ruby>one</ruby><math><menclose><mn>2</mn></menclose></math></p>"
        '<svg viewBox="0 0 9 9"><use/><path d="M0 0S1 1 2 2"/><rect transform="scale(2)"/></svg>'
        '<img src="a.gif" alt="3">'
    )
    assert words(root) == "one23"
    assert unknown == {"ruby", "menclose", "use", "path MS", "rect transform", "a.gif"}


def test_unknown_markup_is_a_warning_and_the_html_book_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(converter, "_KNOWN", converter._KNOWN - {"small"})
    (warning,) = write(tmp_path, BEAMS[:1])
    assert "small" in warning and (tmp_path / "book.html").exists()


def test_only_the_rules_for_paper_apply():
    css = """.a { display: none; } @media print { .a { display: inline; } p > .b { display: none; } }
    @media screen { .c { display: none; } } .c:has(.x) { display: none; }
    [data-n]::before { content: "[" attr(data-n) "]"; }"""
    root, _ = convert('<p><i class="a">a</i><i class="b">b</i><i class="c">c</i><i data-n="7"></i></p>', css)
    assert words(root) == "ac[7]"


def test_an_equation_too_wide_for_its_column_is_divided():
    terms = "<mo>+</mo>".join(f"<mn>{1000 + i}</mn>" for i in range(30))
    root, _ = convert(f"<math><mfrac><mrow>{terms}</mrow><mn>7</mn></mfrac></math>")
    lines = [linear(each) for each in root.iter(f"{M}oMath")]
    assert "".join(lines) == f"({'+'.join(str(1000 + i) for i in range(30))})/(7)"
    assert max(map(len, lines)) < 60


def test_an_image_keeps_its_proportions():
    address = "data:image/png;base64," + base64.b64encode(png(40, 10)).decode()
    root, unknown = convert('<p class="logo"></p>', f'.logo {{ height: 20px; background-image: url("{address}"); }}')
    assert (next(root.iter(f"{A}ext")).attrib, unknown) == ({"cx": str(80 * 9525), "cy": str(20 * 9525)}, set())


def test_an_arc_follows_its_circle():
    # With y downwards, a sweep of 0 from the left of a circle passes under its centre.
    ends = [points[-1] for _, points in outline("M10 10m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0")]
    assert ends == approx([10 + 10j, 3 + 10j, 10 + 17j, 17 + 10j, 10 + 3j, 3 + 10j])


def test_libreoffice_shows_the_equations_the_drawings_and_the_pages(tmp_path, libreoffice):
    write(tmp_path, BEAMS[:2])
    pages = [
        squeezed(page.extract_text()) for page in pypdf.PdfReader(libreoffice(tmp_path / "book.docx", "pdf")).pages
    ]
    assert "¿" not in "".join(pages)  # its sign for a fault in an equation
    first = next(page for page in pages if "2.G2" in page)
    assert "2-1" in first and "bw=400" in first
    assert "23.08" in "".join(pages)
