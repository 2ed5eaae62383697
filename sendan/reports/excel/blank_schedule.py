"""A schedule to fill in. The demo's workbook is the same one, with more rows."""

import csv
import zipfile
from importlib.resources import files
from pathlib import Path
from typing import BinaryIO

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from sendan.fields import SHAPES, member_fields
from sendan.language import say
from sendan.reports.excel.splicing import Book, head, put, set_widths
from sendan.rules.composing.library import bundled_names, is_amendment
from sendan.units.registry import pretty

_TEXT = ("id", "case", "kind", "shape", "code")
_TEMPLATE_ONLY = ("Md2", "Aw2", "Mu", "alpha", "Ped", "alpha_p", "code")
_EXAMPLES = ("G1", "T1", "P1", "G7", "C6", "W1")
_FIRST_ROW, _LAST_ROW = 4, 5000
_STEELS = ("SD295", "SD345", "SD390", "SD490", "SR235")


def _demo_rows() -> list[dict[str, str]]:
    with (files("sendan.datasets") / "demo.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def _label(name: str) -> str:
    field = member_fields().get(name)
    return str(field.label) if field else say(f"pages.{name.replace('id', 'member')}")


def _unit(name: str) -> str:
    return "" if name in _TEXT else pretty(member_fields()[name].unit.text) or "-"


def _choices(name: str) -> list[str]:
    if name == "code":
        bases = [pack for pack in bundled_names() if not is_amendment(pack)]
        return [*bases, "jsce-2007+tamura-1995", "jsce-2007+deep-beam", "jsce-2007+qiu-1999"]
    if (field := member_fields().get(name)) and field.choices:
        return [spellings[0] for spellings in field.choices]
    stirrups = [f"2-D{size}@{s}" for size in (10, 13, 16, 19) for s in (100, 150, 200, 250)]
    lists = {"shape": list(SHAPES), "fy": list(_STEELS), "fwy": list(_STEELS), "Aw": stirrups}
    return lists.get(name, ["21", "24", "27", "30", "36", "40", "50"] if name == "fck" else [])


def _fill(sheet: Worksheet, names: list[str], rows: list[dict[str, str]]) -> None:
    head(sheet, 1, [_label(name) for name in names], "E8EDF4", "1F3A5F")
    head(sheet, 2, names)
    head(sheet, 3, [_unit(name) for name in names], "E8EDF4", "555555")
    sheet.row_dimensions[1].height = 76
    sheet.freeze_panes = f"B{_FIRST_ROW}"
    set_widths(sheet, [20 if name in ("case", "code") else 13 for name in names])
    for line, row in enumerate(rows, _FIRST_ROW):
        for column, name in enumerate(names, 1):
            if text := row.get(name):
                number = name not in _TEXT and text.lstrip("-").replace(".", "").isdigit()
                put(
                    sheet,
                    line,
                    column,
                    float(text) if number else say(f"pages.demo_{text}") if name == "case" else text,
                )
    for column, name in enumerate(names, 1):
        letter = get_column_letter(column)
        if name in ("id", "case"):  # or Excel would turn 007 into 7, and 1-2 into a date
            sheet.column_dimensions[letter].number_format = "@"
            for line in range(_FIRST_ROW, _FIRST_ROW + len(rows)):
                sheet.cell(line, column).number_format = "@"
        if choices := _choices(name):
            listed = DataValidation(
                "list", formula1=f'"{",".join(choices)}"', allow_blank=True, showErrorMessage=name == "shape"
            )
            listed.add(f"{letter}{_FIRST_ROW}:{letter}{_LAST_ROW}")
            sheet.add_data_validation(listed)


def _help(sheet: Worksheet, names: list[str]) -> None:
    set_widths(sheet, (18, 50, 10, 80))
    lines = say("pages.template_help").split("\n")
    for row, text in enumerate(lines, 1):
        put(sheet, row, 1, text)
    top = len(lines) + 2
    head(sheet, top, (say("pages.header"), say("pages.read_as"), say("pages.unit"), say("pages.message")))
    hinted = "code shape h d diameter cover As As_top As_total Aw fck fy a Vd Vd2 Nd Md Mu".split()  # noqa: SIM905

    for row, name in enumerate(names, top + 1):
        hint = say(f"pages.hint_{name}") if name in hinted else ""
        for column, text in enumerate((name, _label(name), _unit(name), hint), 1):
            put(sheet, row, column, text).alignment = Alignment(wrap_text=True, vertical="top")


def write_template(stream: BinaryIO, demo: bool = False) -> None:
    rows, book = _demo_rows(), Book()
    names = list(rows[0]) + ([] if demo else list(_TEMPLATE_ONLY))
    examples = [next(row for row in rows if row["id"] == name) for name in _EXAMPLES]
    _fill(book.sheet(say("pages.sheet_members")), names, rows if demo else examples)
    _help(book.sheet(say("pages.sheet_help"), one_page_wide=True), names)
    book.save(stream)


def is_demo(path: Path) -> bool:
    """Whether a file is the demo's workbook as it was written. A spreadsheet that saves it stamps the time."""
    try:
        with zipfile.ZipFile(path) as archive:
            return b">2000-01-01T00:00:00Z</dcterms:modified>" in archive.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
