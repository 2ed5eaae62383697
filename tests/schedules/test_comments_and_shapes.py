"""What a workbook holds besides its cells' values."""

import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.comments import Comment
from openpyxl.styles import Color, PatternFill
from support import slow

from sendan.schedules.formats.files import open_source
from sendan.schedules.formats.gathered_grid import GatheredGrid
from sendan.schedules.formats.grid import Extra
from sendan.schedules.formats.page_headers import page_headers, parts_of

YELLOW = PatternFill("solid", fgColor="FFFF00")
SHEET, LINKS, DRAWING = "xl/worksheets/sheet1.xml", "xl/worksheets/_rels/sheet1.xml.rels", "xl/drawings/drawing1.xml"
OFFICE = "http://schemas.openxmlformats.org"
RELATION = f"{OFFICE}/officeDocument/2006/relationships"
PNG = bytes.fromhex(
    "89504e470d0a1a0a0000000d4948445200000001000000010802000000907753de"
    "0000000c49444154789c63f8cfc0000003010100c9fe92ef0000000049454e44ae426082"
)
FRAME = '<spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="500000" cy="150000"/></a:xfrm><a:prstGeom prst="rect"/></spPr>'


def anchored(row, column, shape):
    def corner(tag, step):
        cell = f"<col>{column + step}</col><colOff>9000</colOff><row>{row + step}</row><rowOff>9000</rowOff>"
        return f"<{tag}>{cell}</{tag}>"

    return f"<twoCellAnchor>{corner('from', 0)}{corner('to', 2)}{shape}<clientData/></twoCellAnchor>"


def box(*lines):
    text = "".join(f"<a:p><a:r><a:t>{line}</a:t></a:r></a:p>" for line in lines)
    about = '<nvSpPr><cNvPr id="2" name="Box"/><cNvSpPr txBox="1"/></nvSpPr>'
    return f"<sp>{about}{FRAME}<txBody><a:bodyPr/>{text}</txBody></sp>"


def drawing(*anchors):
    spaces = f'xmlns:a="{OFFICE}/drawingml/2006/main" xmlns:r="{RELATION}"'
    return f'<wsDr xmlns="{OFFICE}/drawingml/2006/spreadsheetDrawing" {spaces}>{"".join(anchors)}</wsDr>'


def link(kind, target):
    return f'<Relationship Id="{kind}" Type="{RELATION}/{kind}" Target="{target}"/></Relationships>'


def change(path, members):
    """Each member is given its content, or a pair of texts of which the second replaces the first."""
    with zipfile.ZipFile(path) as archive:
        content = {name: archive.read(name) for name in archive.namelist()}
    for name, new in members.items():
        if isinstance(new, tuple):
            assert new[0].encode() in content[name]
        content[name] = content[name].replace(*map(str.encode, new)) if isinstance(new, tuple) else new
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return path


def grid_of(path):
    return open_source(path).grids[0]


def fills_of(grid):
    return {name: list(zip(*(part.tolist() for part in cells), strict=True)) for name, cells in grid.fills.items()}


def saved(book, tmp_path):
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


