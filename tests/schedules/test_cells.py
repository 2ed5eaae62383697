"""A grid holds what the user sees in each cell."""

import datetime
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from support import slow

from sendan.schedules.formats.appearance.number_formats import NumberFormat
from sendan.schedules.formats.delimited import decode
from sendan.schedules.formats.files import open_source
from sendan.schedules.formats.grid import Shown, Struck, Unreadable


def first_column(path):
    return open_source(path).grids[0].cells[:, 0].tolist()


# Number formats

ACCOUNTING = r'_(* #,##0_);_(* \(#,##0\);_(* "-"??_);_(@_)'
# The code, the stored value, and the text that is seen; None where the value stays as it is.
FORMATS = [
    ('0.0" tf"', 40, "40 tf"),
    ('0.0" tf"', 40.2567, "40.2567 tf"),
    ('0.0" tf"', -40, "-40 tf"),
    ('0.0" tf"', 0, "0 tf"),
    ('#,##0" N"', 1234567, "1234567 N"),
    (r"0\k\N", 300, "300kN"),
    (r"0\ \m\m", 400, "400 mm"),
    ('"D"0', 13, "D13"),
    ('"@"0', 200, "@200"),
    ('0"-D25"', 4, "4-D25"),
    ('0"本"', 4, "4本"),
    ("0本", 4, "4本"),
    ('General" t"', 2.5, "2.5 t"),
    ('0"a;b"', 1, "1a;b"),
    ('0.00E+00" N"', 300000, "300000 N"),
    ('0.0" m"', 1e-7, "0.0000001 m"),
    ('# ?/?" in"', 1.5, "1.5 in"),
    ("[$kN]0", 3, "kN3"),
    ("0%", 0.2, "20%"),
    ("0%", 0.07, "7%"),
    ("0.00%", 0.00285, "0.285%"),
    ("0%", 0, "0%"),
    ('0"%"', 20, "20%"),
    ("000", 7, "007"),
    ("000", 123, None),
    ('"G"00', 1, "G01"),
    ("0-0", 42, "4-2"),
    ("00-00", 425, "04-25"),
    ("0-00", 1225, "12-25"),
    ('0"-D"00', 425, "4-D25"),
    (r"0\.000", 1500, "1.500"),
    ("#,##0,", 300000, "300"),
    ('#,##0," kN"', 300400, "300.4 kN"),
    ('0.0,," MN"', -2500000, "-2.5 MN"),
    ('0" C";0" T"', 400, "400 C"),
    ('0" C";0" T"', -400, "400 T"),
    ('"圧縮"0;"引張"0', -400, "引張400"),
    ('[<0]0" T";0" C"', -400, "400 T"),
    ('0" kN";[Red]0" kN"', -400, "-400 kN"),
    ('0" kN";"▲"0" kN"', -400, "-400 kN"),
    (r'0" kN";\(0" kN"\)', -400, "-400 kN"),
    (r'0" kN";\-0" kN";"-"', -400, "-400 kN"),
    (r'0" kN";\-0" kN";"-"', 0, None),
    ("0%;[Red]0%", -0.2, "-20%"),
    (r"\-0;0", 400, "-400"),
    (r"\-0;0", -400, "400"),
    ('[>=1000]0.0," MN";0" kN"', 2500, "2.5 MN"),
    ('[>=1000]0.0," MN";0" kN"', 250, "250 kN"),
    ('[>=1000]0.0," MN";0" kN"', -250, "-250 kN"),
    ('[=1]"rect";[=2]"circle";General', 2, "circle"),
    ('[=1]"rect";[=2]"circle";General', -3, None),
    ('0;"▲"0', -400, None),
    ('0;"△ "0', -400, None),
    ("0;[Red]0", -400, None),
    (r"0_);\(0\)", -400, None),
    (r"0;0\-", -400, None),
    (r"\+0;\-0;0", 400, None),
    (r'0;\-0;"-"', 0, None),
    ('[=0]"";General', -5, None),
    (";;;", 400, None),
    ("General", 0.1, None),
    ("0.00", 1.1, None),
    (".00", 0.5, None),
    ("#,##0", 1234567.5, None),
    (r"#\ ##0", 1234, None),
    (r"0.0_ ", 2.5, None),
    ("[Blue]0.0", -2.5, None),
    ("0.00E+00", 12345, None),
    ("00.0E+00", 5, None),
    ("# ??/??", 1.5, None),
    ('"¥"#,##0', 400, None),
    (r"#,##0.00\ [$€-407]", -400, None),
    ("@", 400, None),
    *((ACCOUNTING, value, None) for value in (1500, -1500, 0, "G1")),
    ('@" kN"', "300", "300 kN"),
    ('@" kN"', 300, "300 kN"),
    ('"D"@', "13", "D13"),
    ('0;0;0;"D"@', "13", "D13"),
    ('0" kN"', "see drawing", None),
]
# LibreOffice rewrites these as it opens them.
UNQUOTED = [('G/標準"kN"', 300, "300kN"), ("G/標準", 300, None), ("0 kgf", 40, "40 kgf"), ("0.0 mm", 400, "400 mm")]
DATES = ["yyyy/m/d", "m-d", "d", 'm"月"d"日"', "[$-411]ge.m.d", '[$-411]ggge"年"', "[$-411]e", "[$-411]aaa", "m.d;@"]
TIMES = ["h", "[h]", "mm:ss.0", "h:mm AM/PM"]
APRIL_22 = 46134


