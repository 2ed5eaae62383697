"""The band of rows that heads a table: group headings, headers, symbols and units."""

from dataclasses import replace

import numpy as np

from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.grid_survey import MAX_BAND, GridSurvey, is_number, is_units_row
from sendan.schedules.layout.labelled_values import is_value, labelled_values
from sendan.schedules.meaning.header_reader import JOINT
from sendan.schedules.meaning.heading import Given, Heading
from sendan.schedules.meaning.qualifiers import without_qualifiers
from sendan.schedules.meaning.word_lists import is_blank, pattern
from sendan.units.spelling import narrow, read_unit


def band_around(survey: GridSurvey, anchor: int, floor: int) -> list[int]:
    """The rows of headers and units round a row that names fields, all of them below ``floor``."""
    band = [anchor]
    while len(band) < 3 and band[0] - 1 > floor and _heads_groups(survey, band[0] - 1):
        band.insert(0, band[0] - 1)
    start = int(np.searchsorted(survey.used, anchor, side="right"))
    for row in survey.used[start : start + MAX_BAND - 1].tolist():
        if not _continues(survey, row, anchor):
            break
        band.append(row)
    return band


def _heads_groups(survey: GridSurvey, row: int) -> bool:
    texts = list(survey.texts(row).values())
    if any(is_number(text) or ":" in narrow(text) for text in texts):
        return False
    is_note = any(pattern(words).search(narrow(text)) for text in texts for words in ("units_note", "units_label"))
    if is_note or pattern("speaks_of_units").search(texts[0] if len(texts) == 2 else ""):
        return len(texts) > 3
    if any(
        is_value(typed(each.value))
        for each in labelled_values(survey.grid, {row: survey.texts(row)}, survey.header_reader)
    ):
        return False
    if len(texts) != 1:
        return bool(texts)
    # Alone over the first column, it is the table's title.
    is_first = min(survey.texts(row)) <= min(survey.texts(row + 1), default=0)
    return survey.header_reader.phrase(texts[0]).is_understood and (
        not is_first or "id" in survey.header_reader.meaning(texts[0])
    )


def _continues(survey: GridSurvey, row: int, anchor: int) -> bool:
    own, heads = survey.own_texts(row), survey.texts(anchor)
    texts = [text for text in own.values() if not is_blank(text)]
    if own == heads or is_units_row(texts):
        return own != heads
    if any(is_number(text) and not without_qualifiers(narrow(text))[1].layer for text in texts):
        return False
    # Short words under the headings, with no id before them, are sub-headings whether they are known or not.
    below = min(heads) not in own and all(len(text) <= 20 and not pattern("note").match(text) for text in texts)
    return below or sum(map(survey.header_reader.is_header_word, texts)) > 0.4 * len(texts)


def block_under(survey: GridSurvey, band: list[int], before: Block | None) -> Block:
    """A block with a band's headings, and as yet no rows."""
    header_reader, grid = survey.header_reader, survey.grid
    unit_rows = [
        row for row in band if not survey.header_score(row) and is_units_row(list(survey.own_texts(row).values()))
    ]
    units = _units(survey, unit_rows[-1]) if unit_rows else {}
    own, groups = _header_cells(survey, [row for row in band if row not in unit_rows])
    if before and not own:  # a row of new units
        return replace(
            before,
            headings={c: _with_unit(h, units.get(c, "")) for c, h in before.headings.items()},
            units={},
            signs={},
            band=[*before.band, *band],
        )
    export = header_reader.export(text for cells in own.values() for text in cells)
    headings = {
        column: header_reader.read(own.get(column, []), groups.get(column, []), units.get(column, ""), export)
        for column in sorted({*own, *groups, *units})
    }
    if before and not unit_rows and _repeats(headings, before.headings):
        headings = before.headings
    width = 0 if grid.widths is None else int(grid.widths[band].max())
    return Block(
        grid,
        headings,
        np.arange(0),
        export,
        width,
        band=band,
        notes=list(dict.fromkeys(text for each in groups.values() for text in each)),
    )


def _units(survey: GridSurvey, row: int) -> dict[int, str]:
    units = {column: text for column, text in survey.own_texts(row).items() if not pattern("units_label").match(text)}
    for merge in survey.merges(row):
        if merge.left in units:
            units |= dict.fromkeys(range(merge.left, min(merge.right, survey.filled.shape[1])), units[merge.left])
    return units


def _with_unit(heading: Heading, cell: str) -> Heading:
    if is_blank(cell):
        return heading
    unit, given = read_unit(cell), heading.given - {Given.UNIT}
    unread = () if unit else (cell,)
    header = replace(heading.header, unit=unit, unit_of_group=None, asides=heading.header.asides + unread)
    renamed = replace(heading, name=heading.name + JOINT + cell, header=header)
    return replace(renamed, unit=unit, remarks=heading.remarks + unread, given=given)


def _repeats(headings: dict[int, Heading], before: dict[int, Heading]) -> bool:
    """Whether a header is the one before, less its row of units."""
    fields = [
        {column: heading.field for column, heading in each.items() if heading.field} for each in (headings, before)
    ]
    return fields[0] == fields[1] and all(c in before and h.text in before[c].text for c, h in headings.items())


def _header_cells(survey: GridSurvey, rows: list[int]) -> tuple[dict[int, list[str]], dict[int, list[str]]]:
    """Each column's own header cells, and the group headings that it shares with its neighbours."""
    own: dict[int, list[str]] = {}
    groups: dict[int, list[str]] = {}
    for i, row in enumerate(rows):
        texts = survey.texts(row)
        below = {column for lower in rows[i + 1 :] for column in survey.texts(lower)}
        spans = {merge.left: merge.right for merge in survey.merges(row)}
        starts = {column for upper in rows[: i + 1] for column in survey.texts(upper)}
        for column, text in texts.items():
            right = spans.get(column, column + 1)
            # Saved as text, merges are lost. A group then runs to the next header on its row, or above it.
            is_title = len(texts) == 1 and column <= min(below, default=0)
            while not survey.grid.merges and not is_title and right in below and right not in starts:
                right += 1
            shared = [c for c in range(column, min(right, survey.filled.shape[1])) if c in below]
            if len(shared) > 1:
                groups |= {c: list(dict.fromkeys([*groups.get(c, []), text])) for c in shared}
            elif text not in own.setdefault(column, []):
                own[column].append(text)
    return own, groups