@pytest.fixture
def everything(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (["id", "b", "h"], ["B1", 300, 500], ["B2", None, "=C2"]):
        sheet.append(row)
    sheet["B2"].comment, sheet["H20"].comment = Comment("Was 250", "A"), Comment("Outside", "A")
    sheet["A1"].fill = sheet["C2"].fill = sheet["B3"].fill = sheet["F9"].fill = YELLOW
    sheet["A2"].fill, sheet["A3"].fill = (PatternFill("solid", fgColor=rgb) for rgb in ("FFFFFF", "FF0000"))
    sheet.oddHeader.left.text, sheet.oddHeader.right.text = "&BForces in kN && m", "Page &P of &N"
    sheet.oddFooter.center.text = "&A - &P ページ"
    book.create_sheet("Plain")["A1"] = 1
    book.calculation.calcMode = "manual"
    about = '<nvPicPr><cNvPr id="3" name="Picture 1" descr="Section A"/><cNvPicPr/></nvPicPr>'
    picture = f'<pic>{about}<blipFill><a:blip r:embed="image"/></blipFill>{FRAME}</pic>'
    members = {
        DRAWING: drawing(anchored(1, 2, box("大梁 only", "See S-2")), anchored(2, 0, picture), anchored(0, 0, box())),
        "xl/drawings/_rels/drawing1.xml.rels": f'<Relationships xmlns="{OFFICE}/package/2006/relationships">'
        + link("image", "../media/1.png"),
        "xl/media/1.png": PNG,
        LINKS: ("</Relationships>", link("drawing", "../drawings/drawing1.xml")),
        SHEET: ("<legacyDrawing", f'<drawing xmlns:r="{RELATION}" r:id="drawing"/><legacyDrawing'),
    }
    return change(saved(book, tmp_path), members)


@pytest.mark.parametrize("kind", ["xlsx", slow("ods"), slow("xls")])
def test_everything_is_listed(everything, kind, libreoffice):
    grid, plain = open_source(everything if kind == "xlsx" else libreoffice(everything, kind)).grids
    assert sorted(extra for extra in grid.extras if extra.kind != "manual calculation") == [
        ("comment", "Outside", None),
        ("comment", "Was 250", (1, 1)),
        ("page header", "Forces in kN & m", None),
        ("picture", "Picture 1" if kind == "xls" else "Section A", (2, 0)),  # LibreOffice saves only the name
        ("text box", "大梁 only\nSee S-2", (1, 2)),
    ]
    assert grid.comments == ["Was 250", "Outside"]
    assert fills_of(grid) == {"#FFFF00": [(0, 0), (1, 2)], "#FF0000": [(2, 0)]}
    assert (plain.extras, plain.fills) == ([], {})


def test_manual_calculation_in_xlsx(everything):
    assert grid_of(everything).extras.count(Extra("manual calculation", "")) == 1
    change(everything, {"xl/workbook.xml": ('"manual"', '"auto"')})
    assert Extra("manual calculation", "") not in grid_of(everything).extras


@pytest.mark.parametrize(("automatic", "expected"), [("false", [("manual calculation", "", None)]), ("true", [])])
def test_manual_calculation_and_undisplayed_headers_in_ods(tmp_path, automatic, expected):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("table", "text", "style"))
    cell = '<table:table-cell table:formula="=1"><text:p>1</text:p></table:table-cell>'
    page = '<style:header style:display="false"><text:p>Old</text:p></style:header>'
    page += "<style:header-left><text:p>Left</text:p></style:header-left>"
    with zipfile.ZipFile(tmp_path / "s.ods", "w") as archive:
        archive.writestr(
            "content.xml", f"<table:table {spaces}><table:table-row>{cell}</table:table-row></table:table>"
        )
        archive.writestr(
            "styles.xml", f'<a {spaces}><b><style:master-page style:name="Default">{page}</style:master-page></b></a>'
        )
        archive.writestr("settings.xml", f'<item name="AutoCalculate" type="boolean">{automatic}</item>')
    assert grid_of(tmp_path / "s.ods").extras == expected


@pytest.mark.parametrize(("mode", "expected"), [(0, [("manual calculation", "", None)]), (1, [])])
def test_manual_calculation_in_xls(tmp_path, mode, expected):
    book = xlwt.Workbook()
    for name, value in (("Formula", xlwt.Formula("1+1")), ("Plain", 2)):
        sheet = book.add_sheet(name)
        sheet.calc_mode = mode
        sheet.write(0, 0, value)
    book.save(tmp_path / "s.xls")
    assert [grid.extras for grid in open_source(tmp_path / "s.xls").grids] == [expected, []]


def test_a_thread_is_listed_once(everything):
    thread = "".join(f'<threadedComment ref="B2"><text>{text}</text></threadedComment>' for text in ("Why?", "Fire"))
    members = {
        "xl/thread.xml": f"<a>{thread}</a>",
        LINKS: ("</Relationships>", link("threadedComment", "../thread.xml")),
    }
    assert grid_of(change(everything, members)).extras[:2] == [
        ("comment", "Outside", None),
        ("comment", "Why?\nFire", (1, 1)),
    ]