def formatted(path, cases):
    """A workbook with a value in its format on each row."""
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("S")
        for row, (code, value, *_) in enumerate(cases):
            sheet.write(row, 0, value, xlwt.easyxf(num_format_str=code))
    else:
        book = openpyxl.Workbook()
        for row, (code, value, *_) in enumerate(cases, 1):
            book.active.cell(row, 1, value).number_format = code
    book.save(path)
    return path


def assert_seen(path, cases):
    wrong = []
    for (code, value, text), cell in zip(cases, first_column(path), strict=True):
        wanted = value if text is None else text if isinstance(value, str) else Shown(value, text)
        if (cell.strip() if isinstance(cell, str) else cell) != wanted:
            wrong.append((code, cell, wanted))
    assert wrong == []


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_number_formats(tmp_path, suffix):
    assert_seen(formatted(tmp_path / f"s.{suffix}", FORMATS + UNQUOTED), FORMATS + UNQUOTED)


@pytest.fixture(scope="module", params=["ods", "xls", slow("xlsx"), slow("xlsm")])
def saved_by_libreoffice(request, tmp_path_factory, libreoffice):
    folder = tmp_path_factory.mktemp("saved")
    formats = libreoffice(formatted(folder / "formats.xlsx", FORMATS), request.param, with_fonts(folder / "fonts.xlsx"))
    return {"formats": formats, "fonts": formats.with_stem("fonts")}


def test_number_formats_as_libreoffice_saves_them(saved_by_libreoffice):
    assert_seen(saved_by_libreoffice["formats"], FORMATS)


@given(
    st.lists(st.sampled_from([*'0#?.,%;@"\\_*[]()-/ dE▲', "[<0]", "[>=5]", "[=0]", "General", "[Red]"])).map("".join),
    st.floats(allow_nan=False),
)
def test_no_code_loses_the_stored_number(code, number):
    cell = NumberFormat(code).number(number)
    assert isinstance(cell, datetime.datetime | Unreadable) or getattr(cell, "number", cell) == number


@pytest.mark.parametrize("suffix", ["xlsx", "xls", slow("ods")])
def test_dates_and_times_are_not_numbers(tmp_path, request, suffix):
    cases = [(code, APRIL_22) for code in DATES] + [(code, 0.5) for code in TIMES]
    path = formatted(tmp_path / ("s.xls" if suffix == "xls" else "s.xlsx"), cases)
    cells = first_column(request.getfixturevalue("libreoffice")(path, "ods") if suffix == "ods" else path)
    assert [str(cell)[:10] for cell in cells[: len(DATES)]] == ["2026-04-22"] * len(DATES)
    assert all(str(cell).endswith("12:00:00") for cell in cells[len(DATES) :])


MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def archive(path, members):
    with zipfile.ZipFile(path, "w") as written:
        for name, text in members.items():
            written.writestr(name, text)
    return path


