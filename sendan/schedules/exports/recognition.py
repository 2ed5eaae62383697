"""A block as a program's table of forces: whether it is one or only resembles one, and which shear is checked."""

from dataclasses import replace

from sendan.fields import member_fields
from sendan.schedules.exports.export_detection import has_local_axes
from sendan.schedules.exports.header_words import words_of
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.analysis_programs import (
    ForceTable,
    Unknown,
    best_matching_table,
    column_sets,
    force_tables,
)
from sendan.units.registry import MOMENT

_SECOND_FORCE = {name: field.second for name, field in member_fields().items() if field.force and field.second}
#: Each shear and moment, with its twin in the other direction.
OTHER_DIRECTION = {one: other for pair in _SECOND_FORCE.items() for one, other in (pair, pair[::-1])}


def own_layout(block: Block) -> ForceTable | None:
    """The layout of a block that is a program's own table."""
    return force_tables().get(block.export)


def layout_of(block: Block) -> ForceTable | None:
    """The layout that a block has, or resembles."""
    if block.export:
        return own_layout(block)
    # A bare M3 alone may be a volume.
    return best_matching_table(
        {
            word
            for column, word in words_of(block).items()
            if word != "m3" or ((unit := block.headings[column].unit) and unit.dimension == MOMENT)
        }
    )


def is_unknown(block: Block, what: Unknown) -> bool:
    layout = layout_of(block)
    return layout is not None and what in (layout.doubts if block.export else layout.like_doubts)


def sets_of_forces(block: Block) -> list[Block]:
    """Split a program's table into one block for each set of forces on a line. Other tables are not split."""
    layout, words = layout_of(block), words_of(block)
    if layout is None:
        return [block]
    block.export = layout.name if layout.needs.fits(set(words.values())) else ""
    return [
        replace(block, headings={c: each for c, each in block.headings.items() if c in columns}, units={}, signs={})
        for columns in column_sets(words, layout)
    ]


def _programs_own_fields(block: Block) -> dict[int, str]:
    """The field that its program means by each of a block's shears and moments."""
    layout = layout_of(block)
    fields = {column: layout.fields.get(word, "") for column, word in words_of(block).items()} if layout else {}
    return {column: field for column, field in fields.items() if field in OTHER_DIRECTION}


def swap_directions_if_mapped(parts: list[Block]) -> None:
    """If ``--map`` makes the minor shear ``Vd``, swap the other shears and moments too, whatever a job file says."""
    others = [
        block.headings[column]
        for block in parts
        for column, field in _programs_own_fields(block).items()
        if field == "Vd2"
    ]
    if not any(heading.field == "Vd" and heading.mapped and not heading.from_job for heading in others):
        return
    for block in parts:
        for column, field in _programs_own_fields(block).items():
            heading = block.headings[column]
            if not heading.mapped or (heading.from_job and heading.field == field):
                block.headings[column] = replace(heading, field=OTHER_DIRECTION[field])


def is_turned(block: Block) -> bool:
    """Whether the shear or the moment that is checked is the program's minor one."""
    return any(
        field in _SECOND_FORCE.values() and block.headings[column].field in _SECOND_FORCE
        for column, field in _programs_own_fields(block).items()
    )


def is_sagging_positive(block: Block) -> bool:
    """Whether a positive ``Md`` is known to stretch the bottom face. In an ordinary table it does."""
    layout, words = layout_of(block), words_of(block)
    if layout is None:
        return not has_local_axes(block)
    is_upright = any(words[column] in layout.upright for column in block.columns_of("id"))
    return bool(block.export) and layout.sagging_positive and not is_turned(block) and not is_upright
