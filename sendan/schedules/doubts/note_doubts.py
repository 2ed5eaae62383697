"""What a note gives in passing, such as “×1.2” or “uplift of 300 kN”; and a table that revises some members."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sendan.arrays import groups, spread
from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.schedules.doubt import Answer, Doubt, Reading, Weight, choice
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.values_in_sentences import values_in
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.options import Options
from sendan.schedules.table import Table
from sendan.schedules.values.set_option import read_setting
from sendan.units.spelling import narrow

_TIMES = re.compile(r"([12]\.\d+) ?(?:倍|を[乗掛])|(?:\bby|(?<![\d.])[×x*]) ?([12]\.\d+)")


class StrayValue(NamedTuple):
    """``name`` is empty for a factor of no known name."""

    name: str
    value: str
    note: str


def stray_values(notes: list[str], header_reader: HeaderReader) -> Iterator[StrayValue]:
    for note in notes[:MOST_NOTES]:
        text = narrow(note)[:300]
        in_passing = values_in(text)
        if "sigma_sa" in header_reader.fields and pattern("under_water").search(text):
            yield StrayValue("sigma_sa", f"{header_reader.fields['sigma_sa'].under_water:g}", note)
        to_apply = pattern("forces_in_prose").search(text) and not pattern("allowed_for").search(text)
        for match in _TIMES.finditer(text) if to_apply else ():
            yield StrayValue("", match[1] or match[2], note)
        for name in in_passing.keys() & {"Nd", "legs"}:
            yield StrayValue(name, f"{in_passing[name] / 1000:g} kN" if name == "Nd" else f"{in_passing[name]:g}", note)


def note_doubts(table: Table, header_reader: HeaderReader) -> Iterator[Doubt]:
    """For the rows that give no value of their own, or have theirs from ``--set``."""
    rows_of_block = (
        {i: rows for layer in table.block_of for i, rows in groups(layer).items() if i >= 0}
        if any(b.notes or b.other_notes for b in table.blocks)
        else {}
    )
    for index, rows in rows_of_block.items():
        block = table.blocks[index]
        for stray in dict.fromkeys(stray_values([*block.notes, *block.other_notes], header_reader)):
            is_of_a_row = stray.name == "sigma_sa" and stray.note in block.row_remarks  # asked of that row alone
            if not is_of_a_row and (doubt := _doubt(table, block, rows, stray, header_reader)):
                yield doubt


def _doubt(
    table: Table, block: Block, rows: np.ndarray, stray: StrayValue, header_reader: HeaderReader
) -> Doubt | None:
    key, question = f"note:{stray.name or stray.value}", say("doubts.stray_value", note=brief(stray.note, 80))
    unused = choice(key, "unused", say("doubts.note_unused"))
    if not stray.name:
        factor = float(stray.value)
        used = Reading(say("doubts.a_factor"), values={"Vd.factor": np.full(len(rows), factor)})
        return Doubt(key, question, rows, (unused, used), block, weight=Weight.SAFEGUARD)
    try:
        setting = read_setting(stray.name, stray.value, header_reader.fields, Options())
    except SendanError:
        return None
    own, noted = spread(table.value(stray.name), rows), setting.values[stray.name][0]
    open_to_it = np.isnan(own) | spread(table.preset.get(stray.name, np.False_), rows)
    rows = rows[open_to_it & (own != noted)]
    values = {stray.name: np.full(len(rows), noted)}
    meaning = say("doubts.note_used", name=stray.name, value=stray.value)
    used = Reading(meaning, (Answer("set", stray.name, stray.value),), values)
    return Doubt(key, question, rows, (unused, used), block) if len(rows) else None


def partial_doubts(table: Table, other: Table) -> Iterator[Doubt]:
    """A table that was not used gives some members, by id, values of their own: revised stirrups, say."""
    block, place_of = other.blocks[0], {narrow(name): i for i, name in enumerate(other.text("id")) if name}
    places = np.array([place_of.get(narrow(name), -1) for name in table.text("id")])
    rows = np.flatnonzero(places >= 0)
    theirs = {name: column[places[rows]] for name, column in other.values.items()}
    values = {
        name: np.where(np.isnan(column), spread(table.value(name), rows), column) for name, column in theirs.items()
    }
    key = f"table:{block.grid.sheet or block.grid.file}"
    readings = (choice(key, "unused", say("doubts.note_unused")), Reading(say("doubts.partial_used"), values=values))
    headers = ", ".join(brief(block.headings[column].text, 30) for column in block.numeric)
    if len(rows):
        yield Doubt(key, say("doubts.partial", headers=headers), rows, readings, block)
