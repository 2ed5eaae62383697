"""One numeric column's values, in N, mm and degrees, and those of several columns put together.

Bars are not multiplied out here: ``derived_fields`` does that.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sendan.arrays import Floats, Mask, Rows
from sendan.fields import SHEARS, Field
from sendan.language import brief, say
from sendan.schedules.formats.grid import distinct
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.heading import Heading, Origin, Sign
from sendan.schedules.meaning.helper_columns import MAIN_BARS, PER_METRE, SLAB_STEEL, read_like
from sendan.schedules.meaning.slab_cells import largest_bar, split_sides
from sendan.schedules.meaning.terms import simplified
from sendan.schedules.options import Options
from sendan.schedules.values.ambiguous_cells import UNKNOWN, Context, bare_size, resolve
from sendan.schedules.values.column_signs import Convention, convention
from sendan.schedules.values.column_units import Units
from sendan.schedules.values.parsing import (
    Parsed,
    parse_cells,
    plain_numbers,
    split_sizes,
    unit_of_size,
    without_dittos,
)
from sendan.units.grades import is_class_a
from sendan.units.registry import METRE, Unit, describe, per_length, pretty

# What bar notation says of other fields.
_IMPLIED = {
    name: {"bars": f"bar_count{lot}", "diameter": f"bar_diameter{lot}", "inner": f"As_inner{lot}"}
    for name, lot in MAIN_BARS.items()
} | {"Aw": {"bars": "legs", "pitch": "s", "diameter": "link_diameter"}, "Ab": {"pitch": "sb"}}
_PIECES = (
    *("each", "per_width", "largest", "all_round", "none", "dash"),
    *("reach", "next_pitch", "next_reach", "last_pitch", "across", "along"),
)
# For these a 0 says that there are no stirrups, and is not just an empty cell.
_ZERO_IS_NONE = ("s", "legs", "closed-links")


class CellDoubt(NamedTuple):
    """The rows of a column whose cells were read as ``first``, and could be ``other``."""

    topic: str
    first: str
    other: str
    rows: Mask
    workable: bool


@dataclass
class ColumnValues:
    """``own`` holds each field that the column gives, with its pieces: ``As`` with ``As.each``, say."""

    heading: Heading
    own: dict[str, dict[str, Floats]] = field(default_factory=dict)
    implied: dict[str, Floats] = field(default_factory=dict)
    faults: list[tuple[Rows, str | list[str]]] = field(default_factory=list)
    doubts: list[CellDoubt] = field(default_factory=list)
    #: The bare numbers as typed, and how their unit and sign were taken.
    numbers: Floats = field(default_factory=lambda: np.empty(0))
    unit: Unit | None = None
    origin: Origin = Origin.DEFAULT
    convention: Convention | None = None


def topic_key(topic: str, heading: Heading) -> str:
    """How ``--answer`` names a question about a column."""
    return f"{topic}:{heading.label}"


def _is_per_length(unit: Unit | None, about: Field) -> bool:
    return unit is not None and unit.dimension == per_length(about.dimension)


def is_per_metre(heading: Heading, about: Field) -> bool:
    return bool(heading.qualifiers.strip) or _is_per_length(heading.unit, about)


class ColumnReader:
    """Reads any of a block's columns under any heading."""

    def __init__(self, block: Block, fields: Mapping[str, Field], options: Options) -> None:
        self.block, self.fields, self.options = block, fields, options
        self.units = Units(block, options)
        self._plain: dict[int, Parsed | None] = {}
        self._distinct: dict[int, tuple[Rows, list[Any]]] = {}

    def is_users(self, name: str) -> bool:
        """A user's input may have the name of a built-in field that came later, and has none of its meaning."""
        return name in self.fields and self.fields[name].role == "user"

    def plain(self, column: int) -> Parsed | None:
        if column not in self._plain:
            coded = self.block.grid.coded_column(column, self.block.rows)
            plain = plain_numbers(coded.texts if coded else self.block.cells(column), self.block.decimal)
            self._plain[column] = replace(plain, bare=plain.bare[coded.codes]) if plain and coded else plain
        return self._plain[column]

    def distinct(self, column: int) -> tuple[Rows, list[Any]]:
        if column not in self._distinct:
            codes, uniques = distinct(self.block.cells(column).astype(object))
            self._distinct[column] = without_dittos(codes, uniques), uniques
        return self._distinct[column]

    @cached_property
    def _length(self) -> str:
        """The unit of the section's sizes, where they have only one."""
        units = set()
        for column, heading in self.block.headings.items():
            if heading.field in ("bw", "h", "d", "bxh", "diameter"):
                found = self.read(column, heading)
                if found.unit and not np.isnan(found.numbers).all():
                    units.add(found.unit.text)
                else:
                    units.update(filter(None, map(unit_of_size, self.distinct(column)[1])))
        return units.pop() if len(units) == 1 else ""

    def _sizes(self, column: int) -> set[int]:
        """The bare numbers in a column, and in the table's other columns of bar sizes."""
        columns = {column, *(other for other, heading in self.block.headings.items() if heading.holds_sizes)}
        return {size for each in columns for size in map(bare_size, self.distinct(each)[1]) if size}

    def read(self, column: int, heading: Heading, chosen: Mapping[str, str] | None = None) -> ColumnValues:
        """``chosen`` gives the reading to take for some topics of doubt, whatever the user's answers."""
        found, about = ColumnValues(heading), self.fields[read_like(heading.field, self.fields)]
        is_never_plain = heading.field in ("bxh", "c1xc2") or heading.holds_sizes or about.choices
        if not is_never_plain and (plain := self.plain(column)):
            self._store(found, heading.field, plain, about)
            return found
        codes, cells = self._resolved(column, found, about, chosen or {})
        parts: dict[str, NDArray[Any] | list[Any]] = {heading.field: cells}
        if heading.field == "bxh":
            parts = dict(split_sizes(np.fromiter(cells, object, len(cells))))
        elif heading.field == "c1xc2":
            first, second, is_unread = split_sides(cells)
            parts = {"c2": second, "c1": first}
            found.faults.append((np.flatnonzero(is_unread[codes]), say("punching.not_a_size")))
        for name, own in parts.items():
            about = self.fields[read_like(name, self.fields)]
            self._store(found, name, parse_cells(codes, list(own), about, self.block.decimal), about)
        if heading.field in SLAB_STEEL and not self.is_users(heading.field):
            sizes = np.array([largest_bar(cell) for cell in self.distinct(column)[1]])
            found.own[heading.field][f"{heading.field}.largest"] = sizes[codes]
        of_links = heading.field == "fwy" or (heading.field == "fy" and self._is_the_only_grade(heading))
        if of_links and "ductility" in self.fields and not self.is_users("ductility"):
            is_a = np.array([is_class_a(str(cell)) for cell in self.distinct(column)[1]], dtype=bool)
            found.implied["ductility"] = np.where(is_a[codes], self.fields["ductility"].words.index("A"), np.nan)
        return found

    def _resolved(
        self, column: int, found: ColumnValues, about: Field, chosen: Mapping[str, str]
    ) -> tuple[Rows, list[Any]]:
        """The distinct cells, each rewritten as one plain reading. The doubts that this leaves go to ``found``."""
        heading, answers = found.heading, self.options.answer or {}
        codes, cells = self.distinct(column)
        has_width = bool(self.block.fields & {"bw", "bxh"}) or "diameter" not in self.block.fields
        context = Context(heading, about, cells, has_width, lambda: self._length, lambda: self._sizes(column))

        def word_for(topic: str) -> str | None:
            return chosen.get(topic) or answers.get(topic_key(topic, heading))

        plain, doubted = list(cells), dict[tuple[str, str, str], list[int]]()
        for i, cell in enumerate(cells):
            if (type(cell) is not float or heading.holds_sizes or heading.field == "c1xc2") and not about.choices:
                plain[i], doubts = resolve(cell, context, word_for)
                for doubt in doubts:
                    doubted.setdefault(doubt, []).append(i)
        for (topic, first, other), places in doubted.items():
            workable = resolve(cells[places[0]], context, {topic: other}.get).cell is not UNKNOWN
            found.doubts.append(CellDoubt(topic, first, other, np.isin(codes, places), workable))
        return codes, ["?" if cell is UNKNOWN else cell for cell in plain]

    def _store(self, found: ColumnValues, name: str, parsed: Parsed, about: Field) -> None:
        found.faults.append((parsed.bad_rows, parsed.problems))
        values, more, pieces = self._in_base_units(found, parsed.bare, about), parsed.more, {}
        if more:
            values = np.where(np.isnan(values), more["absolute"], values)
            pieces = {f"{name}.{piece}": more[piece] for piece in (*_PIECES, *["pitch"] * (name == "Aw2"))}
            pieces = {
                piece: np.where(column > 0, column, np.nan) for piece, column in pieces.items() if (column > 0).any()
            }
            implied = _IMPLIED.get(name, {}).items()
            found.implied = {other: more[said] for said, other in implied if not self.is_users(other)}
        if name in PER_METRE and not self.is_users(name) and is_per_metre(found.heading, about):
            pieces[f"{name}.strip"] = np.where(np.isnan(values), np.nan, 1)
        if name == "fy" and self._is_the_only_grade(found.heading):
            pieces["fy.shared"] = np.where(values > 0, 1, np.nan)
        if name == "Nd":
            values = self._compression_positive(found, values)
        if about.zero == "empty" and (zero := values == 0).any():
            values = np.where(zero, np.nan, values)
            if name in _ZERO_IS_NONE:
                pieces[f"{name}.none"] = np.where(zero, 1, pieces.get(f"{name}.none", np.nan))
        found.own[name] = {name: values, **pieces}

    def _is_the_only_grade(self, heading: Heading) -> bool:
        """Whether this is the table's only grade of steel, which is then taken for the stirrups too."""
        is_of_main_bars = "main" in simplified(heading.header.terms) or heading.qualifiers.face
        return not is_of_main_bars and "fwy" in self.fields and "fwy" not in self.block.fields

    def _in_base_units(self, found: ColumnValues, bare: Floats, about: Field) -> Floats:
        heading, found.numbers = found.heading, bare
        found.unit, found.origin = self.units.of(heading, about, bare)
        if found.unit.dimension == about.dimension or heading.holds_sizes:
            with np.errstate(over="ignore"):
                return bare if found.unit.factor == 1 else bare * found.unit.factor
        if heading.field in (*PER_METRE, *SLAB_STEEL, "Aw/s") and _is_per_length(found.unit, about):
            return bare * found.unit.factor * METRE
        wanted = pretty(about.unit.text) or describe(about.dimension)
        about_header = {"header": brief(heading.label, 200), "name": about.name, "wanted": wanted}
        problem = say("reading.wrong_header_unit", unit=pretty(found.unit.text), **about_header)
        found.faults.append((np.flatnonzero(~np.isnan(bare)), problem))
        return np.full(len(bare), np.nan)

    def _compression_positive(self, found: ColumnValues, values: Floats) -> Floats:
        found.convention = convention(self.block, found.heading, self.options, bool((values < 0).any()))
        if found.convention.sign == Sign.ALL_TENSION:
            return 0.0 - np.abs(values)
        return values if found.convention.sign == Sign.COMPRESSION else 0.0 - values


