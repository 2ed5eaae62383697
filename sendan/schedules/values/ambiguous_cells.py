"""Cells that can be read two ways. Each kind rewrites such a cell as two that are plain, the likelier first."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.schedules.formats.grid import Shown, Struck, typed
from sendan.schedules.meaning.heading import Heading
from sendan.schedules.meaning.helper_columns import SLAB_STEEL
from sendan.schedules.meaning.slab_cells import area_in_a_metre, lone_size
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.parsing import BAR_DIAMETERS, read_cell
from sendan.units.bar_spelling import standard_spelling
from sendan.units.bars import JIS_AREAS, LEAST_SPACING, MOST_LEGS, SOFT_METRIC_AREAS, US_AREAS
from sendan.units.named_links import count_legs
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow

# A reading that no cell could stand for.
UNKNOWN = object()
_SIZE_THEN_NUMBER = re.compile(r"((?:\d+ ?L?[-x×]? ?)?[A-ZΦØϕ⌀]{1,3} ?\d{1,2}) ?[-ーx×] ?(\d{2,4})", re.I)
_BARE_SPACING = re.compile(r'@(\d+(?:\.\d+)?)(?![.,]?\d| ?(?:MM|CM|M|IN|"|/))')
_SPACINGS = re.compile(r"([^@]+@)([\d.]+(?: ?/ ?[\d.]+)+)([^@]*)")
# Numbers that US bars have, and that are also diameters in mm.
_US_OR_MM = (6, 8, 10, 14, 18)
_LONGEST_BARS = 100


@dataclass(frozen=True)
class Context:
    """A column's heading, field and distinct cells. ``has_width`` says whether its table gives any section one.

    ``length`` gives the unit of the table's sizes, or nothing where they have several. ``sizes`` gives the bare
    numbers in its columns of bar sizes.
    """

    heading: Heading
    field: Field
    cells: list[Any]
    has_width: bool
    length: Callable[[], str]
    sizes: Callable[[], set[int]]

    def bars(self, cell: object) -> str:
        """A cell of a column of bars, in one spelling. Nothing for any other cell."""
        is_bars = self.field.notation in ("bars", "stirrups") or self.heading.field in (*SLAB_STEEL, *BAR_DIAMETERS)
        return standard_spelling(cell) if is_bars and isinstance(cell, str) and len(cell) <= _LONGEST_BARS else ""

    @cached_property
    def marked_sizes(self) -> dict[str, set[int]]:
        """The sizes that follow # and D in a column of bars."""
        text = " ".join(map(self.bars, self.cells))
        return {mark: set(map(int, re.findall(rf"{mark}(\d\d?)(?!\d)", text))) for mark in "#D"}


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
    """A footnote mark is not part of the number, and the footnote may change what the cell means."""
    if not isinstance(cell, str) or (cell.isascii() and "*" not in cell):
        return None
    text = pattern("plain_mark").sub("", pattern("numbered_mark").sub("", cell.strip()).strip()).strip()
    return {"unchanged": text, "changed": UNKNOWN} if text != cell.strip() else None


def bare_size(cell: object) -> int:
    text = narrow(typed(cell)).removesuffix("mm").strip()
    return int(text) if text.isdecimal() and len(text) < 3 else 0


def _bar_size(cell: object, context: Context) -> Readings | None:
    """A bare 10 is D10, unless it stands among sizes that only true diameters have."""
    if context.heading.holds_sizes and re.fullmatch(r"\d\d?[.,][1-9]", typed(cell)):
        return {"diameter": f"φ{typed(cell).replace(',', '.')}"}
    size = bare_size(cell) if context.heading.holds_sizes else 0
    if not size:
        return None
    if not context.sizes() <= set(JIS_AREAS):
        only_jis = size in JIS_AREAS and size not in (6, 10, 16, 25, 32)
        return {"jis": f"D{size}"} if only_jis else {"diameter": f"φ{size}"}
    if context.sizes() <= {6, 10, 16, 25, 32}:
        return {"jis": f"D{size}", "diameter": f"φ{size}"}
    return {"jis": f"D{size}"}


def _count_or_spacing(cell: object, context: Context) -> Readings | None:
    """``D25-8`` is eight bars, and ``D16-250`` a spacing."""
    is_bars = context.field.notation in ("bars", "stirrups") and isinstance(cell, str)
    match = _SIZE_THEN_NUMBER.fullmatch(narrow(str(cell))) if is_bars else None
    if match is None:
        return None
    size, number = match[1], int(match[2])
    as_spacing = f"{size}@{number}" + "cm" * (number < LEAST_SPACING)
    if size[0].isdigit() or (context.field.notation == "stirrups" and number > MOST_LEGS):
        return {"spacing": as_spacing}
    if not context.has_width or number % 5:
        return None
    if number >= LEAST_SPACING and (number % 25 == 0 or number >= 100):
        return {"spacing": as_spacing, "count": cell}
    return {"count": cell, "spacing": as_spacing} if number >= 15 else None


