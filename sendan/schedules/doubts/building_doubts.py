"""What a building's schedule leaves unsaid: which members are beams, and which load a shear belongs to.

These apply only under the codes for buildings.
"""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Rows, spread
from sendan.fields import TWIN, Field, is_parameter
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.face_and_direction_doubts import load_named, places_named
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.formats.grid import distinct
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.word_lists import meanings, pattern
from sendan.schedules.table import OWN, Table
from sendan.schedules.values.parsing import matching
from sendan.units.spelling import narrow

# A shear that was added up by hand is within this of the true sum.
_ROUNDING = 0.01


def building_doubts(table: Table, fields: Mapping[str, Field]) -> Iterator[Doubt]:
    if is_parameter("span_ratio", fields) and fields["kind"].role != "user":
        yield from _kinds(table, fields["kind"])
    if is_parameter("term", fields):
        yield from _damage_control(table, fields["term"])
    if is_parameter("term", fields) and "Vd" in table.values:
        yield from _plain_sum(table, fields["term"])
        if "case" in table.texts:
            codes, cases = distinct(table.texts["case"])
            is_long = (places_named(fields["term"], cases) == fields["term"].words.index("long"))[codes]
            is_earthquake = np.isin([load_named(case) for case in cases], meanings()["shear_of_load"]["V_quake"])[codes]
            yield from _long_term_cases(table, fields["term"], is_long)
            yield from _earthquake_alone(table, is_earthquake, is_long)


def _taken(name: str, field: Field, word: str, key: str, rows: Rows) -> tuple[Reading, ...]:
    """The only reading, so it is taken and noted without a question."""
    place = field.words.index(word)
    meaning = say(f"built.{name}", word=field.word(place))
    return (choice(key, word, meaning, {field.name: np.full(len(rows), float(place))}),)


def _kinds(table: Table, kind: Field) -> Iterator[Doubt]:
    """A list's title, or else a mark such as G1 or C1, tells beams from columns. If they disagree, neither is taken."""
    ids, open_ = table.text("id"), np.isnan(table.value("kind")) & (table.block_of[OWN] >= 0)
    marked = {"column": matching(ids, "column_id")}
    marked["beam"] = matching(ids, "beam_id") & ~marked["column"]
    titles = [block.kinds_in_titles for block in table.blocks]
    for word, other in (("beam", "column"), ("column", "beam")):
        only = np.array([each == {word} for each in titles])[table.block_of[OWN]]
        allowed = np.array([not each or word in each for each in titles])[table.block_of[OWN]]
        mask = open_ & ((only & ~marked[other]) | (allowed & marked[word]))
        yield from by_block(table, mask, "id", "kind", partial(_taken, "kind_is", kind, word), Weight.HINT, "built")


def _long_term_cases(table: Table, term: Field, is_long: Mask) -> Iterator[Doubt]:
    """A term that is given for a whole member, or by ``--set``, does not make its long-term case a short one."""
    mask = is_long & (table.value("term") != term.words.index("long"))
    yield from by_block(table, mask, "case", "long", partial(_taken, "term_is", term, "long"), Weight.HINT, "built")


def _damage_control(table: Table, term: Field) -> Iterator[Doubt]:
    """短期 alone means the check of safety. If a sheet speaks of damage control, either check may govern.

    Where nothing on the sheet speaks of safety, damage control is taken.
    """

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        safety = choice(key, "safety", say("built.term_is", word=term.word(term.words.index("safety"))))
        return safety, *_taken("term_is", term, "damage", key, rows)

    given = table.value("term")
    has_column = _rows_of_blocks(table, [bool(block.columns_of("term")) for block in table.blocks])
    is_short = (given == term.words.index("safety")) | (np.isnan(given) & ~np.isnan(table.value("V_quake")))
    mask = _sheet_speaks_of(table, "damage_control") & is_short & ~has_column & ~table.preset.get("term", np.False_)
    may_be_safety = _sheet_speaks_of(table, "safety_check") | (table.value("n_quake") > 1) | (table.value("My_sum") > 0)
    taken = partial(_taken, "term_is", term, "damage")
    yield from by_block(table, mask & ~may_be_safety, "id", "damage", taken, Weight.HINT, "built")
    yield from by_block(table, mask & may_be_safety, "id", "damage", readings, Weight.SAFEGUARD, "built")


def _sheet_speaks_of(table: Table, words: str) -> Mask:
    """The rows whose notes or headers match the pattern called ``words``."""
    texts = ([*block.notes[:MOST_NOTES], *(each.name for each in block.headings.values())] for block in table.blocks)
    return _rows_of_blocks(table, [any(pattern(words).search(narrow(text)) for text in own) for own in texts])


def _rows_of_blocks(table: Table, is_chosen: list[bool]) -> Mask:
    """The rows that take anything from a chosen block."""
    return np.asarray(np.array([*is_chosen, False])[table.block_of].any(axis=0))


def _plain_sum(table: Table, term: Field) -> Iterator[Doubt]:
    """A shear that is just QL + QE is the short-term force. Unless its header says so, it is not the design shear."""

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        dropped: dict[str, Floats] = {
            name: np.full(len(rows), np.nan) for name in ("Vd", "Vd2") if name in table.values
        }
        return choice(key, "design", say("built.quake_whole")), choice(key, "sum", say("built.plain_sum_yes"), dropped)

    Vd, QL, QE = (np.abs(table.value(name)) for name in ("Vd", "V_long", "V_quake"))
    headers = ([narrow(block.headings[column].name) for column in block.columns_of("Vd")] for block in table.blocks)
    is_design = np.array([*(any(map(pattern("design_shear").search, each)) for each in headers), False])
    mask = np.isclose(Vd, QL + QE, rtol=_ROUNDING) & (QE > 0) & (table.value("term") != term.words.index("damage"))
    mask = mask & ~is_design[table.block_of].any(axis=0)
    yield from by_block(table, mask, "Vd", "plain_sum", readings, Weight.SAFEGUARD, "built")


def _earthquake_alone(table: Table, is_earthquake: Mask, is_long: Mask) -> Iterator[Doubt]:
    """Beside a member's long-term case, a case named 地震時 may hold QE and not the whole design shear."""
    every, member = np.arange(table.n), [table.text(name) for name in ("id", "story", "station")]

    def long_term(shear: str, part: str) -> Floats:
        own = np.where(is_long, np.abs(spread(table.value(shear), every)), np.nan)
        own = np.fmax(own, np.abs(spread(table.value(part), every)))
        return np.asarray(pd.Series(own).groupby(member).transform("max").to_numpy())

    def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
        values = {}
        for shear, end in (("Vd", ""), ("Vd2", TWIN)):
            if shear in table.values:
                values[shear], values["V_quake" + end] = np.full(len(rows), np.nan), table.values[shear][rows]
                values["V_long" + end] = long_term(shear, "V_long" + end)[rows]
        return choice(key, "whole", say("built.quake_whole")), choice(key, "QE", say("built.quake_alone"), values)

    mask = is_earthquake & ~np.isnan(table.values["Vd"]) & np.isnan(table.value("V_quake"))
    if mask.any():
        yield from by_block(
            table, mask & (long_term("Vd", "V_long") >= 0), "Vd", "quake", readings, Weight.SAFEGUARD, "built"
        )
