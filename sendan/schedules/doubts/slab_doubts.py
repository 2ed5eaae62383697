"""What a schedule says of a slab that a punching code was not told: an edge, an opening, a moment, an axial force."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from sendan.arrays import Floats, Mask, spread
from sendan.fields import Field, member_fields
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice, mapping, unworkable
from sendan.schedules.figures import figure
from sendan.schedules.formats.grid import distinct, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.layout.grid_survey import is_number
from sendan.schedules.meaning.axial_sign import MOST_NOTES
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.helper_columns import SLAB_STEEL
from sendan.schedules.meaning.word_lists import is_blank, key, pattern
from sendan.schedules.plan.from_punching import is_moment, speaks_of_links
from sendan.schedules.table import Table
from sendan.schedules.values.column_values import topic_key
from sendan.schedules.values.derived_fields import is_kind
from sendan.units.numbers import is_bare_number
from sendan.units.spelling import narrow

_TEXT_FIELDS = ("id", "case", "station", "story", "kind")
TextTest = Callable[[str], object]


def slab_doubts(table: Table, support: Field, moment_counts: Mask, needed_beta: Floats) -> Iterator[Doubt]:
    """``moment_counts`` marks the rows whose own factor allows for a moment, which asks for ``needed_beta``."""
    for block in table.blocks:
        slabs = _SlabDoubts(table, block, support)
        if len(slabs.rows):
            yield from slabs.positions()
            yield from slabs.uncovered()
            yield from slabs.sides()
            yield from slabs.steel_in_a_metre()
            yield from slabs.moments(moment_counts[slabs.rows])
            yield from slabs.low_beta(needed_beta[slabs.rows])
            yield from slabs.axial_force()


def with_links(table: Table, support: Field) -> Mask:
    """The rows that list shear steel in a column that was set aside."""
    found = np.zeros(table.n, dtype=bool)
    for block in table.blocks:
        slabs = _SlabDoubts(table, block, support)
        for column, heading in block.headings.items():
            if not heading.field and speaks_of_links(heading):
                found[slabs.rows] |= slabs.where(column, _has_a_value)
    return found


def _has_a_value(text: str) -> bool:
    return not is_blank(text) and bool(text.strip("0.,-× ")) and text.lower() not in ("n", "false", "n/a")


def _mentions(*words: str) -> TextTest:
    """A denial holds only for its own clause, as in "no drop, opening at 300"."""

    def said(text: str) -> bool:
        clauses = (clause for clause in pattern("slab_clause").split(text) if not pattern("denied").search(clause))
        return any(pattern(each).search(clause) for clause in clauses for each in words)

    return said


class _SlabDoubts:
    """Finds the doubts in one block. Masks and values cover only ``rows``, the table's rows from that block."""

    def __init__(self, table: Table, block: Block, support: Field) -> None:
        self.table, self.block, self.support = table, block, support
        layers, self.rows = np.nonzero(table.block_of == table.blocks.index(block))
        self._lines = table.row_of[layers, self.rows]
        self._cells: dict[int, tuple[np.ndarray, list[str]]] = {}
        self.unused = {
            column: heading
            for column, heading in block.headings.items()
            if not heading.field and heading.heeded and not speaks_of_links(heading)
        }
        self.worded = self.unused | {
            c: heading for c, heading in block.headings.items() if heading.field in _TEXT_FIELDS
        }

    def v(self, name: str) -> Floats:
        return spread(self.table.value(name), self.rows)

    def where(self, column: int, said: TextTest) -> Mask:
        if column not in self._cells:
            codes, cells = distinct(self.block.grid.column(column)[self._lines].astype(object))
            self._cells[column] = codes, [narrow(typed(cell)) for cell in cells]
        codes, texts = self._cells[column]
        return np.array([bool(text and said(text)) for text in texts], dtype=bool)[codes]

    def saying(self, column: int, said: TextTest) -> Mask:
        """Under a header such as "Edge distance" or 開口, any value says what the header does."""
        is_flag = column in self.unused and said(narrow(self.block.headings[column].name))
        return self.where(column, _has_a_value if is_flag else said)

    def note_saying(self, said: TextTest) -> str:
        block = self.block
        of_columns = block.row_remarks | {heading.text for heading in block.headings.values()}
        notes = [note for note in block.notes[:MOST_NOTES] if note not in of_columns]
        # A name alone on its line, such as 隅柱, may head the lines below it.
        names = self.table.text("id")[self.rows[np.isnan(self.v("c1"))]][:MOST_NOTES]
        notes += [*names, block.grid.sheet, *block.grid.comments[:MOST_NOTES]]
        return next((note for note in notes if said(narrow(note))), "")

    def key(self, topic: str, column: int | None) -> str:
        return f"{topic}:note" if column is None else topic_key(topic, self.block.headings[column])

    def doubt(
        self,
        topic: str,
        column: int | None,
        mask: Mask,
        readings: Sequence[Reading],
        note: str = "",
        asked: bool = False,
    ) -> Iterator[Doubt]:
        """With no column it is about a ``note``. One that is ``asked`` is put even where the row fails as read."""
        if mask.any():
            question = say(f"punching.ask_{topic}")
            question = f"{say('doubts.note_says', note=brief(note, 80))} {question}" if note else question
            columns, weight = () if column is None else (column,), Weight.OPEN if asked else Weight.SAFEGUARD
            whole = Doubt(self.key(topic, column), question, self.rows, tuple(readings), self.block, columns, weight)
            yield whole.only(np.flatnonzero(mask))

    def _no_or_unworkable(self, topic: str, column: int | None, mask: Mask, note: str = "") -> Iterator[Doubt]:
        no = choice(self.key(topic, column), "no", say(f"punching.no_{topic}"))
        yield from self.doubt(topic, column, mask, [no, unworkable(say(f"punching.yes_{topic}"))], note)

    def positions(self) -> Iterator[Doubt]:
        """Words, or a column that was not understood, may put a column nearer an edge than it was read."""
        inner, edge, corner = map(self.support.words.index, ("inner", "edge", "corner"))
        stated = self.v("support")

        def parse_words(column: int | None, place: Floats, mask: Mask, note: str = "") -> Iterator[Doubt]:
            own = self.key("position", column)
            as_read = choice(own, "no", say("punching.position_as_read"))
            readings = [as_read, choice(own, "yes", say("punching.position_as_said"), {"support": place})]
            if np.isnan(stated).all() and (place[mask] == edge).any():  # two free edges make a corner
                readings.append(
                    Reading(say("punching.a_corner"), values={"support": np.full(len(place), float(corner))})
                )
            yield from self.doubt("position", column, mask & (place > np.fmax(stated, inner)), readings, note)

        for column, heading in self.worded.items():
            at_corner, at_edge = (self.saying(column, _mentions(words)) for words in ("slab_corner", "slab_edge"))
            yield from parse_words(column, np.where(at_corner, corner, edge).astype(float), at_corner | at_edge)
            if heading.field == "kind" or (
                pattern("slab_position").search(narrow(heading.name)) and heading.field != "id"
            ):
                coded = self.where(column, self._is_unknown_position) & ~at_corner & ~at_edge
                coded &= np.isnan(self.v("kind")) | (heading.field != "kind")
                yield from self._perhaps_outer("coded", column, coded & np.isnan(stated))
        for place, words in ((corner, "slab_corner"), (edge, "slab_edge")):
            if note := self.note_saying(_mentions(words)):
                yield from parse_words(None, np.full(len(stated), float(place)), np.isnan(stated), note)
                break
        for column in self.block.columns_of("beta")[:1]:
            yield from self._perhaps_outer(
                "high_beta", column, (self.v("beta") >= figure("outer_column_beta")) & np.isnan(stated)
            )

    def _is_unknown_position(self, text: str) -> bool:
        is_inner = key(text) in map(key, self.support.choices[0])
        return not is_inner and not is_blank(text) and not pattern("slab_grid").search(text)

    def _perhaps_outer(self, topic: str, column: int, mask: Mask) -> Iterator[Doubt]:
        corner = np.full(len(mask), float(self.support.words.index("corner")))
        inner = choice(self.key(topic, column), "inner", say("punching.all_inner"))
        yield from self.doubt(
            topic, column, mask, [inner, Reading(say("punching.a_corner"), values={"support": corner})]
        )

    def uncovered(self) -> Iterator[Doubt]:
        """Things that neither punching code covers, such as an opening or a drop panel."""
        every = np.ones(len(self.rows), dtype=bool)
        for topic, said, open_ in (
            ("opening", _mentions("hollow", "slab_opening"), np.isnan(self.v("perimeter"))),
            ("drop", _mentions("slab_drop"), every),
        ):
            for column in self.worded:
                yield from self._no_or_unworkable(topic, column, self.saying(column, said) & open_)
            if note := self.note_saying(said):
                yield from self._no_or_unworkable(topic, None, open_, note)
        for column, heading in self.unused.items():
            if pattern("slab_cross_bars").search(heading.name):
                mask = self.where(column, _has_a_value) & np.isnan(self.v("As_y")) & np.isnan(self.v("rho_y"))
                yield from self._no_or_unworkable("across", column, mask)
        for column, heading in self.block.headings.items():
            if heading.field in (*SLAB_STEEL, "As") and heading.qualifiers.face == "bottom":
                slab = ~np.asarray(is_kind({"kind": self.v("kind")}, "footing", "pile"))
                yield from self._no_or_unworkable("bottom", column, self.where(column, _has_a_value) & slab)
        yield from self._footings()

    def _footings(self) -> Iterator[Doubt]:
        kind = {"kind": self.v("kind")}
        unstated = ~np.asarray(is_kind(kind, "footing", "pile", "slab"))
        footing = {"kind": np.full(len(self.rows), float(member_fields()["kind"].words.index("footing")))}
        said = _mentions("slab_footing")
        found: list[tuple[int | None, Mask, str]] = [(c, self.saying(c, said), "") for c in self.worded]
        found += [(None, unstated, note)] if (note := self.note_saying(said)) else []
        for column, mask, note in found:
            own = self.key("footing", column)
            readings = [
                choice(own, "no", say("punching.a_slab")),
                choice(own, "yes", say("punching.a_footing"), footing),
            ]
            yield from self.doubt("footing", column, mask & unstated, readings, note)

    def sides(self) -> Iterator[Doubt]:
        """Only the name c1 says which side is square to an edge."""
        c1, c2 = self.v("c1"), self.v("c2")
        for column in [*self.block.columns_of("c1"), *self.block.columns_of("c1xc2")][:1]:
            heading = self.block.headings[column]
            if heading.word not in ("c1", "c1xc2") and (not heading.mapped or heading.from_job):
                own = self.key("sides", column)
                readings = [
                    choice(own, "first", say("punching.first_square")),
                    choice(own, "second", say("punching.second_square"), {"c1": c2, "c2": c1}),
                ]
                yield from self.doubt("sides", column, (c2 > 0) & (c1 != c2), readings, asked=True)

    def steel_in_a_metre(self) -> Iterator[Doubt]:
        """An area that does not say "per metre" may be all that lies in the column strip."""
        for column, heading in self.block.headings.items():
            header = narrow(heading.name)
            is_area = pattern("slab_area").search(header) and not pattern("slab_per_metre").search(header)
            if heading.field in SLAB_STEEL and is_area:
                yield from self._no_or_unworkable("strip", column, self.where(column, is_bare_number))

    def moments(self, counted: Mask) -> Iterator[Doubt]:
        """One question stands for all of a table's moments."""
        columns = [column for column, heading in self.block.headings.items() if is_moment(heading)]
        if columns:
            some = [self.where(column, lambda text: is_number(text) and _has_a_value(text)) for column in columns]
            yield from self._no_or_unworkable("moment", columns[0], np.logical_or.reduce(some) & ~counted)

    def low_beta(self, needed: Floats) -> Iterator[Doubt]:
        """A typed β may be the usual one for the column's position, whatever the moment beside it."""
        for column in [*self.block.columns_of("Md"), *self.block.columns_of("Md2")][:1]:
            own = self.key("low_beta", column)
            readings = [
                choice(own, "no", say("punching.no_low_beta")),
                choice(own, "yes", say("punching.yes_low_beta"), {"beta": needed}),
            ]
            yield from self.doubt("low_beta", column, needed > self.v("beta"), readings)

    def axial_force(self) -> Iterator[Doubt]:
        """It may be the column's load, or a force in the slab's plane."""
        Nd, Vd = self.v("Nd"), self.v("Vd")
        for column in self.block.columns_of("Nd")[:1]:
            heading = self.block.headings[column]
            larger = np.fmax(np.abs(Nd), np.abs(Vd))
            unused = choice(self.key("axial", column), "no", say("punching.axial_unused"))
            as_force = choice(self.key("axial", column), "force", say("punching.axial_is_force"), {"Vd": larger})
            if "Vd" not in self.table.values:
                as_force = replace(as_force, answers=(mapping(heading, Target("Vd")),))
            yield from self.doubt(
                "axial",
                column,
                (np.abs(Nd) > 0) & (larger != np.abs(Vd)),
                [unused, as_force],
                asked=bool(np.isnan(Vd).all()),
            )
            yield from self._no_or_unworkable("tension", column, (Nd < 0) & ~np.isnan(Vd))
