"""A block as a program's table of forces: whether it is one or only resembles one, and which shear is checked."""

from dataclasses import replace

from sendan.schedules.exports.header_words import words_of
from sendan.schedules.exports.programs import (
    ForceTable,
    Unknown,
    column_sets,
    exported_heading,
    force_tables,
    likeliest,
)
from sendan.schedules.exports.telltales import has_local_axes
from sendan.schedules.layout.blocks import Block, settled
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.units.registry import LENGTH, MOMENT

_OTHER_DIRECTION = {"Vd": "Vd2", "Vd2": "Vd", "Md": "Md2", "Md2": "Md"}


def own_layout(block: Block) -> ForceTable | None:
    """The layout of a block that is a program's own table."""
    return force_tables().get(block.export)


def layout_of(block: Block) -> ForceTable | None:
    """The layout that a block has, or resembles."""
    if block.export:
        return own_layout(block)
    # A bare M3 alone may be a volume.
    return likeliest(
        {
            word
            for column, word in words_of(block).items()
            if word != "m3" or ((unit := block.headings[column].unit) and unit.dimension == MOMENT)
        }
    )


def is_unknown(block: Block, what: Unknown) -> bool:
    layout = layout_of(block)
    return layout is not None and what in (layout.doubts if block.export else layout.like_doubts)


def recognised(block: Block) -> list[Block]:
    """A block with a program's meanings: one for each set of forces on its lines.

    One that only resembles a program's keeps those meanings, but is an ordinary table in all else.
    """
    layout = layout_of(block)
    if layout is None:
        block.headings = _without_yield_strength(block)
        return [block]
    words = words_of(block)
    block.export = layout.name if layout.needs.fits(set(words.values())) else ""
    headings = {c: _meant(heading, words[c], layout, bool(block.export)) for c, heading in block.headings.items()}
    parts = []
    for columns in column_sets(words, layout):
        own = {c: heading for c, heading in headings.items() if c in columns}
        parts.append(replace(block, headings=_one_main_shear(own), units={}, signs={}))
    return parts


def _without_yield_strength(block: Block) -> dict[int, Heading]:
    """Beside Fx or Fz, and no section, an Fy with no unit is a force too."""
    if block.has_sections or not {"fx", "fz"} & set((words := words_of(block)).values()):
        return block.headings
    return {
        c: replace(h, field="", likeness=Likeness.SHEAR)
        if h.field == "fy" and words[c] in ("fy", "") and not (h.mapped or h.unit)
        else h
        for c, h in block.headings.items()
    }


def _meant(heading: Heading, word: str, layout: ForceTable, is_whole: bool) -> Heading:
    if word in ("m2", "m3") and heading.unit and heading.unit.dimension in (LENGTH**2, LENGTH**3):
        heading = replace(heading, unit=None)
    if word in layout.case_type | layout.component | (layout.unused if is_whole or word == "t" else frozenset()):
        return replace(heading, field=heading.field if heading.mapped else "", likeness=Likeness.REPLACED)
    exported = exported_heading(layout.name, word.upper())
    if exported is None:
        return heading
    if heading.mapped:
        return replace(heading, of_export=heading.field == exported.field)
    return replace(heading, field=exported.field, of_export=True, rank=exported.rank)


def _one_main_shear(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A program's shear that gives way to a column of the user's own is not dropped unsaid: it becomes a doubt."""
    if any(heading.field == "Vd" and heading.mapped for heading in headings.values()):
        headings = {
            c: replace(h, field="", likeness=Likeness.SHEAR) if h.field == "Vd" and not h.mapped else h
            for c, h in headings.items()
        }
    return settled(headings)


def _native(block: Block) -> dict[int, str]:
    """The field that its program means by each of a block's shears and moments."""
    layout = layout_of(block)
    fields = {column: layout.fields.get(word, "") for column, word in words_of(block).items()} if layout else {}
    return {column: field for column, field in fields.items() if field in _OTHER_DIRECTION}


def follow_the_shear(parts: list[Block]) -> None:
    """Once ``--map`` has made the other shear ``Vd``, the rest turn with it, whatever a job file says of them."""
    others = [block.headings[column] for block in parts for column, field in _native(block).items() if field == "Vd2"]
    if not any(heading.field == "Vd" and heading.mapped and not heading.from_job for heading in others):
        return
    for block in parts:
        for column, field in _native(block).items():
            heading = block.headings[column]
            if not heading.mapped or (heading.from_job and heading.field == field):
                block.headings[column] = replace(heading, field=_OTHER_DIRECTION[field])


def is_turned(block: Block) -> bool:
    """Whether the shear or the moment that is checked is the program's minor one."""
    return any(
        field in ("Vd2", "Md2") and block.headings[column].field in ("Vd", "Md")
        for column, field in _native(block).items()
    )


def is_sagging_positive(block: Block) -> bool:
    """Whether a positive ``Md`` is known to stretch the bottom face. In an ordinary table it does."""
    layout, words = layout_of(block), words_of(block)
    if layout is None:
        return not has_local_axes(block)
    is_upright = any(words[column] in layout.upright for column in block.columns_of("id"))
    return bool(block.export) and layout.sagging_positive and not is_turned(block) and not is_upright