def test_a_shape_saved_in_two_ways_is_listed_once(everything):
    both = f"<AlternateContent><Choice>{box('New')}</Choice><Fallback>{box('Old')}</Fallback></AlternateContent>"
    grid = grid_of(change(everything, {DRAWING: drawing(anchored(0, 1, f"<grpSp>{both}</grpSp>"))}))
    assert [extra for extra in grid.extras if extra.kind == "text box"] == [("text box", "New", (0, 1))]


@pytest.mark.parametrize(
    ("member", "lost"),
    [
        (DRAWING, {"text box", "picture"}),
        ("xl/comments/comment1.xml", {"comment"}),
        (LINKS, {"text box", "picture", "comment"}),
    ],
)
def test_a_damaged_part_loses_only_itself(everything, member, lost):
    whole = grid_of(everything)
    grid = grid_of(change(everything, {member: "<broken"}))
    assert grid.cells.tolist() == whole.cells.tolist()
    assert grid.extras == [extra for extra in whole.extras if extra.kind not in lost]


@pytest.mark.parametrize(
    ("coded", "expected"),
    [
        ('&L&"Arial,Bold"&12&KFF0000Draft&R&K01+000Rev 2', ["Draft Rev 2"]),
        ("R&&D", ["R&D"]),
        ("&C- &P+1 / &N -&R&D &T&L&Z&F", []),
        ("第 &P 页，共 &N 页", []),
    ],
)
def test_header_codes(coded, expected):
    assert [extra.text for extra in page_headers([parts_of(coded)] * 2)] == expected


def test_theme_and_indexed_colours(tmp_path):
    book = openpyxl.Workbook()
    colours = [Color(theme=4), Color(theme=0), Color(theme=0, tint=-0.15), Color(indexed=13), Color(indexed=9)]
    for column, colour in enumerate(colours, 1):
        book.active.cell(1, column, 1).fill = PatternFill("solid", fgColor=colour)
    path = saved(book, tmp_path)
    assert fills_of(grid_of(path)) == {"#4F81BD": [(0, 0)], "#D9D9D9": [(0, 2)], "#FFFF00": [(0, 3)]}
    assert list(grid_of(change(path, {"xl/theme/theme1.xml": "<"})).fills) == ["theme 4", "theme 0 -15%", "#FFFF00"]


def test_many_colours(tmp_path):
    book = openpyxl.Workbook()
    for row in range(60):
        book.active.cell(row + 1, 1, 1).fill = PatternFill("solid", fgColor=f"{row:06X}")
    book.active.cell(61, 1, 1).number_format = "0.0"
    assert fills_of(grid_of(saved(book, tmp_path))) == {f"#{row:06X}": [(row, 0)] for row in range(60)}


@pytest.mark.parametrize("written", [('<c r="C2" s="1"', '<c s="1"'), ('<c r="C2" s="1"', "<c s='1' r='C2'")])
def test_fills_however_a_cell_is_written(everything, written):
    assert fills_of(grid_of(change(everything, {SHEET: written})))["#FFFF00"] == [(0, 0), (1, 2)]


def test_places_where_gaps_are_closed_and_the_grid_is_turned(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet["A1"], sheet["C60000"] = 1, 2
    sheet["C60000"].fill = sheet["A300"].fill = YELLOW
    sheet["A300"].comment, sheet["C60000"].comment = Comment("Gap", "A"), Comment("Far", "A")
    grid = grid_of(saved(book, tmp_path))
    assert ([extra.at for extra in grid.extras], fills_of(grid)) == ([None, (9, 2)], {"#FFFF00": [(9, 2)]})
    turned = grid.turned()
    assert ([extra.at for extra in turned.extras], fills_of(turned)) == ([None, (2, 9)], {"#FFFF00": [(2, 9)]})
    assert GatheredGrid(grid, [[(1, 0, 0)]]).comments == ["Gap", "Far"]
