"""Columns become sheets, and the prose finds its places."""

from dataclasses import replace
from random import Random

from disguises.draft import Draft, Medium
from disguises.grid import Cell, Column, Row, Sheet, row_of


def lay_out(draft: Draft) -> None:
    if draft.forces_apart:
        sections = [column for column in draft.columns if not column.per_load]
        forces = [draft["id"], *(column for column in draft.columns if column.per_load)]
        tables = {draft.say("断面", "Sections"): sections, draft.say("断面力", "Forces"): forces}
    else:
        tables = {draft.say("せん断照査", "Schedule"): draft.columns}
    draft.sheets = [Sheet(name, each, _head(draft, each), _body(draft, each)) for name, each in tables.items()]


def _head(draft: Draft, columns: list[Column]) -> list[Row]:
    def header(column: Column) -> str:
        in_header = column.shown_unit and not draft.units_row
        return draft.header_form.format(column.name, column.unit) if in_header else column.name

    head = [row_of(*map(header, columns))]
    if any(column.group for column in columns):
        head.insert(0, _groups(columns, head[0], merged=draft.medium is not Medium.FRAME))
    if draft.units_row and any(column.shown_unit for column in columns):
        head.append(row_of(*(draft.units_row.format(each.unit) if each.shown_unit else None for each in columns)))
    return head


def _groups(columns: list[Column], names: Row, merged: bool) -> Row:
    """The row above the names. A name with no group moves up into it."""
    groups = [Cell() for _ in columns]
    start = 0
    for i, column in enumerate(columns):
        if not column.group:
            groups[i], names[i] = replace(names[i], down=2), Cell()
        elif merged and i and column.group == columns[i - 1].group:
            groups[start].across += 1
        else:
            groups[i].value, start = column.group, i
    return groups


def _body(draft: Draft, columns: list[Column]) -> list[list[Row]]:
    has_loads = any(column.per_load for column in columns)
    blocks, line = [], 0
    for number, member in enumerate(draft.members):
        lines = range(line, line + (len(member.loads) if has_loads else 1))
        blocks.append([[replace(each.cells[i if each.per_load else number]) for each in columns] for i in lines])
        line = lines.stop
    return blocks


def place_prose(draft: Draft, seed: int) -> None:
    """Prose goes with the forces, where they are apart."""
    sheet = draft.sheets[-1]
    sheet.above[:0] = draft.titles
    cover = Sheet(draft.say("設計条件", "Cover"), above=[row_of(draft.say("設計条件", "Basis of design")), []])
    for note in draft.notes:
        rng = Random(f"{seed} {note}")
        text = draft.pick(rng, ["", "※", "注）", "注: "], ["", "", "Note: ", "* "]) + note
        place = rng.choice(["above", "below", "beside", "cover" if draft.medium is Medium.XLSX else "above"])
        if place == "beside":
            sheet.beside.append(text)
        else:
            {"above": sheet.above, "below": sheet.below, "cover": cover.below}[place].append(row_of(text))
    sheet.below += map(row_of, draft.footnotes)
    rng = Random(f"{seed} gaps")
    if sheet.above and rng.random() < 0.5:
        sheet.above.append([])
    if sheet.below and rng.random() < 0.5:
        sheet.below.insert(0, [])
    if cover.below:
        draft.other_sheets.insert(0, cover)
