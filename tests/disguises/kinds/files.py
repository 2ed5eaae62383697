"""Encodings, delimiters, and the ways that pandas holds a table."""

import re

from disguises.draft import Medium, Stage, disguise, need
from disguises.saving import text_of


def _cells(draft):
    parts = (part for sheet in draft.sheets for part in (sheet.above, sheet.head, *sheet.body, sheet.below))
    return [cell for part in parts for row in part for cell in row]


def _encode(draft, encoding):
    """Gives whether any character is lost."""
    need(draft.medium is Medium.CSV)
    draft.take("encoding")
    draft.encoding = encoding
    text = "".join(text_of(draft, sheet) for sheet in draft.sheets)
    return b"?" in text.encode(encoding, errors="replace")


def _respell(draft, spellings):
    for cell in _cells(draft):
        if isinstance(cell.value, str):
            cell.value = cell.value.translate(str.maketrans(spellings))


@disguise(Stage.FILE, harmless=True, weight=3)
def byte_order_mark(draft, rng):
    _encode(draft, "utf-8-sig")


@disguise(Stage.FILE, harmless=True, weight=6)
def legacy_code_page(draft, rng):
    if draft.japanese:
        _respell(draft, {"²": "2", "·": "・"})
    need(not _encode(draft, draft.say("cp932", "cp1252")))


@disguise(Stage.FILE, weight=5)
def characters_lost_in_saving(draft, rng):
    """A lost power of ten would leave nothing to see, so none is lost."""
    need(not any("10³" in column.unit for column in draft.columns))
    need(_encode(draft, draft.say("cp932", "cp1252")))


@disguise(Stage.FILE, weight=8)
def cp932_with_one_wide_character(draft, rng):
    need(not draft.japanese and draft["Nd"].name in ("Nd", "Axial force"))
    for cell in _cells(draft):
        if isinstance(cell.value, str) and cell.value.startswith(draft["Nd"].name):
            cell.value = cell.value.replace(draft["Nd"].name, "N’d")
    _respell(draft, {"²": "2", "·": "-"})
    need(not _encode(draft, "cp932"))


@disguise(Stage.FILE, harmless=True, weight=2)
def unicode_text_with_tabs(draft, rng):
    _encode(draft, "utf-16")
    draft.take("delimiter")
    draft.delimiter = "\t"


@disguise(Stage.FILE, harmless=True, weight=4)
def semicolons_and_decimal_commas(draft, rng):
    """No number has three decimals, which would look like thousands."""
    need(draft.medium is Medium.CSV and not draft.japanese)
    draft.take("delimiter", "numbers")
    draft.delimiter = ";"
    for cell in _cells(draft):
        if cell.is_number:
            cell.value = str(cell.value).replace(".", ",")
            need(not re.search(r",\d{3}$", cell.value))


@disguise(Stage.FILE, harmless=True, weight=4)
def frame_indexed_by_member(draft, rng):
    need(draft.medium is Medium.FRAME and all(len(sheet.head) == 1 for sheet in draft.sheets))
    draft.frame_steps.append(lambda frame: frame.set_index(draft["id"].name))


@disguise(Stage.FILE, harmless=True, weight=4)
def frame_with_nullable_types(draft, rng):
    need(draft.medium is Medium.FRAME)
    draft.frame_steps.append(lambda frame: frame.convert_dtypes())
