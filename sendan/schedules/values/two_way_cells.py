"""Cells that can be read two ways. Each kind rewrites such a cell as two that are plain, the likelier first."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.schedules.formats.grid import Shown, Struck, typed
from sendan.schedules.meaning.aliases import pattern
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.stand_ins import SLAB_STEEL
from sendan.schedules.punching.slab_cells import area_in_a_metre, lone_size
from sendan.schedules.values.parsing import read_cell
from sendan.units.bars import JIS_AREAS, MOST_LEGS
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow

# A reading that no cell could stand for.
UNKNOWN = object()
_SIZE_THEN_NUMBER = re.compile(r"((?:\d+ ?L?[-x×]? ?)?[A-ZΦØϕ⌀]{1,2} ?\d{1,2}) ?[-ーx×] ?(\d{2,4})", re.I)
_LEAST_SPACING = 50


@dataclass(frozen=True)
class Context:
    """A column's heading, field and distinct cells. ``has_width`` says whether its table gives any section one."""

    heading: Heading
    field: Field
    cells: list[Any]
    has_width: bool

    @cached_property
    def sizes(self) -> set[int]:
        """The bare numbers in a column of bar sizes."""
        return {size for size in map(_size, self.cells) if size}


# Each reading's word in an answer, and a cell that says only that. With one reading there is no doubt.
Readings = dict[str, object]


class Kind(NamedTuple):
    topic: str
    read: Callable[[Any, Context], Readings | None]


def _struck(cell: object, context: Context) -> Readings | None:
    """Struck-out text is deleted. A cell with nothing left may have been meant to stand until it is replaced."""
    if not isinstance(cell, Struck):
        return None
    return {"deleted": cell.text} if cell.text.strip() else {"deleted": "-", "stands": cell.whole}


def _number_format(cell: object, context: Context) -> Readings | None:
    if not isinstance(cell, Shown):
        return None
    text = re.sub(r"^[^\d=]{1,12}= ?", "", narrow(cell.text))  # a label, as in t=200
    try:
        read_cell(text, context.field, "point")
    except SendanError:
        return {"stored": cell.number, "shown": UNKNOWN}
    number, unit = read_quantity(text) or (cell.number, None)
    if unit is None:
        return {"shown": number, "stored": cell.number} if number != cell.number else {"shown": text}
    in_header = context.heading.unit
    differs = in_header is not None and in_header.factor != unit.factor
    return {"shown": text, "stored": cell.number} if differs else {"shown": text}


def _footnote(cell: object, context: Context) -> Readings | None:
    """A mark is no digit, and its note may say anything."""
    if not isinstance(cell, str) or (cell.isascii() and "*" not in cell):
        return None
    text = pattern("plain_mark").sub("", pattern("numbered_mark").sub("", cell.strip()).strip()).strip()
    return {"unchanged": text, "changed": UNKNOWN} if text != cell.strip() else None


def _size(cell: object) -> int:
    text = narrow(typed(cell)).removesuffix("mm").strip()
    return int(text) if text.isdecimal() and len(text) < 3 else 0


def _bar_size(cell: object, context: Context) -> Readings | None:
    """A bare 10 is D10, unless it stands among sizes that only true diameters have."""
    size = _size(cell) if context.heading.holds_sizes else 0
    if not size:
        return None
    if not context.sizes <= set(JIS_AREAS):
        only_jis = size in JIS_AREAS and size not in (6, 10, 16, 25, 32)
        return {"jis": f"D{size}"} if only_jis else {"diameter": f"φ{size}"}
    if context.sizes <= {6, 10, 16, 25, 32}:
        return {"jis": f"D{size}", "diameter": f"φ{size}"}
    return {"jis": f"D{size}"}


def _count_or_spacing(cell: object, context: Context) -> Readings | None:
    """``D25-8`` is eight bars, and ``D16-250`` a spacing."""
    is_bars = context.field.notation in ("bars", "stirrups") and isinstance(cell, str)
    match = _SIZE_THEN_NUMBER.fullmatch(narrow(str(cell))) if is_bars else None
    if match is None:
        return None
    size, number = match[1], int(match[2])
    as_spacing = f"{size}@{number}" + "cm" * (number < _LEAST_SPACING)
    if size[0].isdigit() or (context.field.notation == "stirrups" and number > MOST_LEGS):
        return {"spacing": as_spacing}
    if not context.has_width or number % 5:
        return None
    if number >= _LEAST_SPACING and (number % 25 == 0 or number >= 100):
        return {"spacing": as_spacing, "count": cell}
    return {"count": cell, "spacing": as_spacing} if number >= 15 else None


def _round_or_square(cell: object, context: Context) -> Readings | None:
    """A lone 400 under "Column size". The circle is never the stronger."""
    heading = context.heading
    size = lone_size(cell) if heading.field == "c1xc2" else ""
    if not size or pattern("slab_one_size").search(narrow(heading.name)):
        return None
    return {"circle": f"φ{size}", "square": f"{size}x{size}"}


def _slab_bars(cell: object, context: Context) -> Readings | None:
    is_of_slab = context.heading.field in SLAB_STEEL and context.field.role != "user"
    area = area_in_a_metre(cell) if is_of_slab else ""
    return {"bars": area} if area else None


KINDS = (
    Kind("struck", _struck),
    Kind("format", _number_format),
    Kind("footnote", _footnote),
    Kind("size", _bar_size),
    Kind("number", _count_or_spacing),
    Kind("outline", _round_or_square),
    Kind("slab", _slab_bars),
)


class Resolved(NamedTuple):
    """A cell as it is read, and each doubt that it raised: its topic, and the words of its two readings."""

    cell: object
    doubts: tuple[tuple[str, str, str], ...]


def resolve(cell: object, context: Context, chosen: Callable[[str], str | None]) -> Resolved:
    """``chosen`` gives the word of the reading to take for a topic, where that is not left to the likelier."""
    doubts = []
    for kind in KINDS:
        readings = kind.read(cell, context) if cell is not UNKNOWN else None
        if readings:
            first, *others = readings
            cell = readings.get(chosen(kind.topic) or first, readings[first]) if others else readings[first]
            doubts += [(kind.topic, first, other) for other in others]
    return Resolved(cell, tuple(doubts))