def _zones(cell: object, context: Context) -> Readings | None:
    """``φ8@100/200`` does not say how far the first spacing reaches."""
    match = _SPACINGS.fullmatch(context.bars(cell)) if context.field.notation == "stirrups" else None
    if match is None or not all(map(read_quantity, spacings := match[2].replace(" ", "").split("/"))):
        return None
    first, widest = (match[1] + spacing + match[3] for spacing in (spacings[0], max(spacings, key=float)))
    return {"first": first} if first == widest else {"first": first, "widest": widest}


def _spacing_unit(cell: object, context: Context) -> Readings | None:
    """A spacing that is too small for mm is in the table's cm or inches. Among cm, @50 may be either."""
    text = context.bars(cell)
    widest = max(map(float, _BARE_SPACING.findall(text)), default=0)
    if not 3 <= widest <= LEAST_SPACING + 10 or (length := context.length()) not in ("cm", "inch"):
        return None
    with_unit = _BARE_SPACING.sub(r"@\1CM" if length == "cm" else r'@\1"', text)
    if widest >= LEAST_SPACING:
        return {"mm": cell, "cm": with_unit} if length == "cm" else None
    return {"table": with_unit} if length == "inch" or widest > 6 else None  # #4@6 is inches in any table


def _us_or_mm(cell: object, context: Context) -> Readings | None:
    """#10 has 819 mm² in the US, and 79 mm² where # stands for a diameter."""
    text = context.bars(cell)
    sizes = [size for size in map(int, re.findall(r"#(\d+)", text)) if size in _US_OR_MM]
    if not sizes or re.search(r'\d ?("|IN)', text) or context.length() == "inch":
        return None
    others = context.marked_sizes["#"]
    in_mm = re.sub(r"#(\d+)", lambda size: f"Φ{size[1]}" if int(size[1]) in _US_OR_MM else size[0], text)
    if others & set(SOFT_METRIC_AREAS):  # beside #13, #10 is the US #3, which has D10's area
        in_mm = in_mm.replace("Φ10", "D10")
    is_stirrup = context.field.notation == "stirrups" or context.field.name == "link_diameter"
    is_heavy_stirrup = is_stirrup and max(sizes) > 6
    # Nobody counts out main bars of 6 or 8 mm.
    either = set(_US_OR_MM) - (set() if is_stirrup or "@" in text else {6, 8})
    is_mm, is_us = bool(others - set(US_AREAS)), bool(others & set(US_AREAS) - either) and not is_heavy_stirrup
    if is_mm != is_us:
        return {"mm": in_mm} if is_mm else {"us": cell}
    spaced_in_mm = any(float(spacing) >= LEAST_SPACING for spacing in _BARE_SPACING.findall(text))
    mm_first = is_mm or spaced_in_mm or is_heavy_stirrup
    return {"mm": in_mm, "us": cell} if mm_first else {"us": cell, "mm": in_mm}


def _jis_or_diameter(cell: object, context: Context) -> Readings | None:
    """Among sizes that JIS lacks, such as D20, D25 may be a true diameter too, and is then 3% less."""
    text = context.bars(cell)
    if not re.search(r"D2[25](?!\d)", text) or context.marked_sizes["D"] <= set(JIS_AREAS):
        return None
    return {"jis": cell, "diameter": re.sub(r"(?:[SU]?H)?D(?=2[25](?!\d))", "Φ", text)}


def _korean_or_diameter(cell: object, context: Context) -> Readings | None:
    """H13 is Korea's deformed bar of 127 mm², and in Singapore a true diameter."""
    text = context.bars(cell)
    return {"jis": text.replace("H13", "D13"), "diameter": cell} if re.search(r"(?<![A-Z])H13(?!\d)", text) else None


def _cube_or_cylinder(cell: object, context: Context) -> Readings | None:
    """C30 is a cube's strength in China and in older British practice. H-30 is one only in Chile."""
    is_grade = context.field.notation == "concrete" and isinstance(cell, str)
    match = re.fullmatch(r"(C|GRADE|H)[- ]?([1-9][05])", narrow(str(cell)).upper()) if is_grade else None
    if match is None:
        return None
    cube, cylinder = {"cube": f"Rck{match[2]}"}, {"cylinder": f"Fc{match[2]}"}
    return {**cylinder, **cube} if match[1] == "H" else {**cube, **cylinder}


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


def _named_links(cell: object, context: Context) -> Readings | None:
    """``1 cadre + 1 étrier`` is four legs, or two closed links."""
    legs_in_each = {"legs": 1, "closed-links": 2}.get(context.heading.field) if context.field.role != "user" else None
    legs = (
        count_legs(standard_spelling(cell))
        if legs_in_each and isinstance(cell, str) and len(cell) <= _LONGEST_BARS
        else None
    )
    return {"links": legs / legs_in_each} if legs and legs_in_each else None


KINDS = (
    Kind("struck", _struck),
    Kind("format", _number_format),
    Kind("footnote", _footnote),
    Kind("size", _bar_size),
    Kind("number", _count_or_spacing),
    Kind("zones", _zones),
    Kind("hash", _us_or_mm),
    Kind("spacing", _spacing_unit),
    Kind("size", _jis_or_diameter),
    Kind("size", _korean_or_diameter),
    Kind("grade", _cube_or_cylinder),
    Kind("outline", _round_or_square),
    Kind("slab", _slab_bars),
    Kind("links", _named_links),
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
