"""Sections that do not add up: two depths, a column's bars, legs that crowd the web, a size that was not used."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, groups, rows_of, spread
from sendan.fields import CIRCLE, RECT, SHEARS
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice, unworkable
from sendan.schedules.figures import figure
from sendan.schedules.formats.grid import distinct, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.table import FORCES, OWN, Table
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import has_shared_grade, is_kind
from sendan.schedules.values.parsing import matching
from sendan.schedules.values.plausibility import room_for
from sendan.units.bars import DEFAULT_LEGS
from sendan.units.output_units import rough_figure
from sendan.units.registry import STRESS
from sendan.units.spelling import narrow


def by_block(
    table: Table,
    mask: Column,
    name: str,
    topic: str,
    readings: Callable[[str, Rows], tuple[Reading, ...]],
    weight: Weight,
    area: str = "doubts",
) -> Iterator[Doubt]:
    """A doubt about a field on some rows: one for each block, named after the column that gives the field."""
    rows = rows_of(mask, table.n)
    of_forces = (name in (*SHEARS, "Vd2", "case")) & (table.block_of[FORCES, rows] >= 0)
    for index, some in groups(table.block_of[np.where(of_forces, FORCES, OWN), rows]).items():
        if index >= 0:
            block = table.blocks[index]
            columns = tuple((block.columns_of(name) or block.implying(name))[:1])
            key = topic_key(topic, block.headings[columns[0]]) if columns else f"{topic}:{name}"
            yield Doubt(key, say(f"{area}.{topic}"), rows[some], readings(key, rows[some]), block, columns, weight)


class _SectionDoubts:
    """Each public method finds one kind of doubt. ``v`` gives a field's value after the rows were completed."""

    def __init__(self, table: Table, completed: Mapping[str, Column]) -> None:
        self.table, self.completed = table, completed

    def v(self, name: str) -> Column:
        return self.completed.get(name, NAN)

    def two_depths(self) -> Iterator[Doubt]:
        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            from_cover = choice(key, "dc", say("doubts.depth_dc"), {"d": np.full(len(rows), np.nan)})
            return choice(key, "d", say("doubts.depth_d")), from_cover

        if "dc" in self.completed and "d" in self.completed:
            deeper = (self.v("shape") < CIRCLE) & (
                self.v("d") > (self.v("h") - self.v("dc")) * figure("depth_rounding")
            )
            yield from by_block(self.table, deeper, "d", "depth", readings, Weight.SAFEGUARD)

    def depth_beyond_the_cover(self) -> Iterator[Doubt]:
        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            from_cover = choice(key, "cover", say("doubts.depth_cover"), {"d": np.full(len(rows), np.nan)})
            return choice(key, "d", say("doubts.depth_d")), from_cover

        if "cover" in self.table.values and "d" in self.completed:
            to_centre = np.nan_to_num(self.v("link_diameter")) + np.nan_to_num(self.v("bar_diameter")) / 2
            excess = self.v("d") - (self.v("h") - self.table.values["cover"] - to_centre)
            mask = (self.v("shape") < CIRCLE) & (excess > figure("depth_beyond_cover")) & np.isnan(self.v("dc"))
            yield from by_block(self.table, mask, "d", "beyond_cover", readings, Weight.SAFEGUARD)

    def short_span(self) -> Iterator[Doubt]:
        """A very small ``a`` is more likely a cover or a spacing than a shear span."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            other = choice(key, "other", say("doubts.span_other"), {"a": np.full(len(rows), np.nan)})
            return choice(key, "span", say("doubts.span_span")), other

        if "a" in self.completed:
            d = np.fmin(self.v("d"), self.v("h") - self.v("dc"))
            mask = (self.v("a") < d * figure("least_span_over_d")) & ~is_kind(self.completed, "footing")
            yield from by_block(self.table, mask, "a", "short_span", readings, Weight.SAFEGUARD)

    def legs_the_other_way(self) -> Iterator[Doubt]:
        """An oblong column may have fewer legs in its second direction than in its first."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            area = spread(self.v("Aw") * DEFAULT_LEGS / self.v("legs"), rows)
            two = choice(key, "two", say("doubts.other_legs_two"), {"Aw2": area})
            return choice(key, "same", say("doubts.other_legs_same")), two

        if "Vd2" in self.completed and "legs" in self.completed:
            is_oblong = (self.v("shape") == RECT) & (np.abs(self.v("bw") - self.v("h")) > 1)
            mask = is_oblong & (np.abs(self.v("Vd2")) > 0) & (self.v("legs") > DEFAULT_LEGS) & np.isnan(self.v("Aw2"))
            yield from by_block(self.table, mask, "Aw", "other_legs", readings, Weight.SAFEGUARD)

    def overall_depth(self) -> Iterator[Doubt]:
        """Where there is no height for ``dc`` to be taken from, a d may be the overall depth in lower case."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            values = {"h": self.table.values["d"][rows], "d": np.full(len(rows), np.nan)}
            return choice(key, "d", say("doubts.overall_no")), choice(key, "h", say("doubts.overall_yes"), values)

        for index, block in enumerate(self.table.blocks) if "dc" in self.completed else ():
            if any(block.headings[c].word == "d" and not block.headings[c].header.terms for c in block.columns_of("d")):
                mask = (self.table.block_of[OWN] == index) & np.isnan(self.v("h")) & (self.v("d") > self.v("dc"))
                yield from by_block(self.table, mask, "d", "overall", readings, Weight.SAFEGUARD)

    def void(self) -> Iterator[Doubt]:
        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            return choice(key, "no", say("doubts.said_hollow_no")), unworkable(say("doubts.said_hollow_yes"))

        if "inner_diameter" in self.completed:
            mask = (self.v("shape") < CIRCLE) & (self.v("inner_diameter") > 0)
            yield from by_block(self.table, mask, "inner_diameter", "void", readings, Weight.SAFEGUARD)

    def legs(self) -> Iterator[Doubt]:
        """``24H8@250`` is 24 links along the beam. Where so many legs cannot fit, that is the only reading."""
        if "legs" not in self.completed or not (many := self.v("legs") > figure("most_usual_legs")).any():
            return
        legs, width = self.v("legs"), np.where(self.v("shape") < CIRCLE, self.v("bw"), self.v("diameter"))
        no_room = legs * room_for(np.sqrt(4 * self.v("Aw") / legs / np.pi)) > width

        def two_legs(key: str, rows: Rows) -> Reading:
            raw = self.table.values
            values = {
                "Aw": raw["Aw"][rows] * DEFAULT_LEGS / legs[rows],
                "legs": np.full(len(rows), float(DEFAULT_LEGS)),
            }
            return choice(key, "links", say("doubts.legs_links"), values)

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            return choice(key, "legs", say("doubts.legs_legs")), two_legs(key, rows)

        many = many & (self.v("Aw") > 0)
        crowded = (
            many
            & ~no_room
            & ((width / legs < figure("least_leg_spacing")) | self._cell_matches("Aw", many, "link_count"))
        )
        yield from by_block(self.table, many & no_room, "Aw", "legs", lambda *at: (two_legs(*at),), Weight.SAFEGUARD)
        yield from by_block(
            self.table, crowded & ~self._cell_matches("Aw", many, "legs_said"), "Aw", "legs", readings, Weight.SAFEGUARD
        )

    def round_bars(self) -> Iterator[Doubt]:
        """Plain round stirrups are seldom of the deformed main bars' grade."""
        value, mild_steel = self.table.value, figure("mild_steel")

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            values = {"fwy": np.full(len(rows), mild_steel)}
            mild = choice(key, "mild", say("doubts.round_mild", fwy=rough_figure(mild_steel, STRESS)), values)
            return choice(key, "same", say("built.grade_same")), mild

        is_stronger = np.fmax(value("fwy"), value("fy")) > mild_steel
        if (among := np.broadcast_to(has_shared_grade(self.table.values) & is_stronger, self.table.n)).any():
            mask = self._cell_matches("Aw", among, "round_bars")
            yield from by_block(self.table, mask, "Aw", "round", readings, Weight.SAFEGUARD)

    def _cell_matches(self, name: str, among: Mask, words: str) -> Mask:
        """Where a field's cell, or its header, holds some words."""
        found, rows = np.zeros(self.table.n, dtype=bool), np.flatnonzero(among)
        for index, some in groups(self.table.block_of[OWN, rows]).items():
            block = self.table.blocks[index]
            for column in block.columns_of(name) if index >= 0 else ():
                codes, cells = distinct(block.grid.column(column)[self.table.row_of[OWN, rows[some]]].astype(object))
                found[rows[some]] |= np.array([bool(pattern(words).search(narrow(typed(cell)))) for cell in cells])[
                    codes
                ]
            headers = (block.headings[column].name for column in block.columns_of("legs"))
            found[rows[some]] |= words == "legs_said" and any(map(pattern("legs_headed").search, headers))
        return found

    def all_bars(self) -> Iterator[Doubt]:
        """A list of columns gives all the bars round the perimeter, and only one face's are in tension."""
        table = self.table

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            values: dict[str, Floats] = {}
            for piece in ("", ".each", ".strip"):
                if f"As{piece}" in table.values:
                    values[f"As_total{piece}"] = table.values[f"As{piece}"][rows]
                    values[f"As{piece}"] = np.full(len(rows), np.nan)
            return choice(key, "tension", say("doubts.bars_tension")), choice(
                key, "all", say("doubts.bars_all"), values
            )

        if "As" in self.completed:
            mask = np.zeros(table.n, dtype=bool)
            for index, block in enumerate(table.blocks):
                if block.columns_of("As"):
                    mask |= self._may_be_all_bars(block, table.block_of[OWN] == index)
            yield from by_block(table, mask, "As", "bars", readings, Weight.SAFEGUARD)

    def _may_be_all_bars(self, block: Block, rows: Column) -> Column:
        heading, v = block.headings[block.columns_of("As")[0]], self.v
        header, count = narrow(heading.name), v("bar_count")
        if pattern("tension_steel").search(header):
            return np.zeros(len(rows), dtype=bool)
        rows = rows & (v("shape") == RECT) & ~(count % 2 > 0) & ~(count < 4) & ~(self.table.value("As.per_width") > 0)
        rows = rows & ~is_kind(self.completed, "beam", "slab", "wall", "footing") & ~(v("As_total") > 0)
        if heading.remarks:
            return rows
        depth, many = np.fmax(v("h"), v("d")), count >= figure("many_bars")
        nearly_square, oblong = figure("nearly_square"), figure("oblong_column")
        rows = rows & ((v("bw") <= figure("widest_column") * depth) | is_kind(self.completed, "column", "pile"))
        # As is the symbol for the tension steel, so under it only many bars are in doubt.
        heavy = many | (np.isnan(count) & (v("As") > figure("heavy_steel_ratio") * v("bw") * depth))
        rows = rows & (heavy if pattern("steel_symbol").search(header) else True)
        squat = (depth <= nearly_square * v("bw")) & (v("bw") <= nearly_square * depth)
        words = [block.grid.sheet, *block.notes[:20], *(each.name for each in block.headings.values())]
        listed_as_columns = any(pattern("column_words").search(narrow(text)) for text in words)
        of_kind = is_kind(self.completed, "column", "pile")
        if block.kinds_in_titles and not block.kinds_in_titles & {"column", "pile"}:
            rows = rows & (
                of_kind | (v("bw") <= oblong * depth) & (depth <= nearly_square * v("bw")) & (count % 4 == 0)
            )
        if not (rows & (listed_as_columns | of_kind | (depth <= oblong * v("bw")))).any():
            return rows & False
        ids, found = self.table.text("id"), rows & of_kind
        asked = np.flatnonzero(rows & ~found)
        found[asked] = matching(ids[asked], "column_id")
        by_shape = squat & many & (count % 4 == 0)
        asked = np.flatnonzero(rows & ~found & (listed_as_columns | by_shape))
        found[asked] = ~matching(ids[asked], "beam_words")
        return found


def section_doubts(table: Table, completed: Mapping[str, Column]) -> Iterator[Doubt]:
    sections = _SectionDoubts(table, completed)
    of_depths = (sections.two_depths, sections.depth_beyond_the_cover, sections.overall_depth, sections.short_span)
    of_bars = (sections.legs, sections.legs_the_other_way, sections.round_bars, sections.all_bars)
    for find in (*of_depths, sections.void, *of_bars):
        yield from find()
