"""What a whole sheet implies for its numbers: the decimal mark, unstated units, and the sign of axial force."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, say
from sendan.schedules.blocks import Block
from sendan.schedules.headers import TEXT_FIELDS, Heading, pattern, stated_signs
from sendan.units.numbers import Decimal, decimal_marks
from sendan.units.registry import FORCE, LENGTH, MOMENT, Dimension, Unit, unit
from sendan.units.spelling import narrow, read_unit


@dataclass(frozen=True)
class Options:
    """How the user asks for a schedule to be read."""

    sheet: str | Sequence[str] = ()
    set: Mapping[str, object] = field(default_factory=dict)
    map: Mapping[str, str] = field(default_factory=dict)
    units: str | None = None
    tension_positive: bool = False
    decimal: str | None = None

    @property
    def sheets(self) -> Sequence[str]:
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet


def _units_in(text: str) -> list[Unit | None]:
    return [read_unit(word) for word in re.split(r"[,;、\s:=()]+", narrow(text).rstrip(".。")) if word]


def _by_dimension(units: list[Unit]) -> dict[Dimension, Unit]:
    found = {each.dimension: each for each in reversed(units)}
    if FORCE in found and MOMENT not in found:
        found[MOMENT] = unit(f"{found[FORCE].text}*{found[LENGTH].text if LENGTH in found else 'm'}")
    return found


def option_units(text: str | None) -> dict[Dimension, Unit]:
    """``--units "kN,m"``: the units of forces and moments that state none."""
    if text is None:
        return {}
    units = _units_in(text)
    found = _by_dimension([each for each in units if each])
    if None in units or FORCE not in found or not set(found) <= {FORCE, LENGTH, MOMENT}:
        raise SendanError(say("reading.bad_units_option", text=brief(text)))
    return {FORCE: found[FORCE], MOMENT: found[MOMENT]}


def noted_units(block: Block) -> dict[Dimension, Unit]:
    """The units that a line such as ``単位: tf, cm`` gives."""
    matches = (pattern("units_note").search(narrow(note)[:300]) for note in block.notes)
    words = (word for match in matches if match for word in re.findall(r"[A-Za-z][\w/*·・.^-]*", match[1], re.A))
    return _by_dimension([found for word in words if word != "in" and (found := read_unit(word.rstrip(".")))])


def unit_of(
    block: Block, heading: Heading, about: Field, option: dict[Dimension, Unit], noted: dict[Dimension, Unit]
) -> tuple[Unit, str]:
    """A column's unit, and what gave it: ``header``, ``option``, ``note`` or ``default``."""
    if heading.unit:
        return heading.unit, "header"
    if about.dimension in option and about.role != "section":
        return option[about.dimension], "option"
    if about.dimension in noted:
        return noted[about.dimension], "note"
    if block.export and about.dimension in (FORCE, MOMENT):
        raise SendanError(
            say("reading.export_needs_units", title=block.grid.title, export=block.export, header=heading.text)
        )
    return about.unit, "default"


def axial_sign(block: Block, heading: Heading, tension_positive: bool) -> int:
    """-1 where a column has tension positive, 1 where it has compression positive, and 0 where the sheet says both."""
    if heading.sign:
        return heading.sign
    if block.export or tension_positive:
        return -1
    stated = {sign for note in block.notes for sign in stated_signs(note)}
    return 0 if len(stated) > 1 else stated.pop() if stated else 1


def decimal_mark(block: Block, option: str | None) -> Decimal:
    """How to read 1,150 and 1.150, going by the block's other numbers."""
    if option is not None:
        if option not in ("point", "comma"):
            raise SendanError(
                say("commands.bad_choice", option="--decimal", value=brief(option), choices="point, comma")
            )
        return "point" if option == "point" else "comma"
    texts: set[object] = set()
    for column, heading in block.headings.items():
        cells = block.cells(column)
        if heading.field and heading.field not in TEXT_FIELDS and cells.dtype == object:
            texts.update(cells if block.grid.delimiter else (cell for cell in cells if type(cell) is str))
    words = [text for text in texts if isinstance(text, str)]
    doubtful = block.grid.delimiter not in ("", ",")
    commas = [text for text in words if "," in text or "，" in text]
    if not commas and not doubtful:
        return "point"
    marks = decimal_marks(commas)
    if marks != {"point"} and any(decimal_marks([text]) == {"point"} for text in words if "." in text):
        marks.add("point")
    if len(marks) == 1:
        return marks.pop()
    return "either" if marks or doubtful else "point"
