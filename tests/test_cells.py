"""A grid holds what the user sees in each cell."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sendan.schedules.formats.delimited import decode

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