def by_hand(path, rows, xfs="<xf/>", strings="", columns="", prefix=False):
    """An xlsx from its XML. Font 1 is struck, font 2 is raised, and format 164 adds kN."""
    fonts = '<font/><font><strike/></font><font><vertAlign val="superscript"/></font>'
    formats = '<numFmts><numFmt numFmtId="164" formatCode="0&quot; kN&quot;"/></numFmts>'
    parts = {
        "xl/styles.xml": ("styleSheet", f"{formats}<fonts>{fonts}</fonts><cellXfs>{xfs}</cellXfs>"),
        "xl/sharedStrings.xml": ("sst", strings),
        "xl/worksheets/s.xml": ("worksheet", f"{columns}<sheetData>{rows}</sheetData>"),
        "xl/workbook.xml": ("workbook", f'<sheets><sheet xmlns:r="{LINK}" name="S" sheetId="1" r:id="s"/></sheets>'),
    }
    members = {name: f'<{root} xmlns="{MAIN}">{body}</{root}>' for name, (root, body) in parts.items()}
    if prefix:
        for name, xml in members.items():
            members[name] = xml.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns=", "xmlns:x=")
    for name, kind, target in (
        ("_rels/.rels", "officeDocument", "xl/workbook.xml"),
        ("xl/_rels/workbook.xml.rels", "worksheet", "worksheets/s.xml"),
    ):
        members[name] = f'<Relationships><Relationship Id="s" Type="{LINK}/{kind}" Target="{target}"/></Relationships>'
    return archive(path, members)


JAPANESE_AND_THAI_DATES = [*range(27, 37), *range(50, 59), *range(71, 82)]


def test_built_in_dates_in_xlsx(tmp_path):
    """Japanese Excel turns a typed 4-22 into a date in format 56."""
    xfs = "<xf/>" + "".join(f'<xf numFmtId="{number}"/>' for number in JAPANESE_AND_THAI_DATES)
    count = len(JAPANESE_AND_THAI_DATES)
    rows = "".join(f'<row r="{r}"><c r="A{r}" s="{r}"><v>{APRIL_22}</v></c></row>' for r in range(1, count + 1))
    assert [str(cell)[:10] for cell in first_column(by_hand(tmp_path / "s.xlsx", rows, xfs))] == ["2026-04-22"] * count


def test_built_in_dates_in_xls(tmp_path):
    for number in JAPANESE_AND_THAI_DATES:
        book = xlwt.Workbook()
        book._Workbook__styles._num_formats["built in"] = number
        book.add_sheet("S").write(0, 0, APRIL_22, xlwt.easyxf(num_format_str="built in"))
        book.save(tmp_path / "s.xls")
        assert first_column(tmp_path / "s.xls") == [datetime.datetime(2026, 4, 22)]


# Struck and raised text

STRUCK, RAISED, BOLD = {"strike": True}, {"vertAlign": "superscript"}, {"b": True}
# The cell's font, its value or its runs, and what is seen. A run that is a bare string has the cell's font.
FONTS = [
    (STRUCK, "2-D13@200", Struck("", "2-D13@200")),
    (STRUCK, 300, Struck("", "300")),
    ({}, [("3", STRUCK), ("2-D13@200", BOLD)], Struck("2-D13@200", "32-D13@200")),
    ({}, ["D13@", ("150 ", STRUCK), ("200", BOLD)], Struck("D13@200", "D13@150 200")),
    (STRUCK, ["300", (" 420", BOLD)], Struck("420", "300 420")),
    (STRUCK, [("4", BOLD), ("20", {"i": True})], "420"),
    ({}, [("𠮷田", STRUCK), ("G1", BOLD)], Struck("G1", "𠮷田G1")),
    ({}, ["300", ("1", RAISED)], "300¹"),
    ({}, ["As (mm", ("2", RAISED), (")", BOLD)], "As (mm²)"),
    ({}, ["10", ("-3", RAISED)], "10⁻³"),
    ({}, ["V", ("1", {"vertAlign": "subscript"})], "V1"),
    ({}, ["a strike & a ", ("<superscript>", BOLD)], "a strike & a <superscript>"),
    (RAISED, ["1", ("300", BOLD)], "¹300"),
    (RAISED, "12", "12"),
    (BOLD, 300, 300),
]
SEEN_FONTS = [seen for *_, seen in FONTS]


def rich(runs):
    return CellRichText([run if isinstance(run, str) else TextBlock(InlineFont(**run[1]), run[0]) for run in runs])


def with_fonts(path):
    book = openpyxl.Workbook()
    for row, (font, value, _) in enumerate(FONTS, 1):
        book.active.cell(row, 1, rich(value) if isinstance(value, list) else value).font = Font(**font)
    book.save(path)
    return path


def test_fonts(tmp_path):
    assert first_column(with_fonts(tmp_path / "s.xlsx")) == SEEN_FONTS


def test_fonts_as_libreoffice_saves_them(saved_by_libreoffice):
    assert first_column(saved_by_libreoffice["fonts"]) == SEEN_FONTS