def combine(columns: Sequence[ColumnValues]) -> dict[str, Floats]:
    """Where several columns give a field on one row the first wins, except that the largest shear does."""
    values: dict[str, Floats] = {}
    by_field: dict[str, list[dict[str, Floats]]] = {}
    for column in columns:
        for name, own in column.own.items():
            by_field.setdefault(name, []).append({**own, **{f"{name}>{k}": v for k, v in column.implied.items()}})
    for name, candidates in by_field.items():
        # Bars that are given by their size alone only describe an area that stands beside them.
        first, *others = sorted(candidates, key=lambda own: f"{name}.each" in own)
        for other in others:
            wins = np.isnan(first[name]) & ~np.isnan(other[name])
            if name in SHEARS:
                wins |= np.abs(other[name]) > np.abs(first[name])
            # What has no spacing or diameter of its own takes that of the other column.
            shared = [key for key in first | other if key == "Aw>s" or re.search(">.*diameter", key)]
            borrowed = {
                key: np.where(np.isnan(first.get(key, np.nan)), other.get(key, np.nan), first.get(key, np.nan))
                for key in shared
            }
            first |= {key: np.where(wins, other.get(key, np.nan), first.get(key, np.nan)) for key in first | other}
            first |= {key: np.where(np.isnan(first[key]), column, first[key]) for key, column in borrowed.items()}
        values |= first
    # A column's count is that of all its bars, whatever else the row gives.
    for key in sorted((key for key in values if ">" in key), key=lambda key: key.startswith("As_total")):
        implied, name = values.pop(key), key.partition(">")[2]
        if not np.isnan(implied).all():
            values[name] = _with_implied(name, values[name], implied) if name in values else implied
    return values


def _with_implied(name: str, own: Floats, implied: Floats) -> Floats:
    """A count in the notation wins over a column of counts, since the area follows it."""
    first, second = (implied, own) if name.startswith(("legs", "bar_count")) else (own, implied)
    return np.where(np.isnan(first), second, first)
