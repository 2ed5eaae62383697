"""Doubts about a whole member: its face in tension, its direction, its layers of bars, and its load cases."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from sendan.arrays import NAN, Column, Floats, Mask, Rows, groups, spread
from sendan.fields import CIRCLE, RECT, SHEAR_PARTS, SHEARS, TWIN, member_fields
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice, unworkable
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.figures import figure
from sendan.schedules.formats.grid import distinct, typed
from sendan.schedules.meaning.helper_columns import FACES
from sendan.schedules.meaning.qualifiers import LESSER_AXES, without_qualifiers
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.table import FORCES, OWN, Table
from sendan.schedules.values.derived_fields import is_kind
from sendan.schedules.values.plausibility import room_for
from sendan.units.bars import DEFAULT_LEGS
from sendan.units.registry import METRE, unit
from sendan.units.spelling import narrow

_Readings = Callable[[str, Rows], tuple[Reading, ...]]


def member_doubts(table: Table, completed: Mapping[str, Column]) -> Iterator[Doubt]:
    members = _MemberDoubts(table, completed)
    finders = members.one_face, members.turned, members.direction, members.strip
    for find in (*finders, members.layers, members.links, members.loads, members.one_grade):
        yield from find()


class _MemberDoubts:
    """Each public method finds one kind of doubt. ``v`` gives a field's value after the rows were completed."""

    def __init__(self, table: Table, completed: Mapping[str, Column]) -> None:
        self.table, self.completed = table, completed

    def v(self, name: str) -> Column:
        return self.completed.get(name, NAN)

    def _doubt(self, mask: Column, name: str, topic: str, readings: _Readings) -> Iterator[Doubt]:
        return by_block(self.table, mask, name, topic, readings, Weight.SAFEGUARD, "built")

    def _saying(self, among: Column, says: Callable[[str], object]) -> Mask:
        """The rows in which some text cell satisfies ``says``. Text that an analysis program wrote is ignored."""
        table, found = self.table, np.zeros(self.table.n, dtype=bool)
        rows = np.flatnonzero(np.broadcast_to(among, table.n))
        for layer in (OWN, FORCES):
            for index, some in groups(table.block_of[layer, rows]).items():
                block = table.blocks[index]
                for column, heading in block.headings.items() if index >= 0 and not block.export else ():
                    if heading.field in ("id", "case", "station", "kind") or (not heading.field and heading.heeded):
                        cells = block.grid.column(column)[table.row_of[layer, rows[some]]].astype(object)
                        codes, uniques = distinct(cells)
                        said = [isinstance(cell, str) and bool(says(narrow(typed(cell)))) for cell in uniques]
                        found[rows[some]] |= np.array(said, dtype=bool)[codes]
        return found

    def _headed(self, name: str, kind: str, words: tuple[str, ...]) -> Mask:
        """The rows of the blocks whose every column of a field has one of some qualifiers."""
        found = np.zeros(self.table.n, dtype=bool)
        for index, block in enumerate(self.table.blocks):
            said = [getattr(block.headings[column].qualifiers, kind) for column in block.columns_of(name)]
            if said and all(each in words for each in said):
                found |= (self.table.block_of == index).any(axis=0)
        return found

    def one_face(self) -> Iterator[Doubt]:
        """The bars of one face were taken as the tension steel, and the other face is stretched."""

        def readings(key: str, _: Rows) -> tuple[Reading, ...]:
            return choice(key, "tension", say("built.tension_steel")), unworkable(say("built.other_face"))

        top, bottom = (self._headed("As", "face", (face,)) for face in ("top", "bottom"))
        if top.any() or bottom.any():
            Md = self.v("Md")
            hogging = (Md < 0) | self._saying(bottom, pattern("cantilever").search)
            stretched = (bottom & hogging) | (top & (Md > 0) & (Md < 0).any())
            yield from self._doubt(stretched & (self.v("shape") < CIRCLE), "As", "one_face", readings)

    def _turning(self, rows: Rows) -> dict[str, Floats]:
        values: dict[str, Floats] = {"turned": np.where(np.isnan(spread(self.v("As_total"), rows)), 1, np.nan)}
        if np.isnan(h := spread(self.v("h"), rows)).any():
            values["h"] = np.where(np.isnan(h), spread(self.v("d"), rows) * figure("usual_h_over_d"), h)
        return values

    def turned(self) -> Iterator[Doubt]:
        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            turned = choice(key, "yes", say("built.turned_yes"), self._turning(rows))
            return choice(key, "no", say("built.turned_no")), turned

        if "Vd2" in self.completed:
            mask = (np.abs(self.v("Vd2")) > 0) & (self.v("shape") < CIRCLE) & np.isnan(self.v("As_total"))
            yield from self._doubt(mask, "Vd2", "turned", readings)

    def _turned_shears(self, rows: Rows) -> dict[str, Floats]:
        """Each shear moves to the other direction. A QL that is given only once goes on serving both."""
        Vd = spread(self.v("Vd"), rows)
        values = {"Vd": 0 * np.abs(Vd), "Vd2": Vd}
        for name in self.completed.keys() & {*SHEAR_PARTS, "My_sum"}:
            own, other = spread(self.v(name), rows), spread(self.v(name + TWIN), rows)
            values |= {name: np.where(np.isnan(other), own * (name != "V_quake"), other), name + TWIN: own}
        return values

    def direction(self) -> Iterator[Doubt]:
        """A column's only shear is said to have a direction, and that may be along its width."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            values = self._turning(rows) | self._turned_shears(rows)
            values["Md2"] = spread(self.v("Md"), rows)
            return choice(key, "depth", say("built.runs_depth")), choice(key, "width", say("built.runs_width"), values)

        lesser = self._headed("Vd", "axis", LESSER_AXES)
        if not (lesser.any() or self.completed.keys() & {"As_total", "kind"}):
            return
        columns = (self.v("As_total") > 0) | is_kind(self.completed, "column", "pile") | lesser
        columns = columns & (self.v("shape") == RECT) & (self.v("bw") != self.v("h")) & np.isnan(self.v("Vd2"))
        axes = ("x", "y", "z", "along", *LESSER_AXES)
        named = np.logical_or.reduce([self._headed(name, "axis", axes) for name in SHEARS])
        named |= self._saying(columns, lambda text: without_qualifiers(text)[1].axis not in ("", "major"))
        if (columns & named).any():
            shear = next((name for name in SHEARS if name in self.table.values), "Vd")
            # A member that has a section for each direction has been turned already.
            widths = pd.Series(np.broadcast_to(self.v("bw"), self.table.n)).groupby(self.table.text("id"))
            yield from self._doubt(
                columns & named & (widths.transform("nunique") < 2).to_numpy(), shear, "runs", readings
            )

    def strip(self) -> Iterator[Doubt]:
        """A member narrower than a metre, or with a tributary width, may carry more than its own width's share."""
        table = self.table

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            forces = (name for name, field in member_fields().items() if field.force and field.per_metre)
            marks = table.values.keys() & {f"{name}.strip" for name in forces}
            return (
                choice(key, "share", say("built.strip_share")),
                choice(key, "whole", say("built.strip_whole"), dict.fromkeys(marks, np.full(len(rows), np.nan))),
                unworkable(say("built.strip_wider")),
            )

        if "Vd.strip" in table.values:
            unused = (
                [each.text for each in b.headings.values() if not each.field and not each.mapped] for b in table.blocks
            )
            wider = [any(pattern("tributary").search(narrow(text)) for text in texts) for texts in unused]
            is_narrow = (self.v("bw") < METRE) & ~np.isclose(self.v("bw"), unit("ft").factor)
            mask = is_narrow | np.array([*wider, False])[table.block_of].any(axis=0)
            yield from self._doubt(mask & (table.values["Vd.strip"] > 0), "Vd", "strip", readings)

    def layers(self) -> Iterator[Doubt]:
        """The depth comes from the cover, and the bars do not fit side by side."""
        room = self.v("bw") - 2 * self.v("cover")
        for face in FACES if "cover" in self.completed else ():
            size, count = self.v(f"bar_diameter{face}"), self.v(f"bar_count{face}")
            fit = np.floor((room - size) / room_for(size)) + 1
            inner = self.v(f"As{face}") * (1 - fit / count)

            def readings(key: str, rows: Rows, face: str = face, inner: Column = inner) -> tuple[Reading, ...]:
                two = choice(key, "two", say("built.two_layers"), {f"As_inner{face}": spread(inner, rows)})
                return choice(key, "one", say("built.one_layer")), two

            crowded = (inner > 0) & (self.v("shape") < CIRCLE) & np.isnan(self.v(f"As_inner{face}"))
            yield from self._doubt(crowded, f"As{face}", "layers", readings)

    def links(self) -> Iterator[Doubt]:
        """A column of plain numbers beside the stirrups may count links along the member, or the members."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            two = choice(key, "links", say("doubts.legs_links"), {"legs": np.full(len(rows), float(DEFAULT_LEGS))})
            return choice(key, "legs", say("doubts.legs_legs")), two

        mask = np.zeros(self.table.n, dtype=bool)
        for index, block in enumerate(self.table.blocks):
            for heading in (block.headings[column] for column in block.columns_of("legs")):
                if not heading.renamed and not pattern("legs_headed").search(heading.name):
                    counts = bool(pattern("quantity").search(heading.name)) | (self.v("shape") >= CIRCLE)
                    mask |= (self.table.block_of[OWN] == index) & counts & (self.v("legs") > DEFAULT_LEGS)
        yield from self._doubt(mask & (self.table.value("Aw.each") > 0), "legs", "count", readings)

    def one_grade(self) -> Iterator[Doubt]:
        """The table has one grade of steel, and does not say that it is the stirrups' too."""

        def readings(key: str, rows: Rows) -> tuple[Reading, ...]:
            same = choice(key, "same", say("built.grade_same"), {"fwy": spread(self.v("fy"), rows)})
            return Reading(say("built.grade_own")), same

        if "fwy" not in self.completed:
            mask = (self.v("fy") > 0) & (self.v("Aw") > 0)
            yield from by_block(self.table, mask, "fy", "grade", readings, Weight.OPEN, "built")

    def loads(self) -> Iterator[Doubt]:
        """A member whose cases are a dead load and others, with no combination among them, or none of them factored."""
        table = self.table
        if "case" not in table.texts or "Vd" not in table.values:
            return
        names = list(set(table.texts["case"].tolist()))
        dead, combined, service = (
            np.array([bool(pattern(words).search(narrow(name))) for name in names])
            for words in ("dead_case", "combined_case", "service_case")
        )
        if not (dead & ~combined).any() and not service.any():
            return
        codes = pd.Index(names, dtype=object).get_indexer(pd.Index(table.texts["case"], dtype=object))
        # An export that gives its cases' types has its own warning, and sets side by side their own doubt.
        typed_cases = [bool(b.beside) or any(h.word == "casetype" for h in b.headings.values()) for b in table.blocks]
        elsewhere = np.array([*typed_cases, False])[table.block_of].any(axis=0)
        places = pd.DataFrame({name: table.text(name) for name in ("id", "story", "station")})
        member = places.groupby(list(places), sort=False).ngroup().to_numpy()

        def total(values: Column) -> Floats:
            """For each row, the sum over its member's."""
            return np.asarray(np.bincount(member, np.nan_to_num(values))[member])

        def summed(key: str, rows: Rows) -> tuple[Reading, ...]:
            forces = {"Vd": np.abs(table.values["Vd"])} | {n: table.values[n] for n in table.values.keys() & {"Nd"}}
            values = {
                n: (np.nan_to_num(own) * ~dead[codes] + total(own * dead[codes]))[rows] for n, own in forces.items()
            }
            return choice(key, "apart", say("built.cases_apart")), choice(key, "sum", say("built.cases_sum"), values)

        def unfactored(key: str, _: Rows) -> tuple[Reading, ...]:
            return choice(key, "no", say("doubts.said_unfactored_no")), unworkable(say("doubts.said_unfactored_yes"))

        parts = (total(dead[codes]) > 0) & (total(combined[codes]) == 0)
        yield from self._doubt(parts & ~elsewhere, "case", "cases", summed)
        yield from self._doubt((total(~service[codes]) == 0) & ~elsewhere, "case", "service", unfactored)
