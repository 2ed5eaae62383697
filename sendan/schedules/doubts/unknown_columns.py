"""Columns that were not understood, and that hold numbers or bars. Each is tried as whatever it could be."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats, Mask
from sendan.errors import SendanError
from sendan.fields import SHEARS
from sendan.language import brief, say
from sendan.schedules.doubt import Answer, Doubt, Reading, Screen, Weight, mapping, unworkable
from sendan.schedules.doubts.other_readings import (
    as_read,
    column_doubt,
    describes_the_main_bars,
    factored,
    is_single_load,
    other_direction,
    remapped,
    summed,
)
from sendan.schedules.exports.recognition import own_layout
from sendan.schedules.figures import figure, figure_range
from sendan.schedules.formats.grid import Unreadable, typed
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.cell_contents import bars_in
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import LIKE_FORCES, Given, Heading, Likeness, Sign
from sendan.schedules.meaning.helper_columns import MAIN_BARS
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import key, pattern, patterns
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_units import is_plausible
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.parsing import Parsed, parse_cells
from sendan.units.bars import Bars
from sendan.units.registry import FORCE, LENGTH, MOMENT, NUMBER, STRESS, Dimension, unit
from sendan.units.spelling import narrow

# Fields that a header may nearly name. For the others, such as a or Mu, leaving a value out is on the safe side.
_NEAR = (
    "bw", "h", "d", "dc", "diameter", "inner_diameter", "wall", "As", "Aw", "s", "legs", "alpha", "fck", "fy", "fwy",
    "As_top", "As_bottom", "As_total", "dc_top", "dc_bottom", "theta_c", "theta_t", "perimeter",
)  # fmt: skip
_LEAST_MATCHES = 4
_USUAL_FOR_STIRRUPS = {
    "s": figure_range("usual_stirrup_spacing"),
    "Aw": figure_range("usual_stirrup_area"),
    "legs": figure_range("usual_stirrup_legs"),
    "fwy": figure_range("usual_stirrup_strength"),
}
_MOST_TEXTS, _MOST_COLUMNS = 2000, 80


def unknown_column_doubts(block: BlockValues) -> Iterator[Doubt]:
    for column, heading in block.block.headings.items():
        if not heading.field and not heading.mapped and heading.likeness != Likeness.REPLACED:
            yield from _UnknownColumn(block, column, heading).doubts()


def may_matter(heading: Heading) -> bool:
    """Whether a column would be doubted for its header alone, if it held numbers."""
    return heading.likeness not in (Likeness.NOTHING, Likeness.HARMLESS, Likeness.REPLACED)


class _UnknownColumn:
    def __init__(self, block: BlockValues, column: int, heading: Heading) -> None:
        self.block, self.column, self.heading = block, column, heading
        self.likeness, self.weight = heading.likeness, Weight.OPEN
        if self.likeness == Likeness.HARMLESS and pattern("short_shear").match(narrow(heading.text)):
            # VR is a resistance, or the shear at the right end: the latter where it stands beside VL.
            shears = [block.block.headings[other].text for other in block.block.columns_of("Vd")]
            is_sibling = not block.block.has_shear or any(pattern("short_shear").match(narrow(text)) for text in shears)
            if is_sibling or pattern("right_shear").match(narrow(heading.text)):  # elsewhere it only warns
                self.likeness, self.weight = Likeness.SHEAR, Weight.OPEN if is_sibling else Weight.HINT
        if self.likeness in (*LIKE_FORCES, Likeness.FACTOR, Likeness.NOTHING) and self._is_authors_result():
            self.likeness, self.weight = Likeness.HARMLESS, Weight.OPEN
        if self.likeness == Likeness.FACTOR and self._is_a_step_to_the_result():
            self.weight = Weight.HINT
        beside = [block.block.headings.get(column + step, heading) for step in (-1, 1)]
        if self.likeness == Likeness.FORCE and all(each.unit == heading.unit and _is_a_result(each) for each in beside):
            self.weight = Weight.HINT  # between two of the author's capacities
        if block.block.export and self.likeness in (Likeness.FORCE, Likeness.NOTHING):
            self.likeness = self._in_an_export()

    def _is_authors_result(self) -> bool:
        """The author's own working, whatever it is called: the sum of the two results before it; or the shear over
        another column, or under it, as a utilisation and a load factor are."""
        block = self.block.block
        shears = block.columns_of("Vd")
        if not shears or block.export or len(block.headings) > _MOST_COLUMNS:
            return False
        others = {c: _parsed(self.block, c).bare[:_MOST_TEXTS] for c, each in block.headings.items() if not each.field}
        if np.isnan(mine := others.pop(self.column)).all():
            return False
        shear = np.abs(self.block.columns[shears[0]].numbers[:_MOST_TEXTS])
        results = [c for c in (self.column - 2, self.column - 1) if c in others and _is_a_result(block.headings[c])]
        if len(results) == 2 and np.allclose(np.nansum([others[c] for c in results], axis=0), mine, rtol=0.005):
            return True
        with np.errstate(all="ignore"):
            quotients = [each for numbers in others.values() for each in (shear / numbers, numbers / shear)]
        is_ratio = self.likeness not in LIKE_FORCES and (self.block.n > 1 or self.column > shears[0])
        matches = np.any([np.isclose(each, mine, rtol=0.01, atol=0.005) for each in quotients], axis=0)
        given = (~np.isnan(mine)).sum()
        return is_ratio and bool(np.sum(matches) >= min(given, max(_LEAST_MATCHES, 2 * given / 3)))

    def _is_a_step_to_the_result(self) -> bool:
        """A bare symbol such as α or λs, just before the author's own capacity, is a term of their formula."""
        is_symbol = pattern("term_of_a_formula").fullmatch(narrow(self.heading.name).rpartition(" / ")[2])
        after = [each for c, each in self.block.block.headings.items() if self.column < c <= self.column + 3]
        return bool(is_symbol) and any(
            pattern("result").search(each.word) or speaks_of(each.text, "result") for each in after
        )

    def _in_an_export(self) -> Likeness:
        """An export's unknown columns are harmless, unless one may be a force that the table lacks."""
        block = self.block.block
        layout = own_layout(block)
        lacking = set(layout.fields.values() if layout else ()) - block.fields
        has_units = any(block.headings[column].unit for column in block.numeric)
        if self.likeness == Likeness.NOTHING and (has_units or self.heading.unit):
            return Likeness.HARMLESS
        if "Nd" in lacking:
            return Likeness.FORCE if lacking & {"Vd", "Vd2"} else Likeness.AXIAL
        return Likeness.SHEAR if lacking & {"Vd", "Vd2"} and self.heading.unit else Likeness.HARMLESS

    def doubts(self) -> Iterator[Doubt]:
        text = narrow(self.heading.text)
        is_other = speaks_of(text, "other_bars", "result") or any(
            pattern(each).search(text) for each in ("other_bars", "capacity")
        )
        if is_other and self.likeness == Likeness.HARMLESS:
            return
        if readings := self._as_its_neighbour():
            self.weight = Weight.SAFEGUARD
            yield self._doubt(readings, self._numbers())
            return
        numbers = np.zeros(self.block.n) if self.likeness == Likeness.HARMLESS else self._numbers()
        if self.likeness == Likeness.DENSITY:
            yield from self._density(numbers)
            return
        readings = self._as_bars() + self._as_choice()
        if (np.abs(numbers) > 0).any():
            readings += self._as_numbers(numbers)
            if not readings and self.likeness == Likeness.NOTHING:
                readings, self.weight = self._as_anything(numbers), Weight.HINT
        if readings := [each for each in readings if each.values is None or len(self.block.differing(each.values))]:
            yield self._doubt(readings, numbers)
        if self.likeness in (*LIKE_FORCES, Likeness.GARBLED):
            yield from self._unreadable_forces(numbers)

    def _as_its_neighbour(self) -> list[Reading]:
        """A header such as "Adopted" or "Rev C" names no quantity, so it may head more of the shear or spacing."""
        left, header = self.block.columns.get(self.column - 1), self.heading.header
        is_vague = header.terms and header.terms <= {"plain", "variant", "other"} and not self.heading.unit
        if not is_vague or not left or left.heading.field not in ("Vd", "s") or self.likeness in LIKE_FORCES:
            return []
        with np.errstate(all="ignore"):
            growth = np.abs(_parsed(self.block, self.column).bare / left.numbers)
        most = figure("most_change_in_a_revision")
        is_like = (growth > 1).any() and not ((growth < 1 / most) | (growth > most)).any()
        return self._as(left.heading.field) if is_like else []

    def _doubt(self, readings: list[Reading], numbers: Floats) -> Doubt:
        screen = Screen.NEVER if self.likeness in LIKE_FORCES else Screen.BY_COLUMN
        rows = np.flatnonzero(np.abs(numbers) > 0) if any(each.values is None for each in readings) else None
        aspect = None if self.weight == Weight.HINT else Given.FIELD
        more = {"weight": self.weight, "screen": screen, "aspect": aspect}
        question = say("doubts.unknown_column")
        return column_doubt(self.block, "column", [self.column], question, [self._ignored(), *readings], rows, **more)

    def _ignored(self, meaning: str = "") -> Reading:
        return as_read(
            self.block, meaning or say("doubts.not_used", header=brief(self.heading.text)), {self.column: Target()}
        )

    def _numbers(self) -> Floats:
        """The cells as numbers, whatever units they carry."""
        parsed = _parsed(self.block, self.column)
        if parsed.more and (np.abs(parsed.more["absolute"]) > 0).any():
            self.likeness = self.likeness if self.likeness in LIKE_FORCES else Likeness.FORCE
            return np.where(np.isnan(parsed.bare), parsed.more["absolute"], parsed.bare)
        return parsed.bare

    def _as(self, name: str, sign: Sign | None = None) -> list[Reading]:
        if name not in self.block.fields:
            return []
        meaning = say(
            "doubts.it_is", name=name, label=str(self.block.fields[name].label).partition(",")[0].partition("（")[0]
        )
        meaning += f", {say(f'doubts.sign_{sign.name.lower()}')}" if sign else ""
        try:
            reading = remapped(self.block, meaning, {self.column: Target(name, sign=sign)})
        except SendanError:  # an export's column with no unit
            return []
        # Mapping one shear would leave out the table's own, unless that is named too.
        own = [self.block.block.headings[column] for column in self.block.block.columns_of("Vd") if name == "Vd"]
        named = tuple(mapping(heading, Target("Vd")) for heading in own if not heading.mapped)
        return [replace(reading, answers=reading.answers + named)]

    def _as_field_or_force(self, name: str) -> list[Reading]:
        if name == "Vd":
            return [] if self.likeness in (Likeness.SHEAR, Likeness.FORCE) else self._as_shear()
        return self._as_axial() if name == "Nd" else self._as(name)

    def _as_shear(self) -> list[Reading]:
        """Beside the table's own shear it may be another to check, one at right angles, or one to add."""
        block, larger = self.block, self._as("Vd")
        if "V_long" in block.block.fields and "Vd" not in block.block.fields:
            return larger + self._as("V_quake")
        if not larger or "Vd" not in block.table.values or self._is_part_of_the_shear():
            return larger
        own, other = (
            block.table.values["Vd"],
            block.reader.read(self.column, Target("Vd").applied(self.heading)).own["Vd"]["Vd"],
        )
        ways = {"square": other_direction(block, own, other)}
        ways |= {"sum": summed(own, other)} if is_single_load(block, self.column) else {}
        ways = {word: reading for word, reading in ways.items() if len(block.differing(reading.values or {}))}
        if not ways:
            return larger
        key = topic_key("direction", block.block.headings[max(self.column, *block.block.columns_of("Vd"))])
        return [
            replace(reading, answers=(*larger[0].answers, Answer("answer", key, word)))
            for word, reading in ({"larger": larger[0]} | ways).items()
        ] + ([factored(ways["sum"])] if "sum" in ways else [])

    def _is_part_of_the_shear(self) -> bool:
        """Japanese lists set QL and QE beside QD. Any others are parts where the table's shear covers their sum."""
        block = self.block.block
        own = block.headings[block.columns_of("Vd")[0]] if block.columns_of("Vd") else Heading("")
        others = {c: each for c, each in block.headings.items() if not each.field and each.likeness == Likeness.SHEAR}
        is_japanese = any(not each.name.isascii() or each.word == "qe" for each in block.headings.values())
        if own.word.endswith("qd") and is_japanese:
            return bool(re.search("(?<![a-z])q[a-z0]$", self.heading.word))
        parts = [plain.bare for c, each in others.items() if each.is_one_load and (plain := self.block.reader.plain(c))]
        shear = self.block.columns[block.columns_of("Vd")[0]].numbers if own.field else np.nan
        return len(parts) > 1 and not own.is_one_load and bool((np.abs(shear) >= 0.99 * np.abs(parts).sum(0)).all())

    def _as_axial(self) -> list[Reading]:
        said = self.heading.sign
        signs = [said] if said in (Sign.COMPRESSION, Sign.TENSION) else [Sign.COMPRESSION, Sign.TENSION]
        signs += [Sign.ALL_TENSION] if said == Sign.TENSION and self.heading.one_way else []
        return [reading for sign in signs for reading in self._as("Nd", sign)]

    def _as_numbers(self, numbers: Floats) -> list[Reading]:
        """The readings of a column of numbers: first by its header, and then by its unit and its neighbours."""
        near = self._nearly_named(numbers)
        readings = self._as_nearly_named(near, numbers) + self._as_force(near)
        readings = readings or self._by_kind_of_header(numbers)
        if self._has_dimension(MOMENT) and "Md" not in self.block.block.fields:
            readings += self._as("Md")
        if not readings and self._may_be_legs(numbers):
            readings += self._as("legs")
        if self._may_be_stirrup_grade(numbers):
            readings += self._as("fwy")
        if self._may_be_wall_or_bore(numbers):
            of_ring = [name for name in ("wall", "inner_diameter") if name not in near]
            readings += [reading for name in of_ring for reading in self._as(name)]
        return readings

    def _nearly_named(self, numbers: Floats) -> list[str]:
        """The fields that the header resembles, and whose range the numbers fit."""
        near = [name for name in self.heading.near if self._suits(name, numbers) and self._can_be_near(name)]
        if not near and self.likeness == Likeness.STIRRUPS:
            return [name for name in _USUAL_FOR_STIRRUPS if self._suits(name, numbers, strictly=True)]
        return near

    def _as_nearly_named(self, near: list[str], numbers: Floats) -> list[Reading]:
        readings = [reading for name in near for reading in self._as_field_or_force(name)]
        if "gamma_bc" in near and re.search(patterns()["probably"]["gamma_bc"], narrow(self.heading.text), re.I):
            both = {"gamma_bc": numbers, "gamma_bs": numbers}
            readings.append(Reading(say("doubts.both_member_factors"), values=both))
        return readings

    def _as_force(self, near: list[str]) -> list[Reading]:
        readings = self._as_shear() if self.likeness in (Likeness.SHEAR, Likeness.FORCE) else []
        if self.likeness in (Likeness.AXIAL, Likeness.FORCE) and "Nd" not in near:
            readings += self._as_axial()
        return readings

    def _by_kind_of_header(self, numbers: Floats) -> list[Reading]:
        """For a header that points to no field, but speaks of a loss, of stirrups or of a factor, or is garbled."""
        may_be_loss = self.likeness == Likeness.STIRRUPS or pattern("loss").search(self.heading.text)
        if may_be_loss and (as_loss := self._as_loss(numbers)):
            return as_loss
        if self.likeness == Likeness.STIRRUPS:
            return [unworkable(say("doubts.something_else"))]
        if self.likeness == Likeness.GARBLED:
            return [*self._as_anything(numbers), unworkable(say("doubts.something_else"))]
        return self._as_factor(numbers) if self.likeness == Likeness.FACTOR else []

    def _has_dimension(self, dimension: Dimension) -> bool:
        return self.heading.unit is not None and self.heading.unit.dimension == dimension

    def _may_be_legs(self, numbers: Floats) -> bool:
        """Whether it holds small whole numbers, just after stirrups that are given by their bar size alone."""
        follows_stirrups = self.block.block.headings.get(self.column - 1, Heading("")).field in ("Aw", "s")
        return follows_stirrups and "Aw.each" in self.block.table.values and self._suits("legs", numbers, strictly=True)

    def _may_be_stirrup_grade(self, numbers: Floats) -> bool:
        """Whether it holds a steel's strength, in a table whose stirrups take the grade of the main bars."""
        is_stress = self._has_dimension(STRESS) and self.likeness == Likeness.NOTHING
        return is_stress and "fy.shared" in self.block.table.values and self._suits("fwy", numbers, strictly=True)

    def _as_anything(self, numbers: Floats) -> list[Reading]:
        """If the header gives no clue, the readings that would do the most harm are tried."""
        if self.heading.unit and self.heading.unit.dimension != NUMBER:
            return []
        readings = self._as_factor(numbers)
        if self.heading.unit:  # per cent
            return readings + self._as_loss(numbers)
        if "Aw.each" in self.block.table.values and self._suits("legs", numbers, strictly=True):
            readings += self._as("legs")
        if "Vd" in self.block.block.fields or not self.block.block.has_sections:
            readings += self._as("Vd")
        if self.block.block.fields & set(SHEARS) == {"V_long"}:
            readings += self._as("V_quake")
        return readings + self._as_axial()

    def _can_be_near(self, name: str) -> bool:
        garbled = self.likeness == Likeness.GARBLED or "?" in self.heading.text
        if name == "rho":
            return not self.block.block.fields & {"rho", *MAIN_BARS}
        return name in _NEAR or name in ("Vd", "Nd") or self.block.fields[name].role != "section" or garbled

    def _suits(self, name: str, numbers: Floats, strictly: bool = False) -> bool:
        """Whether the numbers are of a field's size. Strictly, of the size that is usual for stirrups."""
        field = self.block.fields.get(name)
        if field is None or (self.heading.unit and self.heading.unit.dimension != field.dimension):
            return False
        found = self.heading.unit or field.unit
        if strictly:
            low, high = _USUAL_FOR_STIRRUPS[name]
            field = replace(field, low=low, high=high)
        return is_plausible(numbers, found, field) and (
            name != "legs" or not (self.heading.unit or (numbers % 1 > 0).any())
        )

    def _as_factor(self, numbers: Floats) -> list[Reading]:
        """A factor is tried in the unfavourable direction, whether it belongs on the load or on the strength."""
        low, high = figure_range("usual_factor")
        suited, values = (numbers >= low) & (numbers <= high), self.block.table.values
        if not _mostly(suited, numbers) or not (self.likeness == Likeness.FACTOR or (numbers[suited] % 1 > 0).any()):
            return []
        as_gamma_i = self._as("gamma_i") if (numbers[suited] >= 1).all() and "gamma_i" not in values else []
        factors = np.where(suited, numbers, np.nan)
        return [*as_gamma_i, Reading(say("doubts.a_factor"), values={"Vd.factor": np.maximum(factors, 1 / factors)})]

    def _as_loss(self, numbers: Floats) -> list[Reading]:
        """A share of the stirrups, in per cent or as a fraction, that is lost."""
        values, found = self.block.table.values, self.heading.unit
        lost = np.nan_to_num(numbers) * (found.factor if found else 0.01 if np.nanmax(numbers) >= 1 else 1)
        if (found and found.dimension != NUMBER) or not _mostly((lost > 0) & (lost < 1), numbers) or "Aw" not in values:
            return []
        left = {name: values[name] * (1 - np.where(lost < 1, lost, 0)) for name in values.keys() & {"Aw", "Aw.each"}}
        return [Reading(say("doubts.a_loss"), values=left, rescales=True)]

    def _may_be_wall_or_bore(self, numbers: Floats) -> bool:
        """A length that is given for round sections alone, and would fit inside them."""
        found, values = self.heading.unit or unit("mm"), self.block.table.values
        if found.dimension != LENGTH or self.likeness != Likeness.NOTHING or {"wall", "inner_diameter"} & set(values):
            return False
        has_width = values.get("bw", np.zeros(1)) > 0
        D = np.where(has_width, np.nan, np.fmax(values.get("diameter", np.nan), values.get("D", np.nan)))
        size = (numbers * found.factor)[np.abs(numbers) > 0]
        D = np.broadcast_to(D, len(numbers))[np.abs(numbers) > 0]
        fits = (size >= figure("least_wall_or_bore")) & ~(size >= D)
        return bool(fits.all() and (size < D).any() and not np.any(has_width & (np.abs(numbers) > 0)))

    def _as_choice(self) -> list[Reading]:
        """Cells that are all words of one of the code's own choices, which no column gives."""
        block = self.block
        choices = [each for each in block.fields.values() if each.choices and each.role in ("user", "parameter")]
        if not choices or self.likeness != Likeness.NOTHING or block.reader.plain(self.column):
            return []
        words = {
            key(text) for text in map(typed, block.reader.distinct(self.column)[1]) if not pattern("dash").match(text)
        }
        return [
            reading
            for field in choices
            if field.name not in block.block.fields
            and words <= {"", *(key(word) for own in field.choices for word in own)}
            for reading in self._as(field.name)
        ]

    def _as_bars(self) -> list[Reading]:
        """The readings of a column that holds bar notation, whatever its header says."""
        found, values = self._bars_in_cells(), self.block.table.values
        if not found or describes_the_main_bars(self.block, self.column):
            return []
        if self.likeness == Likeness.STIRRUPS:
            return self._as("Aw")
        spaced = any(bars.pitch or (bars.count or 0) >= 50 for bars in found)  # so large a count is a spacing
        counted = any(bars.count and not bars.pitch for bars in found)
        may_be_slab = "As.per_width" in values or "As" not in values
        readings = self._as("Aw") if spaced else []
        if counted or (spaced and may_be_slab):
            readings += self._as("As_total" if "As_total" in values else "As")
        return readings

    def _bars_in_cells(self) -> list[Bars]:
        if self.block.block.export or self.block.reader.plain(self.column):
            return []
        cells = [cell for cell in self.block.reader.distinct(self.column)[1] if type(cell) is not float]
        return [bars for cell in cells[:_MOST_TEXTS] for bars in bars_in(typed(cell))]

    def _unreadable_forces(self, numbers: Floats) -> Iterator[Doubt]:
        """Cells that start like a force and are not one, such as "600 (T)", and errors."""
        if self.block.reader.plain(self.column):
            return
        codes, cells = self.block.reader.distinct(self.column)
        odd = np.array(
            [is_number(cell) or isinstance(cell, Unreadable) or typed(cell)[:1] in ("#", "=") for cell in cells]
        )
        rows = np.flatnonzero(odd[codes] & np.isnan(numbers))
        readings = [self._ignored(), unworkable(say("doubts.unreadable_force"))]
        if len(rows):
            yield column_doubt(
                self.block, "text", [self.column], say("doubts.unknown_column"), readings, rows, aspect=Given.FIELD
            )

    def _density(self, numbers: Floats) -> Iterator[Doubt]:
        """In kg/m³, kN/m³, t/m³ or lb/ft³: their ranges for concrete do not overlap."""
        in_kg = np.select(
            [numbers < 4, numbers < 40, numbers < 200], [numbers * 1000, numbers * 102, numbers * 16.02], numbers
        )
        low, high = figure_range("lightweight_density")
        rows = np.flatnonzero((in_kg > low) & (in_kg < high))
        readings = [self._ignored(say("doubts.normal_concrete")), unworkable(say("doubts.lightweight_concrete"))]
        if not self.heading.unit or self.heading.unit.dimension in (FORCE / LENGTH**3, NUMBER):
            yield column_doubt(
                self.block, "density", [self.column], say("doubts.low_density"), readings, rows, aspect=Given.FIELD
            )


def _parsed(block: BlockValues, column: int) -> Parsed:
    """Those of a column's cells that are numbers."""
    if plain := block.reader.plain(column):
        return plain
    codes, cells = block.reader.distinct(column)
    about = block.fields.get("Vd") or block.fields["fck"]
    return parse_cells(codes, [cell if is_number(cell) else "" for cell in cells], about, block.block.decimal)


def _is_a_result(heading: Heading) -> bool:
    return heading.likeness == Likeness.HARMLESS


def _mostly(suited: Mask, numbers: Floats) -> bool:
    """One stray cell does not change what a column is."""
    return bool(2 * suited.sum() >= (np.abs(numbers) > 0).sum())
