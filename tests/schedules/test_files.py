"""Kinds of file, and files that cannot be read."""

import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.utils import get_column_letter
from support import SAMPLES, assert_same_as_clean, clean_rows, slow, workbook

import sendan
from sendan import SendanError

HEADER, *ROWS = clean_rows()


@pytest.mark.parametrize("name", ["japanese_two_row_header.xlsx", "kgf_cp932.csv", "semicolons_decimal_commas.csv"])
def test_samples(name):
    assert_same_as_clean(sendan.check(SAMPLES / name))


def assert_only_g1_is_checked(path, unsaved="=-2*200"):
    table = sendan.check(path).table.set_index("id")
    assert table["status"].to_dict() == {name: "OK" if name == "G1" else "NOT CHECKED" for name in table.index}
    wanted = {
        "blank-shear": ("K3", "Enter a value"),
        "error-axial": ("L4", "#REF!"),
        "unsaved-formula": ("L5", unsaved),
        "metres-as-mm": ("D6", "0.64"),
        "deeper-than-high": ("D7", "750"),
        "kgf-as-MPa": ("H8", "300"),
        "text": ("E9", "see drawing"),
        "no-spacing": ("G10", "spacing"),
        "wrong-dimension": ("B11", "400 kN"),
    }
    for name, (cell, word) in wanted.items():
        assert f"{path.name}, sheet Members, cell {cell}: " in table.loc[name, "message"]
        assert word in table.loc[name, "message"]


def test_mistakes():
    assert_only_g1_is_checked(SAMPLES / "mistakes.xlsx")


@pytest.mark.sweep(8)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932", "cp1252"])
@pytest.mark.parametrize(("delimiter", "decimal"), [(",", "."), (";", ","), ("\t", "."), ("\t", ",")])
def test_delimited_text(tmp_path, encoding, delimiter, decimal):
    ids = ["大梁1", "G2", "柱"] if encoding == "cp932" else ["Träger", "Étage", "C1"]
    table = pd.DataFrame(ROWS, columns=HEADER).assign(id=ids)
    table.to_csv(tmp_path / "s.txt", sep=delimiter, decimal=decimal, encoding=encoding, index=False)
    assert_same_as_clean(sendan.check(tmp_path / "s.txt"), ids)