def test_fonts_in_xls(tmp_path):
    book = xlwt.Workbook()
    sheet, struck = book.add_sheet("S"), xlwt.easyxf("font: struck_out on", num_format_str='0" tf"')
    sheet.write(0, 0, 40, struck)
    sheet.write_rich_text(1, 0, ["3", ("2-D13", xlwt.easyfont("bold on"))], struck)
    sheet.write_rich_text(2, 0, ["mm", ("2", xlwt.easyfont("escapement superscript"))])
    book.save(tmp_path / "s.xls")
    assert first_column(tmp_path / "s.xls") == [Struck("", "40 tf"), Struck("2-D13", "32-D13"), "mm²"]


@pytest.mark.parametrize("prefix", [False, True])
def test_shared_strings(tmp_path, prefix):
    reading = '<rPh sb="0" eb="1"><t>ハリ</t></rPh>'
    strings = [
        f"<t>梁</t>{reading}",
        f'<r><t>梁</t></r><r><rPr><strike/></rPr><t>1</t></r><r><rPr><strike val="0"/></rPr><t>2</t></r>{reading}',
        "<r><t>300</t></r><r><rPr><b/></rPr><t>420</t></r>",
    ]
    cells = [
        ('t="s"', 0, "梁"),
        ('t="s" s="1"', 0, Struck("", "梁")),
        ('t="s"', 1, Struck("梁2", "梁12")),
        ('s="1" t="s"', 1, Struck("2", "梁12")),
        ('t="s"', 2, "300420"),
        ("s='1' t='s'", 2, Struck("420", "300420")),
        ('t="n"', 1, 1),
        ('s="2"', 1, datetime.date(1900, 1, 1)),
        ('s="1" t="e"', "#REF!", Unreadable("#REF!")),
    ]
    rows = "".join(f'<row r="{r}"><c r="A{r}" {a}><v>{v}</v></c></row>' for r, (a, v, _) in enumerate(cells, 1))
    xfs, items = '<xf/><xf fontId="1"/><xf numFmtId="14"/>', "".join(f"<si>{text}</si>" for text in strings)
    assert first_column(by_hand(tmp_path / "s.xlsx", rows, xfs, items, prefix=prefix)) == [seen for *_, seen in cells]


def test_cells_with_no_address_or_no_style(tmp_path):
    rows = '<row><c s="1"><v>1</v></c><c/><c><v>2</v></c></row>'
    rows += '<row r="3"><c r="B3"><v>3</v></c><c s="1"><v>4</v></c></row>'
    plain, unit = "<xf/>", '<xf numFmtId="164"/>'
    cells = open_source(by_hand(tmp_path / "a.xlsx", rows, plain + unit)).grids[0].cells
    assert cells.tolist() == [[Shown(1, "1 kN"), "", 2], ["", "", ""], ["", 3, Shown(4, "4 kN")]]
    cells = open_source(by_hand(tmp_path / "b.xlsx", rows, unit + plain)).grids[0].cells
    assert cells.tolist() == [[1, "", Shown(2, "2 kN")], ["", "", ""], ["", Shown(3, "3 kN"), 4]]


def test_in_xlsx_a_stored_cell_has_its_own_style_and_not_its_rows_or_columns(tmp_path):
    """Excel writes the style into each cell that has it, and writes none on a cell that was set back to normal."""
    columns = '<cols><col min="1" max="2" style="1"/></cols>'
    rows = (
        '<row r="1" s="1" customFormat="1"><c r="A1"><v>1</v></c><c r="B1" s="1"/></row>'
        '<row r="2"><c r="A2" s="1"><f>1+1</f><v>2</v></c></row>'
    )
    path = by_hand(tmp_path / "s.xlsx", rows, '<xf/><xf fontId="1" numFmtId="164"/>', columns=columns)
    assert open_source(path).grids[0].cells.tolist() == [[1], [Struck("", "2 kN")]]


