"""How a line of a schedule writes its stirrups, and what its cells would hold for other stirrups."""

import math
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from sendan.schedules.formats.grid import typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.ambiguous_cells import bare_size
from sendan.units.bar_families import Bar, Family, bar_as_read, bar_of, family_of_bar, family_of_code, find_bar
from sendan.units.bars import DEFAULT_LEGS, JIS_AREAS
from sendan.units.output_units import spelt
from sendan.units.registry import Unit, unit
from sendan.units.spelling import narrow, read_unit
from sendan.units.stirrup_notation import Arrangement, Notation, notation_of, plain_notation

#: The fields whose cells change with the stirrups.
STIRRUP_COLUMNS = ("Aw", "s", "legs", "closed-links", "leg-spacing", "link_diameter", "At")
# A number, with a label before it and a unit or a label after it.
_FIGURE = re.compile(r"([@=\sa-z/]*?)(\d+(?:[.,]\d+)?) ?(\D*[2²]?)", re.I)
_LINES_SEARCHED = 200


class Scheduled(NamedTuple):
    """A row's stirrups as they were read, in mm. Each is 0 where it is not given."""

    area: float
    legs: float
    spacing: float
    ratio: float


@dataclass(frozen=True, eq=False)
class StirrupCells:
    """``texts`` holds one line's cells, by column: those of the stirrups, and those of the main bars."""

    block: Block
    texts: dict[int, str]
    scheduled: Scheduled
    code_family: str | None
    code_length: str
    _rewritten: dict[Arrangement, dict[int, str] | None] = field(default_factory=dict)

    def _columns(self, name: str) -> list[int]:
        """The columns of a field that this line fills in, or else the first of them."""
        return self._by_field.get(name, [])

    @cached_property
    def _by_field(self) -> dict[str, list[int]]:
        names = {self.block.headings[column].field for column in self.texts}
        every = {name: self.block.columns_of(name) for name in names}
        return {name: [each for each in columns if self.texts[each]] or columns[:1] for name, columns in every.items()}

    def _example(self, column: int) -> str:
        """The line's own cell. If that gives no stirrups, the first in its column that does."""
        own = self.texts[column]
        others = () if re.search("[1-9]", own) else map(typed, self.block.cells(column)[:_LINES_SEARCHED].tolist())
        return narrow(next((text for text in others if re.search("[1-9]", text)), own))

    def _unit(self, column: int, default: str) -> Unit:
        """The unit that a cell names, or else its column's."""
        figure = _FIGURE.fullmatch(self._example(column))
        named = read_unit(figure[3]) if figure and figure[3] else None
        found = named or (self.block.units[column][0] if column in self.block.units else None)
        return found if found and found.dimension == unit(default).dimension else unit(default)

    def _named_bar(self, column: int) -> Bar | None:
        text = self._example(column)
        if self.block.headings[column].holds_sizes and (size := bare_size(text)):
            return bar_of("D{}" if size in JIS_AREAS and self._has_only_jis_sizes(*self.texts) else "φ{}", size)
        found = None if self._is_quantity(column) else find_bar(text)
        return found[0] if found else None

    def _is_quantity(self, column: int) -> bool:
        figure = _FIGURE.fullmatch(self._example(column))
        return bool(figure and not figure[1] and (not figure[3] or re.search("[2²]", figure[3])))

    def _has_only_jis_sizes(self, *columns: int) -> bool:
        of_sizes = [column for column in columns if self.block.headings[column].holds_sizes]
        cells = {cell for column in of_sizes for cell in self.block.cells(column)[:_LINES_SEARCHED].tolist()}
        return set(map(bare_size, cells)) <= {0, *JIS_AREAS}

    @property
    def legs(self) -> float:
        return self.scheduled.legs or DEFAULT_LEGS

    @cached_property
    def bar(self) -> Bar | None:
        """The stirrups' own bar, where the line names one."""
        named = filter(None, map(self._named_bar, self._columns("Aw")))
        area = self.scheduled.area / self.legs
        return next(filter(None, (bar_as_read(bar, bar.size, area) for bar in named)), None)

    @cached_property
    def family(self) -> Family:
        """That of the stirrups, or of the main bars, or of the schedule's units, or of the code."""
        columns = [column for name in ("Aw", *MAIN_BARS) for column in self._columns(name)]
        if bar := self.bar or next(filter(None, map(self._named_bar, columns)), None):
            return family_of_bar(bar)
        return family_of_code("aci" if self._length in ("inch", "ft") else self.code_family)

    @cached_property
    def _length(self) -> str:
        """The unit of the spacing's own column, or else inches where the section's sizes are in inches."""
        if columns := self._columns("s"):
            return self._unit(columns[0], "mm").text
        sizes = [column for column in self.block.geometry if column in self.texts]
        sizes = [column for column in sizes if self.block.headings[column].field not in MAIN_BARS]
        units = {self._unit(column, "mm").text for column in sizes} or {self.code_length}
        return "inch" if units & {"inch", "ft"} or any('"' in self.texts[column] for column in sizes) else "mm"

    def _notation_in(self, column: int) -> Notation | None:
        text = self._example(column)
        is_own = text == narrow(self.texts[column])
        return notation_of(text, self.scheduled.spacing if is_own else 0)

    @cached_property
    def notation(self) -> Notation:
        """How to write a whole arrangement in one text."""
        own = next(filter(None, map(self._notation_in, self._columns("Aw"))), None)
        plain = plain_notation(self._length)
        if own and own.has_spacing:
            return own
        is_whole = own and (own.has_legs or not self._columns("legs"))
        return replace(plain, pattern=own.pattern) if own and is_whole else plain

    @property
    def is_in_inches(self) -> bool:
        return self.notation.unit == "inch"

    @property
    def has_round_spacing(self) -> bool:
        """Whether the spacing is one that can be set out: in halves of an inch, or in fives of a millimetre."""
        steps = self.scheduled.spacing / (unit("inch").factor / 2 if self.is_in_inches else 5)
        return math.isclose(steps, round(steps))

    def length_text(self, length: float, rounded_down: bool = False) -> str:
        """A length in mm, in the unit of the schedule's spacings."""
        own = unit(self.notation.unit)
        step = 0.1 if self.is_in_inches else 1 / own.factor
        number = math.floor(length / own.factor / step) * step if rounded_down else length / own.factor
        return f"{number:.6g} {spelt(own.text)}"

    def text(self, stirrups: Arrangement) -> str:
        """Stirrups in one text. Those whose bar has no name are given by their area."""
        if stirrups.bar.spelling:
            return self.notation.write(stirrups)
        columns = self._columns("Aw")
        area = self._unit(columns[0], "mm2") if columns else unit("inch2" if self.is_in_inches else "mm2")
        return f"{stirrups.area / area.factor:.5g} {spelt(area.text)} @ {self.length_text(stirrups.spacing)}"

    def same_bars_at(self, spacing: float) -> Arrangement:
        return Arrangement(self.bar or Bar("", 0, self.scheduled.area / self.legs), self.legs, spacing)

    @cached_property
    def current(self) -> str:
        area, _, spacing, ratio = self.scheduled
        if not (area and spacing):
            return f"ρw = {ratio:.4g}" if ratio else " ".join(self.texts[c] for c in self._columns("Aw") if area)
        whole = [self.texts[column] for column in self._columns("Aw") if "@" in narrow(self.texts[column])]
        return whole[0] if whole and not self.bar else self.text(self.same_bars_at(spacing))

    def rewritten(self, stirrups: Arrangement) -> dict[int, str] | None:
        """The new text of each column, or None if the line has no cells that could say these stirrups."""
        if stirrups not in self._rewritten:
            self._rewritten[stirrups] = self._new_texts(stirrups)
        return self._rewritten[stirrups]

    def _new_texts(self, stirrups: Arrangement) -> dict[int, str] | None:
        if not self._columns("Aw") or any(self.texts[column] for column in self._columns("leg-spacing")):
            return None
        bar, legs, spacing = stirrups
        found: dict[int, str] = {}
        says_spacing = says_legs = False
        for column in self._columns("Aw") if bar.spelling else ():
            found[column], with_legs, with_spacing = self._bars_cell(column, stirrups)
            says_legs, says_spacing = says_legs or with_legs, says_spacing or with_spacing
        if not (says_spacing or self._columns("s")) or (self._columns("closed-links") and legs % DEFAULT_LEGS):
            return None
        figures = {"s": (spacing, "mm", not says_spacing)}
        if bar.spelling:
            figures |= {"legs": (legs, "", not says_legs), "closed-links": (legs / DEFAULT_LEGS, "", not says_legs)}
            figures |= {"link_diameter": (bar.diameter, "mm", False), "At": (bar.area, "mm2", False)}
        for name, (value, default, is_needed) in figures.items():
            for column in self._columns(name):
                if is_needed or self.texts[column]:
                    names_a_bar = name == "link_diameter" and find_bar(self._example(column).replace("mm", ""))
                    found[column] = str(bar) if names_a_bar else self._figure(column, value, default)
        return found

    def _bars_cell(self, column: int, stirrups: Arrangement) -> tuple[str, bool, bool]:
        """The text, and whether it says the legs and the spacing."""
        holds_sizes, own = self.block.headings[column].holds_sizes, self._notation_in(column)
        if self._is_quantity(column) and not holds_sizes:
            return self._figure(column, stirrups.area, "mm2"), False, False
        has_counts = bool(self._columns("legs") or self._columns("closed-links"))
        with_legs = bool(own and own.has_legs) or not has_counts
        with_spacing = bool(own and own.has_spacing) or not self._columns("s")
        if self._is_quantity(column) and not with_spacing and (has_counts or stirrups.legs == DEFAULT_LEGS):
            return self._size(stirrups.bar), False, False
        return (own or self.notation).write(stirrups, with_legs, with_spacing), with_legs, with_spacing

    def _size(self, bar: Bar) -> str:
        """A bare number, unless the reader could then take it for another bar."""
        is_jis, others = bar.area == JIS_AREAS.get(int(bar.size)), set(self.texts) - set(self._columns("Aw"))
        if is_jis:
            is_plain = self._has_only_jis_sizes(*self.texts)
        else:
            is_round = math.isclose(bar.diameter, bar.size)
            is_plain = is_round and (bar.size not in JIS_AREAS or not self._has_only_jis_sizes(*others))
        return f"{bar.size:g}" if is_plain else str(bar)

    def _figure(self, column: int, value: float, default: str) -> str:
        """A number in a cell's own unit, with whatever stands round it there."""
        example, own = self._example(column), self._unit(column, default)
        number = f"{value / own.factor:.6g}"
        if self.block.headings[column].field == "s" and not math.isclose(float(number) * own.factor, value):
            return f"{value:g} mm"
        if self.block.decimal == "either" and re.search(r"\.\d{3}$", number):  # 2.534 could be read as 2534
            number += "0"
        number = number.replace(".", ",") if self.block.decimal == "comma" else number
        figure = _FIGURE.fullmatch(example)
        return example[: figure.start(2)] + number + example[figure.end(2) :] if figure else number


def is_ditto(cell: object) -> bool:
    return isinstance(cell, str) and bool(pattern("ditto").match(cell.strip()))
