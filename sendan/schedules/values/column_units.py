"""Where each of a block's columns gets its unit."""

import re

import numpy as np

from sendan.arrays import Floats
from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, say
from sendan.schedules.exports.recognition import layout_of
from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Given, Heading, Origin
from sendan.schedules.meaning.noted_units import noted_units
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.options import Options
from sendan.units.registry import FORCE, LENGTH, MOMENT, Dimension, Unit, unit
from sendan.units.spelling import narrow, read_unit


def _option_units(text: str | None) -> dict[Dimension, Unit]:
    if text is None:
        return {}
    units = [read_unit(word) for word in re.split(r"[,;、\s]+", narrow(text)) if word]
    found = {each.dimension: each for each in units if each}
    if None in units or FORCE not in found or not set(found) <= {FORCE, LENGTH, MOMENT}:
        raise SendanError(say("reading.bad_units_option", text=brief(text)))
    length = found[LENGTH].text if LENGTH in found else "m"
    return {FORCE: found[FORCE], MOMENT: found.get(MOMENT) or unit(f"{found[FORCE].text}*{length}")}


def following(basic: Unit, dimension: Dimension) -> Unit | None:
    """The unit of a dimension that goes with a unit of force or of length: tf·m with tf, and cm² with cm."""
    if basic.dimension == dimension:
        return basic
    if (basic.dimension, dimension) == (FORCE, MOMENT):
        return unit(f"{basic.text}*{'ft' if basic.text in ('kip', 'lbf') else 'm'}")
    return unit(f"{basic.text}2") if (basic.dimension, dimension) == (LENGTH, LENGTH**2) else None


def is_plausible(numbers: Floats, found: Unit, field: Field) -> bool:
    """Whether most of a column's numbers would be within a field's range, in some unit."""
    given = numbers[np.abs(numbers) > 0]
    return not len(given) or bool(field.low <= np.median(given) * found.factor <= field.high)


def _unit_columns(block: Block) -> list[str]:
    """What a column headed "Unit" holds, as notes."""
    return [
        f"{heading.text}: {text}"
        for column, heading in block.headings.items()
        if not heading.field and pattern("units_label").match(heading.text)
        for text in dict.fromkeys(map(typed, block.cells(column).tolist()))
    ]


class Units:
    """The likelier unit of each column. ``doubts.unit_doubts`` looks for the others."""

    def __init__(self, block: Block, options: Options) -> None:
        self._block, self._option = block, _option_units(options.units)
        self.noted, self.elsewhere = (
            noted_units([*_unit_columns(block), *block.notes, block.grid.sheet]),
            noted_units(block.other_notes),
        )

    def of(self, heading: Heading, field: Field, numbers: Floats) -> tuple[Unit, Origin]:
        dimension = field.dimension
        if heading.unit:
            return heading.unit, Origin.MAPPED if Given.UNIT in heading.given else Origin.HEADER
        if dimension in self._option and field.role != "section":
            return self._option[dimension], Origin.OPTION
        noted = self._from_notes(field)
        # A note that says "m" is about the spans, if the widths are in the hundreds.
        if noted and (is_plausible(numbers, noted, field) or not is_plausible(numbers, field.unit, field)):
            return noted, Origin.NOTE
        layout = layout_of(self._block) if self._block.export or heading.of_export else None
        if layout and dimension in (FORCE, MOMENT) and (np.abs(numbers) > 0).any():
            place = {"title": self._block.grid.title, "export": layout.name, "header": heading.text}
            if unread := list(filter(pattern("like_a_unit").fullmatch, heading.remarks)):
                names = {"unit": brief(unread[0]), "label": heading.label, "name": heading.field}
                raise SendanError(say("reading.export_unit_unread", title=place["title"], header=heading.text, **names))
            raise SendanError(say("reading.export_needs_units", **place))
        return field.unit, Origin.DEFAULT

    def _from_notes(self, field: Field) -> Unit | None:
        """Where the notes give several units, the default if it is among them, and otherwise the largest."""
        for dimension in (field.dimension, FORCE, LENGTH):
            units = [following(each.unit, field.dimension) for each in self.noted.get(dimension, ()) if each.likely]
            if found := [each for each in units if each]:
                return max(found, key=lambda each: (each.factor == field.unit.factor, each.factor))
        return None