def test_a_number_that_the_file_does_not_settle(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("id;bw;d;As;fck;Vd\nG1;400;640;2570;30;1.150\n", encoding="utf-8")
    assert "--decimal" in sendan.check(path).table["message"][0]
    assert [sendan.check(path, decimal=mark).table["status"][0] for mark in ("point", "comma")] == ["OK", "NG"]


@pytest.mark.parametrize("line", ["G1,400,640,2570,30,1,150,0\n", "G1,400,640,2570,30,1"])
def test_a_line_whose_cells_have_shifted_or_been_cut(tmp_path, line):
    (tmp_path / "s.csv").write_text("id,bw,d,As,fck,Vd,Nd\n" + line, encoding="utf-8")
    assert list(sendan.check(tmp_path / "s.csv").table["status"]) == ["NOT CHECKED"]


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Members")
    for r, row in enumerate([HEADER, *ROWS, ROWS[0][:-1]]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.row(4).set_cell_error(11, "#DIV/0!")
    book.save(tmp_path / "s.xls")
    table = sendan.check(tmp_path / "s.xls").table
    assert list(table["status"]) == ["OK", "NG", "OK", "NOT CHECKED"]
    assert "cell L5: Nd = “#DIV/0!”" in table["message"][3]


@pytest.mark.parametrize("suffix", ["ods", slow("xls"), slow("xlsx"), slow("xlsm")])
def test_as_libreoffice_saves_them(tmp_path, libreoffice, suffix):
    book = openpyxl.load_workbook(SAMPLES / "japanese_two_row_header.xlsx")
    book.worksheets[1]["L6"], book.worksheets[1]["L7"] = "=-2*200", '=IF(1>2,5,"")'
    book.save(tmp_path / "good.xlsx")
    book.worksheets[1]["L6"] = "=1/0"
    book.save(tmp_path / "bad.xlsx")
    good = libreoffice(tmp_path / "good.xlsx", suffix, tmp_path / "bad.xlsx")
    assert_same_as_clean(sendan.check(good))
    assert "cell L6: Nd = “#DIV/0!”" in sendan.check(good.with_stem("bad")).table["message"][0]


def edited(source, target, change, member="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return target


def test_a_formula_that_a_program_saved_as_zero_is_not_zero(tmp_path):
    path = edited(SAMPLES / "mistakes.xlsx", tmp_path / "s.xlsx", lambda xml: xml.replace(b"<v />", b"<v>0</v>"))
    assert_only_g1_is_checked(path)


def test_tags_with_a_namespace_prefix(tmp_path):
    def prefixed(xml):
        return (
            xml.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"<x:?", b"<?").replace(b"xmlns=", b"xmlns:x=")
        )

    assert_only_g1_is_checked(edited(SAMPLES / "mistakes.xlsx", tmp_path / "s.xlsx", prefixed))


@pytest.mark.slow
def test_a_sheet_formatted_down_to_the_last_row(tmp_path):
    empty = "".join(f'<row r="{r}"><c r="A{r}" s="0"/></row>' for r in range(5, 1_048_577)).encode()
    plain = workbook(tmp_path / "plain.xlsx", Members=[HEADER, *ROWS])
    assert_same_as_clean(
        sendan.check(
            edited(plain, tmp_path / "s.xlsx", lambda xml: xml.replace(b"</sheetData>", empty + b"</sheetData>"))
        )
    )


def test_limits(tmp_path):
    plain = workbook(tmp_path / "plain.xlsx", Members=[HEADER, *ROWS])
    with pytest.raises(SendanError, match="16,384 columns"):
        sendan.check(edited(plain, tmp_path / "far.xlsx", beyond_the_limits))
    with pytest.raises(SendanError, match="too large"):
        sendan.check(edited(plain, tmp_path / "big.xlsx", lambda xml: xml + b" " * 110_000_000))
    (tmp_path / "long.csv").write_bytes(b"id,Vd\n" + b"1\n" * 2_000_001)
    with pytest.raises(SendanError, match="2,000,000 rows"):
        sendan.check(tmp_path / "long.csv")


@pytest.mark.parametrize(
    ("name", "content", "word"),
    [
        ("s.xlsx", (SAMPLES / "mistakes.xlsx").read_bytes()[:3000], "cut short"),
        ("s.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("s.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        ("s.xlsx", b"%PDF-1.7 text", "not a kind"),
        ("s.csv", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a kind"),
        ("s.csv", b"", "empty"),
        ("s.csv", b"apples,pears\n1,2\n", "no table"),
        ("s.csv", b"id,bw,d,Vd\n", "no table"),
        ("s.csv", b'id,bw,d,Vd\n"G1,400,640,10\nG2,400,640,9000\n', "quotation"),
        ("~$s.xlsx", b"\x05owner", "lock file"),
        ("s.csv", None, "no such file"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_file_that_cannot_be_read_gets_one_line(cli, tmp_path, name, content, word):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    status, printed = cli("check", name)
    assert (status, printed.count("\n")) == (2, 1)
    assert name in printed
    assert word in printed
    assert not (tmp_path / "sendan-results").exists()


def test_a_locked_file(monkeypatch):
    def refuse(path):
        raise PermissionError(13, "in use")

    monkeypatch.setattr("pathlib.Path.read_bytes", refuse)
    with pytest.raises(SendanError, match="locked"):
        sendan.check(SAMPLES / "clean.csv")


def test_dataframes_of_every_kind():
    table = pd.DataFrame(ROWS, columns=HEADER)
    before = table.copy()
    for frame in (
        table,
        table.set_index("id"),
        table.convert_dtypes(),
        table.astype(str),
        table.astype({"id": "category"}),
    ):
        assert_same_as_clean(sendan.check(frame))
    assert_same_as_clean(
        sendan.check(pd.read_excel(SAMPLES / "japanese_two_row_header.xlsx", sheet_name=1, engine="openpyxl"))
    )
    pd.testing.assert_frame_equal(table, before)


def with_backslashes(source, target):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            member = zipfile.ZipInfo()
            member.filename = name.replace("/", "\\")  # the constructor would undo this on Windows
            new.writestr(member, old.read(name).replace(b"worksheets/sheet", b"worksheets\\sheet"))
    return target


def test_an_xlsx_with_backslashes_in_its_names(tmp_path):
    assert_only_g1_is_checked(with_backslashes(SAMPLES / "mistakes.xlsx", tmp_path / "s.xlsx"))


def test_an_ods_with_backslashes_in_its_names(tmp_path, libreoffice):
    saved = libreoffice(workbook(tmp_path / "plain.xlsx", Members=[HEADER, *ROWS]), "ods")
    assert_same_as_clean(sendan.check(with_backslashes(saved, tmp_path / "s.ods")))


@pytest.mark.sweep(5)
@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        ("cp1252", ["Poutre légère", "Façade", "Chevêtre"]),
        ("cp1252", ["Primært", "Søjle", "Bjælke"]),
        ("utf-16-be", ["大梁1", "小梁2", "柱3"]),
        ("euc_jp", ["大梁1", "小梁2", "柱3"]),
        ("iso2022_jp", ["大梁1", "小梁2", "柱3"]),
        ("gbk", ["框架梁1", "次梁2", "柱3"]),
        ("cp949", ["큰보1", "작은보2", "기둥3"]),
        ("cp1250", ["Podciąg", "Słup", "Ściana"]),
        ("cp1250", ["Průvlak", "Překlad", "Stěna"]),
        ("cp1250", ["Grindă", "Stâlp", "Fundaţie"]),
        ("cp1254", ["Kiriş", "Döşeme", "Bağ kirişi"]),
        ("cp1251", ["Балка", "Ригель", "Колонна"]),
        ("cp866", ["Балка", "Ригель", "Колонна"]),
        ("cp874", ["คาน", "เสา", "ฐานราก"]),
    ],
)
def test_ids_in_other_encodings(tmp_path, encoding, ids):
    pd.DataFrame(ROWS, columns=HEADER).assign(id=ids).to_csv(tmp_path / "s.csv", encoding=encoding, index=False)
    assert_same_as_clean(sendan.check(tmp_path / "s.csv"), ids)


def test_a_refusal_names_the_encoding(tmp_path):
    (tmp_path / "s.csv").write_text("Sija,Plotis,Aukštis,Skersinė jėga\nS1,400,700,300\n", "cp775")
    with pytest.raises(SendanError, match="If that is not its encoding"):
        sendan.check(tmp_path / "s.csv")


@pytest.mark.parametrize("fault", ["too large", "too large in ods", "damaged"])
def test_a_sheet_that_cannot_be_read_stops_only_a_run_that_wants_it(tmp_path, fault):
    path = workbook(tmp_path / "plain.xlsx", Scratch=[[1]], Members=[HEADER, *ROWS])
    if fault == "too large in ods":
        path = ods_beyond_the_limits(tmp_path / "s.ods")
    else:
        path = edited(path, tmp_path / "s.xlsx", beyond_the_limits if fault == "too large" else lambda xml: xml[:-60])
    result = sendan.check(path, sheet=["Members"])
    assert_same_as_clean(result)
    assert any("sheet Scratch" in warning for warning in result.warnings)
    for sheets in ([], ["Scratch"], ["Members", "Scratch"]):
        with pytest.raises(SendanError, match="sheet Scratch"):
            sendan.check(path, sheet=sheets)


def test_a_sheet_that_cannot_be_read_may_hold_forces(tmp_path):
    sections = [["id", "bw", "d", "As", "fck"], ["G1", 400, 640, 2570, 30]]
    loads = {name: [["id", "Vd"], ["G1", shear]] for name, shear in (("Quake", 900), ("Dead", 50))}
    path = edited(workbook(tmp_path / "plain.xlsx", **loads, Members=sections), tmp_path / "s.xlsx", beyond_the_limits)
    with pytest.raises(SendanError, match="may hold forces"):
        sendan.check(path, sheet=["Members"])
    assert list(sendan.check(path, sheet=["Members", "Dead"]).table["status"]) == ["OK"]


def beyond_the_limits(xml):
    """A diagonal of values, too large for a grid even without its gaps."""
    rows = "".join(
        f'<row r="{9 * i}"><c r="{get_column_letter(9 * i)}{9 * i}"><v>1</v></c></row>' for i in range(9, 1000)
    )
    return xml.replace(b"</sheetData>", rows.encode() + b"</sheetData>")


def ods_beyond_the_limits(path):
    def row(cells, before=""):
        texts = "".join(f"<t:table-cell><x:p>{cell}</x:p></t:table-cell>" for cell in cells)
        return f"<t:table-row>{before}{texts}</t:table-row>"

    far = '<t:table-row t:number-rows-repeated="2000000"/>' + row(
        [1], '<t:table-cell t:number-columns-repeated="999"/>'
    )
    members = "".join(row("" if pd.isna(cell) else cell for cell in cells) for cells in [HEADER, *ROWS])
    space = "urn:oasis:names:tc:opendocument:xmlns"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<book xmlns:t="{space}:table:1.0" xmlns:x="{space}:text:1.0">'
            f'<t:table t:name="Scratch">{far}</t:table><t:table t:name="Members">{members}</t:table></book>',
        )
    return path
