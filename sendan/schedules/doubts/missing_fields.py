"""For each field that a table lacks, the best unread column is proposed. All the proposals make one question."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from sendan.arrays import NAN, Column, spread
from sendan.fields import SHEARS
from sendan.language import brief, say
from sendan.schedules.doubt import Doubt, Reading, Weight, mapping, unworkable
from sendan.schedules.doubts.other_readings import describes_the_main_bars, remapped
from sendan.schedules.figures import figure, figure_list
from sendan.schedules.meaning.cell_contents import CellContent
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Given, Heading, Likeness
from sendan.schedules.meaning.terms import speaks_of
from sendan.schedules.meaning.word_lists import meanings, pattern
from sendan.schedules.plan.candidates import Columns
from sendan.schedules.table import OWN, Table
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.derived_fields import is_punching_row

KEY, ACCEPT = "missing:fields", "--accept"
_WITH_SPACING = (CellContent.STIRRUPS, CellContent.SPACED_BARS)
_CONTENTS = {
    "As": (CellContent.COUNTED_BARS, CellContent.SPACED_BARS),
    "Aw": (*_WITH_SPACING, CellContent.BAR_SIZES),
    "fck": (CellContent.CONCRETE_GRADES,),
    "fwy": (CellContent.STEEL_GRADES,),
}


def missing_fields(
    table: Table, completed: Mapping[str, Column], read: BlockValues, header_reader: HeaderReader
) -> Iterator[Doubt]:
    layers, rows = np.nonzero(table.block_of == table.blocks.index(read.block))

    def has(*names: str) -> bool:
        return any(not np.isnan(spread(completed.get(name, NAN), rows)).all() for name in names)

    needs_section = bool((layers == OWN).all() and not spread(is_punching_row(completed), rows).any())
    proposer = _Proposer(Columns(read.block, header_reader), has, needs_section)
    for column in [c for c in proposer.may_be_stirrups() if describes_the_main_bars(read, c)]:
        del proposer.unread[column]
    missing = [field for field in proposer.gaps() if proposer.propose(field) or field != "Aw"]
    unread = proposer.may_be_stirrups()
    if not len(rows) or not (proposer.targets or unread):
        return
    headings, fields = read.block.headings, header_reader.fields
    if proposer.targets and (not unread or "Aw" in missing):
        reading = _as_proposed(read, proposer.targets)
    else:
        reading = unworkable(say("doubts.unread_stirrups", header=brief(headings[unread[0]].text)))
    ignored = tuple(mapping(headings[column], Target()) for column in unread)
    as_read = Reading(say("doubts.no_stirrups" if unread else "doubts.still_missing"), ignored)
    names = ", ".join(f"{name} ({fields[name].label})" for name in missing or ["Aw"])
    readings = (as_read, reading.of_rows(np.searchsorted(read.block.rows, table.row_of[layers, rows])))
    weight, columns = Weight.UNREAD_STEEL if unread else Weight.GAP, (*proposer.targets, *unread)
    question, title = say("doubts.missing_fields", names=names), read.block.grid.title
    yield Doubt(KEY, question, rows, readings, read.block, columns, weight, aspect=Given.FIELD, place=title)


def _as_proposed(read: BlockValues, targets: Mapping[int, Target]) -> Reading:
    sentences = (
        say("doubts.column_is", header=brief(read.block.headings[column].text), name=target.field)
        for column, target in targets.items()
    )
    return replace(remapped(read, "; ".join(sentences), targets), flag=ACCEPT)


class _Proposer:
    """Picks an unread column for each missing field.

    ``has(*names)`` says whether any row has one of those fields. ``needs_section`` is false for a table of forces, and
    for a table of punching.
    """

    def __init__(self, columns: Columns, has: Callable[..., bool], needs_section: bool) -> None:
        self.columns, self._has, self.needs_section = columns, has, needs_section
        self.targets: dict[int, Target] = {}
        self.unread = {
            column: heading
            for column, heading in columns.free_with("").items()
            if heading.likeness != Likeness.REPLACED and columns.content(column) != CellContent.EMPTY
            if not speaks_of(heading.text, "result", "other_bars", "other_concrete")
        }

    def has(self, *names: str) -> bool:
        return self._has(*names) or any(target.field in names for target in self.targets.values())

    def gaps(self) -> Iterator[str]:
        """The missing fields, one at a time, because what is missing next depends on what has been proposed so far."""
        has = self.has
        if self.needs_section:
            yield from [] if has("bw", "diameter") else ["bw"]
            if not has("d") and has("dc", "cover", "dc_top"):
                yield from [] if has("h", "diameter") else ["h"]
            elif not has("d"):
                yield "dc" if has("diameter") else "d"
            yield from [] if has("As", "As_top", "As_bottom", "As_total", "rho") else ["As"]
            yield from ["Aw"] if self.may_be_stirrups() else []
            yield from ["s"] if has("Aw") and not has("s") and not self._has_spacing() else []
            yield from [] if has("fck") else ["fck"]
            yield from ["fwy"] if has("Aw", "rho_w") and not has("fwy", "fy", "wft") else []
        yield from [] if has(*SHEARS, "My_sum") else ["Vd"]

    def _has_spacing(self) -> bool:
        return any(self.columns.content(c) in _WITH_SPACING for c, each in self.targets.items() if each.field == "Aw")

    def may_be_stirrups(self) -> list[int]:
        """Where a table has none: unread columns that speak of them or look like them, or an area and a spacing."""
        columns = self.columns
        if self._has("Aw", "rho_w") or columns.having("Aw", "Aw/s", "rho_w") or not self.needs_section:
            return []
        left = {c: each for c, each in self.unread.items() if self.targets.get(c, Target("Aw")).field in ("Aw", "s")}
        is_spaced = self._has("s") or any(each.unit and self._fits(c, "s") for c, each in left.items())
        return [
            column
            for column, heading in left.items()
            if self._cells_suggest_stirrups(column, heading, is_spaced)
            or self._may_be_stirrup_areas(column, heading, is_spaced)
        ]

    def _cells_suggest_stirrups(self, column: int, heading: Heading, is_spaced: bool) -> bool:
        """Whether it holds bar notation, or any number under a header that speaks of stirrups."""
        is_named, content = heading.likeness == Likeness.STIRRUPS, self.columns.content(column)
        if is_named and any(re.search("[1-9]", text) for text in self.columns.texts(column)):
            return True
        if content in (_CONTENTS["Aw"] if is_spaced or is_named else _WITH_SPACING):
            return True
        return content == CellContent.WORDS and all(map(pattern("like_spaced_bars").search, self.columns.texts(column)))

    def _may_be_stirrup_areas(self, column: int, heading: Heading, is_spaced: bool) -> bool:
        """Whether the header says nothing, but the table has a spacing and the numbers suit stirrups."""
        if heading.likeness != Likeness.NOTHING:
            return False
        if is_spaced and heading.unit and self._fits(column, "Aw"):
            return True
        return self._has("s") and self._may_be_sizes_or_areas(column)

    def _may_be_sizes_or_areas(self, column: int) -> bool:
        return self.columns.usual_size(column, "Aw") in figure_list("stirrup_bar_sizes") or self._fits(column, "Aw")

    def _fits(self, column: int, field: str) -> bool:
        if self.columns.content(column) != CellContent.NUMBERS:
            return self.columns.content(column) in _CONTENTS.get(field, ())
        header_reader, unit = self.columns.header_reader, self.unread[column].unit
        low, high = meanings()["usual_sizes"][field]
        size = self.columns.usual_size(column, field) / header_reader.fields[field].unit.factor
        return (unit is None or header_reader.fits(field, unit)) and low <= size <= high

    def _evidence(self, column: int, heading: Heading, field: str) -> tuple[bool, ...]:
        """Its words count first, then its unit, its cells, and last its place from the left."""
        like = {"Vd": Likeness.SHEAR, "Aw": Likeness.STIRRUPS, "s": Likeness.STIRRUPS}.get(field)
        is_named = any(sense.field == field for sense in heading.header.senses) or field in heading.near
        is_free = not heading.header.senses and heading.likeness in (Likeness.NOTHING, Likeness.FORCE)
        has_notation = self.columns.content(column) != CellContent.NUMBERS
        return is_named, heading.likeness == like, is_free and bool(heading.unit), has_notation, is_free

    def propose(self, field: str) -> bool:
        fitting = {c: each for c, each in self.unread.items() if c not in self.targets and self._fits(c, field)}
        evidence = {column: self._evidence(column, heading, field) for column, heading in fitting.items()}
        best = [column for column, own in evidence.items() if own == max(evidence.values()) and any(own)]
        if field == "d":  # of a height and an effective depth side by side, the smaller
            sizes = {column: self.columns.usual_size(column, "d") for column in best}
            least = figure("least_d_beside_h")
            best = [c for c in best if any(least < sizes[c] / size < 1 for size in sizes.values())][:1] or best
        if best:
            self.targets[best[0]] = Target(field, proposed=True)
        return bool(best)
