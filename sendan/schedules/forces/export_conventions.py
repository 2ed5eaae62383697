"""The conventions of analysis programs: labels that are not repeated, signs that differ by end, and two shears."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Rows, groups, spread
from sendan.fields import forces_beside_shear
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubt import Doubt, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import column_doubt
from sendan.schedules.exports.header_words import column_headed, words_of
from sendan.schedules.exports.recognition import is_sagging_positive, is_turned, is_unknown, layout_of, own_layout
from sendan.schedules.forces.load_cases import texts_of, where
from sendan.schedules.forces.orientation import with_shears_swapped
from sendan.schedules.meaning.analysis_programs import Unknown
from sendan.schedules.table import Table
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key
from sendan.units.spelling import narrow

# If a force rises or falls this many times in a row, the table has been sorted by it.
# The main shear needs the fewest, because it normally changes sign from one end to the other.
_STEPS_THAT_SHOW_SORTING = {"Vd": 3, "Md": 5, "Vd2": 5, "Md2": 5}
_EXTREME = re.compile("max|min|最[大小]", re.I)
_EXTREME_OF_A_FORCE = re.compile("(max|min) ?[FM][xyz]", re.I)


def fill_labels(read: BlockValues) -> None:
    """A program leaves a member's label blank on its later rows, and its load case or its node with it."""
    texts = read.table.texts
    if not read.block.export or "id" not in texts or not (continued := texts["id"] == "").any():
        return
    for name in texts.keys() & {"id", "story", "unique_name", "case", "station"}:
        blank = continued & (texts[name] == "")
        texts[name] = texts[name][np.maximum.accumulate(np.where(blank, 0, np.arange(read.n)))]


def without_split_numbers(read: BlockValues, doubts: list[Doubt]) -> list[Doubt]:
    """A program fills each line to its last column, so a comma inside a number would have made the line too long."""
    block = read.block
    if not block.export or block.grid.widths is None or (block.cells(block.width - 1) == "").any():
        return doubts
    return [doubt for doubt in doubts if not doubt.key.startswith("comma:")]


def _is_in_original_order(rows: pd.DataFrame) -> bool:
    """Whether the rows are all there, in the program's own order: member by member, and case by case or node by node.

    A table that was sorted or filtered has some members in that order by chance, so one out of order counts for all.
    """
    member, pair = rows.groupby("id"), rows.groupby(["id", "case"])
    whole = (pair["row"].transform("size") == 2) & ~pair["second"].transform("first") & pair["second"].transform("last")
    gap, size = pair["row"].transform("last") - pair["row"].transform("first"), member["row"].transform("size")
    unbroken = member["row"].transform("last") - member["row"].transform("first") < size
    in_order = (gap == 1).all() or (unbroken & (2 * gap == size)).all()
    return bool(in_order and whole.all() and (member["node"].nunique() == 2).all())


def _all_named(read: BlockValues, name: re.Pattern[str]) -> bool:
    """Whether some unused column gives every row such a name."""
    unused = (column for column, heading in read.block.headings.items() if not heading.field)
    return any(where(texts_of(read.block, column), name.match).all() for column in unused)


def _is_sorted(read: BlockValues) -> bool:
    """Whether a force only rises or only falls."""
    steps = {name: np.diff(force) for name in _STEPS_THAT_SHOW_SORTING if (force := read.table.value(name)).ndim}
    return any(
        np.count_nonzero(step) >= _STEPS_THAT_SHOW_SORTING[name] and ((step >= 0).all() or (step <= 0).all())
        for name, step in steps.items()
    )


def _second_ends(read: BlockValues, stated: Mapping[str, tuple[str, ...]]) -> tuple[Mask, Mask]:
    """Which rows are signed as at a member's second node, and which are known to be signed as they seem.

    The model's table of members says which node is the first. Failing that, it is the one that comes first.
    """
    table = read.table
    rows = pd.DataFrame({name: table.text(name) for name in ("id", "case")} | {"node": table.text("station")})
    second = (rows["node"] != rows.groupby("id")["node"].transform("first")).to_numpy()
    rows = rows.assign(row=range(table.n), second=second, Nd=np.broadcast_to(table.value("Nd"), table.n))
    is_summary = _all_named(read, _EXTREME)
    known = np.full(table.n, _is_in_original_order(rows) and not is_summary and not _is_sorted(read))
    if stated:
        ends = np.array([stated.get(narrow(label), ("", "")) for label in table.text("id")], dtype=object)
        at_first, at_second = ((ends[:, i] == table.text("station")) & (ends[:, i] != "") for i in range(2))
        second, known = np.where(ends[:, 0] == "", second, at_second), np.where(ends[:, 0] == "", known, at_first)
        known |= at_second
    # The two ends' forces oppose each other, unless their signs have been changed already.
    pair = rows.groupby(["id", "case"])
    paired = (pair["node"].transform("nunique") > 1).to_numpy()
    known &= ~(paired & (pair["Nd"].transform("first") * pair["Nd"].transform("last") > 0).to_numpy())
    # A summary has changed them, and a second end that stands alone may have been copied from one.
    known &= ~(second & (is_summary | ~paired))
    return second & known, known


def _scaled(doubt: Doubt, factors: Floats) -> Doubt:
    readings = (
        replace(each, values={**each.values, "Nd": each.values["Nd"] * factors[doubt.rows] + 0.0})
        if each.values and "Nd" in each.values
        else each
        for each in doubt.readings
    )
    return replace(doubt, readings=tuple(readings))


