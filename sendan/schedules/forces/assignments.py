"""Which section each of a model's members has."""

import re
from collections.abc import Iterator

import numpy as np

from sendan.arrays import Objects, filled, groups
from sendan.schedules.exports.header_words import words_of
from sendan.schedules.exports.other_tables import Header, ModelFile
from sendan.schedules.exports.recognition import own_layout
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.analysis_programs import Lookup
from sendan.schedules.table import OWN, Table
from sendan.schedules.values.parsing import read_texts
from sendan.units.spelling import narrow

_SECTION = re.compile(
    "(analysis|anal|design)?sect(ion)?(name|property|prop)?|property(name)?|sec|断面(名称?|符号|記号)?|プロパティ"
)


def section_column(block: Block) -> int | None:
    """The column of a table of forces that names each member's section."""
    for column, word in words_of(block).items():
        heading = block.headings[column]
        if _SECTION.fullmatch(word) and not heading.field and heading.heeded:
            return column
    return None


def _pairs(header: Header, lookup: Lookup) -> Iterator[tuple[str, str]]:
    return zip(header.cells(lookup.id), header.cells(lookup.section), strict=True)


class Assignments:
    """Each section's name by storey and label, and by unique name. It is empty where two tables disagree."""

    def __init__(self) -> None:
        self._by_label: dict[tuple[str, str], str] = {}
        self._by_unique_name: dict[tuple[str, str], str] = {}

    def add(self, model: ModelFile) -> None:
        for program in model.assigning:
            names = {
                number: name
                for header in model.headers
                if program.section_names.fits(header.words)
                for number, name in _pairs(header, program.section_names)
            }
            for header in model.headers:
                of_frames = not header.title or program.title_of_assignments.search(header.title)
                if of_frames and program.assignments.fits(header.words):
                    self._add_table(header, program.assignments, names)

    def _add_table(self, header: Header, lookup: Lookup, names: dict[str, str]) -> None:
        storeys, uniques = (header.cells([word]) for word in ("story", "uniquename"))
        for (label, section), story, unique in zip(_pairs(header, lookup), storeys, uniques, strict=True):
            name = names.get(section, section)
            for known, member in ((self._by_label, (story, label)), (self._by_unique_name, ("", unique))):
                if member[1] and known.setdefault(member, name) != name:
                    known[member] = ""

    def _section(self, story: str, label: str, unique: str) -> str:
        by_label = self._by_label.get((narrow(story), narrow(label)))
        return self._by_unique_name.get(("", narrow(unique)), "") if by_label is None else by_label

    def of(self, forces: Table) -> Objects:
        """The name of each force's section: from its own table, or else from the assignments."""
        sections = filled(forces.n, "")
        for index, rows in groups(forces.block_of[OWN]).items():
            block = forces.blocks[index]
            layout, words = own_layout(block), words_of(block)
            is_unassigned = layout and any(words[column] in layout.unassigned for column in block.columns_of("id"))
            if self._by_label and not is_unassigned:
                members = list(zip(*(forces.text(name)[rows] for name in ("story", "id", "unique_name")), strict=True))
                known = {member: self._section(*member) for member in set(members)}
                sections[rows] = [known[member] for member in members]
            if (column := section_column(block)) is not None:
                own = read_texts(block.grid.column(column)[forces.row_of[OWN, rows]])
                sections[rows] = np.where(own == "", sections[rows], own)
        return sections
