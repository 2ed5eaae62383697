"""What a whole sheet implies for its numbers: the decimal mark, unstated units, and the sign of axial force."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, say
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.headers import Heading
from sendan.schedules.meaning.signs import COMPRESSION, TENSION, UNCLEAR, stated_sign
from sendan.units.numbers import Decimal, decimal_marks
from sendan.units.registry import FORCE, LENGTH, MOMENT, Dimension, Unit, unit
from sendan.units.spelling import narrow, read_unit

_MOST_NOTES = 1000


@dataclass(frozen=True)
class Options:
    """How the user asks for a schedule to be read."""

    sheet: str | Sequence[str] | None = None
    set: Mapping[str, object] | None = None
    map: Mapping[str, str] | None = None
    units: str | None = None
    tension_positive: bool = False
    compression_positive: bool = False
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.tension_positive and self.compression_positive:
            raise SendanError(say("reading.both_signs"))
        if self.decimal not in (None, "point", "comma"):
            choice = {"option": "--decimal", "value": brief(self.decimal), "choices": "point, comma"}
            raise SendanError(say("commands.bad_choice", **choice))

    @property
    def sheets(self) -> Sequence[str]:
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet or ()


def _option_units(text: str | None) -> dict[Dimension, Unit]:
    if text is None:
        return {}
    units = [read_unit(word) for word in re.split(r"[,;、\s]+", narrow(text)) if word]
    found = {each.dimension: each for each in units if each}
    if None in units or FORCE not in found or not set(found) <= {FORCE, LENGTH, MOMENT}:
        raise SendanError(say("reading.bad_units_option", text=brief(text)))
    length = found[LENGTH].text if LENGTH in found else "m"
    return {FORCE: found[FORCE], MOMENT: found.get(MOMENT) or unit(f"{found[FORCE].text}*{length}")}


def _noted_units(notes: Sequence[str]) -> dict[Dimension, set[Unit]]:
    """The units in a line such as ``単位: tf, cm``, and any unit of force that stands alone in a title or a note."""
    found: dict[Dimension, set[Unit]] = {}
    for note in map(narrow, notes[:_MOST_NOTES]):
        words = pattern("force_unit").findall(note[:300])
        if stated := pattern("units_note").search(note[:300]):
            words += [word.rstrip(".-") for word in re.findall(r"トン|[A-Za-z][\w/*·・.^-]*", stated[1], re.A)]
        for each in filter(None, (read_unit(word) for word in words if word != "in")):
            found.setdefault(each.dimension, set()).add(each)
            if each.dimension == MOMENT and FORCE not in found:  # "tf·m" for a system of units
                found[FORCE] = {unit(each.text.partition("*")[0])}
    if FORCE in found and MOMENT not in found:
        found[MOMENT] = {unit(f"{each.text}*m") for each in found[FORCE]}
    return found


class Units:
    """Where each of a block's columns gets its unit."""

    def __init__(self, block: Block, options: Options) -> None:
        self._block, self._option = block, _option_units(options.units)
        self._noted, self._elsewhere = _noted_units(block.notes), _noted_units(block.other_notes)

    def of(self, heading: Heading, about: Field) -> tuple[Unit, str]:
        """A unit, and what gave it: ``header``, ``option``, ``note`` or ``default``; else ``unclear``."""
        dimension = about.dimension
        if heading.unit:
            return heading.unit, "header"
        if dimension in self._option and about.role != "section":
            return self._option[dimension], "option"
        if noted := self._noted.get(dimension):
            return (next(iter(noted)), "note") if len(noted) == 1 else (about.unit, "unclear")
        if self._block.export and dimension in (FORCE, MOMENT):
            place = {"title": self._block.grid.title, "export": self._block.export, "header": heading.text}
            raise SendanError(say("reading.export_needs_units", **place))
        other = dimension == FORCE and self._elsewhere.get(FORCE, {about.unit}) != {about.unit}
        return about.unit, "unclear" if other else "default"


def axial_sign(block: Block, heading: Heading, options: Options) -> int:
    """Which kind of force a column has positive. A header's own word comes first, then an option, then the notes."""
    if heading.sign:
        against = options.tension_positive if heading.sign == COMPRESSION else options.compression_positive
        return UNCLEAR if against else heading.sign
    if heading.of_export and not options.compression_positive and not options.tension_positive:
        return UNCLEAR if _noted_signs(block.notes) - {TENSION} or heading.sign == UNCLEAR else TENSION
    if options.tension_positive or options.compression_positive:
        return TENSION if options.tension_positive else COMPRESSION
    noted = _noted_signs(block.notes)
    if heading.sign == UNCLEAR or len(noted) > 1:
        return UNCLEAR
    if noted:
        return noted.pop()
    # An analysis program's table with its headers edited, or a note on another sheet, may or may not apply.
    edited = block.export or any(pattern("export_title").match(note) for note in block.notes)
    return UNCLEAR if edited or _noted_signs(block.other_notes) - {COMPRESSION} else COMPRESSION


def _noted_signs(notes: Sequence[str]) -> set[int]:
    return {sign for note in notes[:_MOST_NOTES] if (sign := stated_sign(note)) is not None}


def decimal_mark(block: Block, option: str | None) -> Decimal:
    """How to read 1,150 and 1.150, going by the block's other numbers."""
    if option is not None:
        return "point" if option == "point" else "comma"
    doubtful = block.grid.delimiter not in ("", ",")
    texts: set[str] = set()
    for cells in (cells for cells in map(block.cells, block.numeric) if cells.dtype == object):
        if block.grid.delimiter == "," and not re.search("[,，]", "".join(cells)):
            texts.update(cells[:1000])
        else:
            texts.update(cells if block.grid.delimiter else (cell for cell in cells if type(cell) is str))
    commas = [text for text in texts if "," in text or "，" in text]
    if not commas and not doubtful:
        return "point"
    marks = decimal_marks(commas)
    if marks != {"point"} and any(decimal_marks([text]) == {"point"} for text in texts if "." in text):
        marks.add("point")
    if len(marks) == 1:
        return marks.pop()
    return "either" if marks or doubtful else "point"
