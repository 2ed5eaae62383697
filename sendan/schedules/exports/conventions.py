"""A program's ways with its rows: labels that are not repeated, signs that turn with the member's end, two shears."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sendan.arrays import Floats, Mask, Objects, Rows, groups
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubts.doubt import Doubt, Weight, choice
from sendan.schedules.doubts.other_readings import column_doubt
from sendan.schedules.exports.header_words import column_headed
from sendan.schedules.exports.programs import Unknown
from sendan.schedules.exports.recognition import is_sagging_positive, is_turned, is_unknown, own_layout
from sendan.schedules.table import Table
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key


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


def _ends(table: Table, nodes: Objects) -> tuple[Mask, Mask]:
    """Which rows are at a member's second node, and which are known to be at the end that they seem.

    A member's first node comes first. That can be trusted only while its rows are all there, in their own order.
    """
    rows = pd.DataFrame({"id": table.text("id"), "case": table.text("case"), "node": nodes, "row": range(table.n)})
    second = (rows["node"] != rows.groupby("id")["node"].transform("first")).to_numpy()
    rows = rows.assign(second=second, Nd=np.broadcast_to(table.value("Nd"), table.n))
    member, pair = rows.groupby("id"), rows.groupby(["id", "case"])
    whole = (pair["row"].transform("size") == 2) & ~pair["second"].transform("first") & pair["second"].transform("last")
    together = pair["row"].transform("last") - pair["row"].transform("first") == 1
    together |= member["row"].transform("last") - member["row"].transform("first") < member["row"].transform("size")
    in_order = (whole & together & (member["node"].transform("nunique") == 2)).groupby(rows["id"]).transform("all")
    # The two ends' forces oppose each other, unless their signs have been changed already.
    alike = pair["Nd"].transform("first") * pair["Nd"].transform("last") > 0
    known = (in_order & ~alike).to_numpy()
    return second & known, known


def _scaled(doubt: Doubt, factors: Floats) -> Doubt:
    readings = (
        replace(each, values={**each.values, "Nd": each.values["Nd"] * factors[doubt.rows] + 0.0})
        if each.values and "Nd" in each.values
        else each
        for each in doubt.readings
    )
    return replace(doubt, readings=tuple(readings))


def turn_with_the_ends(read: BlockValues) -> None:
    """End forces act on the member, so the same axial force has opposite signs at its two nodes."""
    layout, table = own_layout(read.block), read.table
    column = column_headed(read.block, layout.node) if layout else None
    if column is None:
        return
    nodes = table.text("station")
    second, known = _ends(table, nodes)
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
    key, absent = "main:shear", np.full(read.n, np.nan)
    swapped = {
        name: table.values.get(source, absent)
        for pair in (("Vd", "Vd2"), ("Md", "Md2"))
        for name, source in (pair, pair[::-1])
    }
    readings = [
        choice(key, "Vd", say("exports.main_shear", header=brief(block.headings[main].text))),
        choice(key, "Vd2", say("exports.main_shear", header=brief(block.headings[other].text)), swapped),
    ]
    rows = np.flatnonzero(np.abs(table.values["Vd2"]) > 0)
    if len(rows):
        doubt = column_doubt(read, "main", [other], say("exports.which_shear"), readings, rows, weight=Weight.SAFEGUARD)
        yield replace(doubt, key=key)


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
        table.values["either_face"] = np.where(either, 1.0, np.nan)