def correct_signs_at_second_ends(read: BlockValues, stated: Mapping[str, tuple[str, ...]] | None = None) -> None:
    """End forces act on the member, so the same axial force has opposite signs at its two nodes."""
    layout, table = own_layout(read.block), read.table
    column = column_headed(read.block, layout.node) if layout else None
    if column is None:
        return
    if _all_named(read, _EXTREME_OF_A_FORCE):
        table.remarks.add(Level.WARNING, np.arange(table.n), say("exports.only_extremes"))
    nodes = table.text("station")
    second, known = _second_ends(read, stated or {})
    table.texts["station"] = np.where(known, np.where(second, "J[", "I["), "[").astype(object) + nodes + "]"
    factors = np.where(second, -1.0, 1.0)
    table.doubts = [_scaled(doubt, factors) for doubt in table.doubts]
    if "Nd" in table.values:
        Nd = table.values["Nd"] = table.values["Nd"] * factors + 0.0
        table.remarks.add(Level.NOTE, np.flatnonzero(second & (np.abs(Nd) > 0)), say("exports.at_second_end"))
        columns = read.block.columns_of("Nd")
        key = topic_key("end", read.block.headings[columns[0]])
        other = replace(choice(key, "second", say("exports.second_end"), {"Nd": 0.0 - Nd}), rescales=True)
        readings = [choice(key, "first", say("exports.first_end")), other]
        if len(rows := np.flatnonzero(~known & (np.abs(Nd) > 0))):
            table.doubts.append(column_doubt(read, "end", columns, say("exports.which_end"), readings, rows))


def direction_doubts(read: BlockValues) -> Iterator[Doubt]:
    """Programs differ on whether y or z is the main shear."""
    block, table = read.block, read.table
    if not is_unknown(block, Unknown.DIRECTION) or not {"Vd", "Vd2"} <= block.fields or is_turned(block):
        return
    main, other = block.columns_of("Vd")[0], block.columns_of("Vd2")[0]
    key, swapped = "main:shear", with_shears_swapped(read)
    readings = [
        choice(key, "Vd", say("exports.main_shear", header=brief(block.headings[main].text))),
        choice(key, "Vd2", say("exports.main_shear", header=brief(block.headings[other].text)), swapped),
    ]
    rows = np.flatnonzero(np.abs(table.values["Vd2"]) > 0)
    if len(rows):
        doubt = column_doubt(read, "main", [other], say("exports.which_shear"), readings, rows, weight=Weight.SAFEGUARD)
        yield replace(doubt, key=key)


def missing_force_doubts(read: BlockValues) -> Iterator[Doubt]:
    """A program writes every force on every row, so one that is missing was deleted, and may have been anything."""
    block, table, layout = read.block, read.table, layout_of(read.block)
    if layout is None or block.has_sections:
        return
    for name in forces_beside_shear(read.fields):
        for column in block.columns_of(name)[:1]:
            blank, key = np.isnan(table.value(name)), topic_key("blank", block.headings[column])
            if blank.any() and (name == "Nd" or not blank.all()):
                readings = [choice(key, "none", say("exports.blank_none")), unworkable(say("exports.blank_lost"))]
                question, rows = say("exports.blank"), np.flatnonzero(blank)
                yield column_doubt(read, "blank", [column], question, readings, rows, weight=Weight.SAFEGUARD)
    if "Md2" in table.values and "Vd2" not in map(layout.fields.get, words_of(block).values()):
        rows = np.flatnonzero((np.abs(table.values["Md2"]) > 0) & np.isnan(table.value("Vd2")))
        table.remarks.add(Level.WARNING, rows, say("exports.no_second_shear", title=block.grid.title))


def limit_axis_swaps(table: Table) -> None:
    """A beam is checked along its depth only, so it passes wherever its greater shear is said to run along its width.

    That must not be offered as a way out of an NG, so such a reading is tried only on rows that are OK.
    """
    doubts = []
    for doubt in table.doubts:
        swapped = doubt.readings[-1].values or {}
        if not doubt.key.startswith("axes:") or doubt.weight != Weight.OPEN or not {"Vd", "Vd2"} <= set(swapped):
            doubts.append(doubt)
            continue
        is_beam = np.isnan(spread(table.value("As_total"), doubt.rows))
        sheds = is_beam & (np.abs(swapped["Vd2"]) > np.abs(np.nan_to_num(swapped["Vd"])))
        parts = doubt.only(np.flatnonzero(~sheds)), replace(doubt.only(np.flatnonzero(sheds)), weight=Weight.SAFEGUARD)
        doubts += [part for part in parts if len(part.rows)]
    table.doubts = doubts


def _tables_of_forces(table: Table) -> dict[int, Rows]:
    """Blocks that share their lines, as a member's places do, are one table. Each goes by its first block."""
    firsts = [
        next(
            i
            for i, other in enumerate(table.blocks)
            if other.grid is block.grid and other.rows[0] <= block.rows[-1] and block.rows[0] <= other.rows[-1]
        )
        for block in table.blocks
    ]
    if len(set(firsts)) == 1:
        return {0: np.arange(table.n)}
    return groups(np.array(firsts)[table.sources_of_forces()[0]])


def mark_either_face(table: Table) -> None:
    """The sign of a moment picks no face where a program's is not established, or where all may be magnitudes."""
    names = {*table.values, *(name for doubt in table.doubts for each in doubt.readings for name in each.values or ())}
    has_faces = any(name.startswith(("As_top", "As_bottom")) for name in names)
    unknown = [not is_sagging_positive(block) for block in table.blocks]
    if "Md" not in names or not (has_faces or any(unknown)):
        return
    either = np.array(unknown)[table.sources_of_forces()[0]]
    negative = np.broadcast_to(table.value("Md") < 0, table.n)
    for rows in _tables_of_forces(table).values() if has_faces else ():
        either[rows] |= not negative[rows].any()
    if either.any():
        table.values["either_face"] = np.where(either, 1.0, table.value("either_face"))