def test_in_ods_a_cell_takes_its_rows_or_columns_style(tmp_path):
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    five = 'office:value-type="float" office:value="5"'
    content = f"""<office:document-content {spaces} xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0">
      <office:automatic-styles>
        <number:number-style style:name="N1"><number:number/><number:text> tf</number:text></number:number-style>
        <style:style style:name="unit" style:family="table-cell" style:data-style-name="N1"/>
        <style:style style:name="gone" style:family="table-cell" style:parent-style-name="unit">
          <style:text-properties style:text-line-through-style="solid" style:text-line-through-type="double"/>
        </style:style>
      </office:automatic-styles>
      <office:body><office:spreadsheet><table:table table:name="S">
        <table:table-column/><table:table-column table:default-cell-style-name="unit"/>
        <table:table-row><table:table-cell {five} table:number-columns-repeated="2"/></table:table-row>
        <table:table-row table:default-cell-style-name="gone">
          <table:table-cell {five} table:style-name="Default"/><table:table-cell {five}/>
        </table:table-row>
      </table:table></office:spreadsheet></office:body></office:document-content>"""
    cells = open_source(archive(tmp_path / "s.ods", {"content.xml": content})).grids[0].cells
    assert cells.tolist() == [[5, Shown(5, "5 tf")], [5, Struck("", "5 tf")]]


# Encodings


def misread(encoding, cells):
    """The cells that are read wrongly when each is all that a file has beyond ASCII."""
    texts = {cell: f"id,bw (mm),{cell}\r\nB1,600,900\r\n" for cell in cells}
    return [cell for cell, text in texts.items() if decode("s.csv", text.encode(encoding))[0] != text]


@pytest.mark.parametrize("pattern", ["{}", "N{}d", "f{}c", "400{}700", "{}13", "Vd (kN{}m)", "G1{}", "45 {}"])
def test_any_one_symbol_of_cp932(pattern):
    pairs = (bytes([lead, trail]) for lead in (0x81, 0x82, 0x83, 0x84, 0x87) for trail in range(0x40, 0xFD))
    symbols = [text for pair in pairs if len(text := pair.decode("cp932", "replace")) == 1]
    assert len(symbols) > 500
    assert misread("cp932", [pattern.format(symbol) for symbol in symbols]) == []


SINGLE_CELLS = {
    "cp932": "柱|梁|杭|壁|幅|桁|C1柱|G1端|北|1階|大梁G1|幅b|有効高さd|せん断力"
    "|kN･m|ﾊﾘ|RCﾊﾘ|ｽﾗﾌﾞ|ｺﾝｸﾘｰﾄ|ﾌｰﾁﾝｸﾞ1|髙橋|隅角部|躯体|函渠",
    "cp1252": "Légère|Poutre à côté|mm²|N/mm²|N°|45°|Ø12|ø8|2Ø12|400×700|f’c|N’d|f´c|kN·m|Träger|Stütze|Größe|Maß|Étage"
    "|ÉTAGE|Élément|BÉTON|Sección|Nº|Año|Tracción|Armação|Bjælke|Cœur|G1–G2|±5|µ|m³|1\xa0500|“G1”|Höhe|Überzug|l’âme|½"
    "|SEÇÃO|OPÇÕES",
    "cp850": "Stütze|Träger|Brücke|Prüfung|Höhe|Légère",
}


@pytest.mark.parametrize("encoding", SINGLE_CELLS)
def test_one_cell_is_enough(encoding):
    assert misread(encoding, SINGLE_CELLS[encoding].split("|")) == []


@pytest.mark.parametrize(
    ("encoding", "cells"),
    [
        ("euc_jp", ["部材名,幅,有効高さ,せん断力", "軸力", "大梁1,小梁2,柱3"]),
        ("iso2022_jp", ["部材名,幅,有効高さ,せん断力", "柱"]),
        ("gbk", ["构件编号,截面宽度,剪力设计值", "框架梁1,次梁2,柱3"]),
        ("euc_kr", ["부재명,단면 폭,전단력", "큰보1,작은보2,기둥3"]),
        ("big5", ["構件編號,斷面寬度,設計剪力"]),
        ("cp1251", ["Марка,Ширина,Поперечная сила", "Балка 1,Колонна 2", "БАЛКА,КОЛОННА,РИГЕЛЬ"]),
        ("cp1253", ["Δοκός,Πλάτος,Τέμνουσα δύναμη,Υποστύλωμα"]),
    ],
)
def test_other_encodings(encoding, cells):
    assert misread(encoding, cells) == []


@given(st.binary(min_size=1, max_size=30).map(lambda data: bytes(byte | 0x80 for byte in data)))
def test_ascii_headers_open_whatever_the_ids_are_in(name):
    text, _ = decode("s.csv", b"id,bw,d,As,fck,Vd\n" + b"G1,400,640,2570,30,150\n" * 30 + name + b",400,640\n")
    assert text.startswith("id,bw,d,As,fck,Vd\n")
    assert text.endswith(",400,640\n")
