"""A schedule to fill in. The demo's workbook is the same one, with more rows."""

import re
import zipfile
from pathlib import Path
from typing import BinaryIO

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from sendan.arrays import NAN
from sendan.fields import SHAPES, Field
from sendan.language import say
from sendan.reports.excel.fast_rows import FastWorkbook, set_cell, set_widths, write_headers
from sendan.reports.excel.template_contents import TemplateContents, contents_for, demo_contents, usual_contents
from sendan.reports.number_text import figure
from sendan.rules.code import Step
from sendan.rules.expressions.arithmetic import value_of
from sendan.rules.loading.pack_files import bundled_names, is_amendment
from sendan.units.registry import pretty

_HINTED = "code shape h d diameter cover As As_top As_total Aw fck fy a Vd Vd2 Nd Md Mu".split()  # noqa: SIM905
# These hints say which of the bundled codes use the column.
_OF_OTHER_CODES = ("a", "Md")
# Excel's limit, less the quotation marks.
_LONGEST_LIST = 253
_FIRST_ROW, _LAST_ROW = 4, 5000
_STEELS = ("SD295", "SD345", "SD390", "SD490", "SR235")


def _label(name: str, field: Field | None) -> str:
    return str(field.label) if field else say(f"pages.{name.replace('id', 'member')}")


def _unit(field: Field | None) -> str:
    return "" if field is None or field.choices else pretty(field.unit.text) or "-"


def _words(field: Field) -> list[str]:
    """A pack's choices are offered in the language in force, where a drop-down can hold those words."""
    shown = [str(field.word(place)) for place in range(len(field.choices))]
    return shown if field.of_a_pack and not set("".join(shown)) & set(',"') else field.words


def _choices(name: str, field: Field | None) -> list[str]:
    if name == "code":
        bases = [pack for pack in bundled_names() if not is_amendment(pack)]
        return [*bases, "jsce-2007+tamura-1995", "jsce-2007+deep-beam", "jsce-2007+qiu-1999"]
    if field and field.choices:
        return _words(field)
    stirrups = [f"2-D{size}@{s}" for size in (10, 13, 16, 19) for s in (100, 150, 200, 250)]
    lists = {"shape": list(SHAPES), "fy": list(_STEELS), "fwy": list(_STEELS), "Aw": stirrups}
    return lists.get(name, ["21", "24", "27", "30", "36", "40", "50"] if name == "fck" else [])


def _fill(sheet: Worksheet, contents: TemplateContents) -> None:
    names, rows, fields = contents.names, contents.rows, contents.fields
    write_headers(sheet, 1, [_label(name, fields.get(name)) for name in names], "E8EDF4", "1F3A5F")
    write_headers(sheet, 2, names)
    write_headers(sheet, 3, [_unit(fields.get(name)) for name in names], "E8EDF4", "555555")
    sheet.row_dimensions[1].height = 76
    sheet.freeze_panes = f"B{_FIRST_ROW}"
    set_widths(sheet, [20 if name in ("case", "code") else 13 for name in names])
    for line, row in enumerate(rows, _FIRST_ROW):
        for column, name in enumerate(names, 1):
            if text := row.get(name):
                number = name in fields and not fields[name].choices and re.fullmatch(r"-?\d+(\.\d*)?", text)
                set_cell(sheet, line, column, float(text) if number else text)
    for column, name in enumerate(names, 1):
        letter = get_column_letter(column)
        if name in ("id", "case"):  # or Excel would turn 007 into 7, and 1-2 into a date
            sheet.column_dimensions[letter].number_format = "@"
            for line in range(_FIRST_ROW, _FIRST_ROW + len(rows)):
                sheet.cell(line, column).number_format = "@"
        if 0 < len(choices := ",".join(_choices(name, fields.get(name)))) <= _LONGEST_LIST:
            listed = DataValidation("list", formula1=f'"{choices}"', allow_blank=True, showErrorMessage=name == "shape")
            listed.add(f"{letter}{_FIRST_ROW}:{letter}{_LAST_ROW}")
            sheet.add_data_validation(listed)


def _hint(name: str, contents: TemplateContents) -> str:
    field, code = contents.fields.get(name), contents.code
    if code is None or field is None or (name in _HINTED and not field.of_a_pack):
        return say(f"pages.hint_{name}") if name in _HINTED and not (code and name in _OF_OTHER_CODES) else ""
    said = [say("rules.one_of", words=", ".join(_words(field)))] if field.choices else []
    if name in code.steps and (default := _default(code.steps[name], field)):
        said.append(say("rules.if_empty", value=default))
    return " ".join(said)


def _default(step: Step, field: Field) -> str:
    """What an empty cell stands for, where that is the same on every row."""
    first = next((branch for branch in step.branches if not step.passes_on(branch)), None)
    if first is None or first.condition or not first.value.constant:
        return ""
    value = float(value_of(first.value, lambda _: NAN))
    return _words(field)[int(value)] if field.choices else figure(value / field.unit.factor)


def _help(sheet: Worksheet, contents: TemplateContents) -> None:
    set_widths(sheet, (18, 50, 10, 80))
    lines = say("pages.template_help").split("\n")
    if contents.code:
        lines.append(say("rules.template_code", code=contents.code.name))
    for row, text in enumerate(lines, 1):
        set_cell(sheet, row, 1, text)
    top = len(lines) + 2
    write_headers(sheet, top, (say("pages.header"), say("pages.read_as"), say("pages.unit"), say("pages.message")))
    for row, name in enumerate(contents.names, top + 1):
        field = contents.fields.get(name)
        for column, text in enumerate((name, _label(name, field), _unit(field), _hint(name, contents)), 1):
            set_cell(sheet, row, column, text).alignment = Alignment(wrap_text=True, vertical="top")


def write_template(stream: BinaryIO, demo: bool = False, code: str | None = None) -> None:
    contents, book = demo_contents() if demo else contents_for(code) if code else usual_contents(), FastWorkbook()
    _fill(book.sheet(say("pages.sheet_members")), contents)
    _help(book.sheet(say("pages.sheet_help"), one_page_wide=True), contents)
    book.save(stream)


def is_unedited(path: Path) -> bool:
    """Whether a workbook is still as Sendan wrote it. A spreadsheet that saves it changes its modification date."""
    try:
        with zipfile.ZipFile(path) as archive:
            return b">2000-01-01T00:00:00Z</dcterms:modified>" in archive.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
