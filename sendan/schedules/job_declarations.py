"""Making the tables follow what a job file declares. With a job file, Sendan guesses no column and no table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sendan.fields import force_names, member_fields
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.axial_sign import noted_signs
from sendan.schedules.meaning.column_meanings import UNDECIDED, Target
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.heading import Given, Heading, Likeness, Origin, Sign
from sendan.schedules.options import Declared, DeclaredTable, Options
from sendan.schedules.values.block_values import BlockValues
from sendan.units.registry import FORCE


class Declarations:
    def __init__(self, declared: Declared, options: Options) -> None:
        self._tables, self._job, self._options = declared.tables, declared.path.name, options
        self._matched: dict[Block, DeclaredTable | None] = {}
        self._undeclared: dict[Block, list[int]] = {}

    def _on_sheet(self, grid: Grid, of_forces: bool) -> list[DeclaredTable]:
        return [table for table in self._tables if (table.of_forces, table.sheet) == (of_forces, grid.sheet)]

    def columns_on(self, grid: Grid, of_forces: bool) -> dict[str, str]:
        return {name: text for table in self._on_sheet(grid, of_forces) for name, text in table.columns.items()}

    def apply(self, block: Block, header_reader: HeaderReader) -> None:
        """Give a block the meanings of the declared table that shares the most columns with it, and is not taken."""
        names = {heading.name for heading in block.headings.values()}
        taken = list(self._matched.values())
        table = self._matched[block] = max(
            (
                table
                for table in self._on_sheet(block.grid, block.of_forces)
                if 2 * len(names & set(table.columns)) >= len(table.columns)
            ),
            key=lambda table: (-len(names ^ set(table.columns)), not any(table is other for other in taken)),
            default=None,
        )
        if table is None:
            return
        headings, self._undeclared[block] = dict(block.headings), []
        for column, heading in block.headings.items():
            text = table.columns.get(heading.name)
            by_option = heading.mapped and not heading.from_job
            if text is None and not by_option:
                self._undeclared[block].append(column)
                headings[column] = replace(header_reader.declared_as(heading, Target()), from_job=True)
            elif text is not None and text != UNDECIDED:
                target = self._under_options(header_reader.target(text, heading.name), heading, by_option)
                if target:
                    headings[column] = replace(header_reader.declared_as(heading, target), from_job=not by_option)
        block.headings, block.declared_decimal = _options_first(headings), table.decimal

    def _under_options(self, target: Target, heading: Heading, by_option: bool) -> Target | None:
        """What is left of a column's declaration where the command line says something of it too."""
        options = self._options
        if options.tension_positive or options.compression_positive:
            target = replace(target, sign=None)
        if options.units and target.field in force_names(member_fields()):
            target = replace(target, unit=None)
        if not by_option:
            return target
        unit = heading.unit if Given.UNIT in heading.given else target.unit
        sign = heading.sign if Given.SIGN in heading.given else target.sign
        return replace(target, unit=unit, sign=sign) if heading.field == target.field != "" else None

    def enforce(self, read: BlockValues) -> None:
        """Stop the rows that an undeclared table or column concerns, and all those of a table that lacks a field."""
        block, every = read.block.whole or read.block, np.arange(read.n)
        table = self._matched[block]
        if table is None:
            read.table.remarks.add(
                Level.FAULT, every, say("job.undeclared_table", title=block.grid.title, job=self._job)
            )
            return
        for column in filter(read.block.headings.__contains__, self._undeclared[block]):
            given = np.array([bool(typed(cell)) for cell in read.block.cells(column).tolist()])
            problem = say("job.undeclared_column", header=brief(block.headings[column].name, 200), job=self._job)
            read.complain(np.flatnonzero(given), column, problem)
        names = {heading.name for heading in block.headings.values()}
        for name, text in table.columns.items():
            if name not in names and text not in (str(Target()), str(Target(heeded=True))):
                problem = say("job.missing_column", title=block.grid.title, header=brief(name, 200), job=self._job)
                read.table.remarks.add(Level.FAULT, every, problem)

    def overruled_notes(self, read: BlockValues) -> Iterator[str]:
        """The job file wins over a note, but the note may be the newer."""
        notes = []
        for found in read.columns.values():
            if found.heading.from_job and found.origin == Origin.MAPPED and found.unit and found.heading.field == "Vd":
                noted = read.reader.units.noted.get(FORCE, [])
                notes += (
                    [noted[0].note] if noted and all(each.unit.factor != found.unit.factor for each in noted) else []
                )
            if found.heading.from_job and found.convention:
                signs = noted_signs(read.block.notes)
                notes += [note for sign, note in signs.items() if sign not in (found.convention.sign, Sign.UNCLEAR)]
        for note in notes:
            yield say("job.note_overruled", title=read.block.grid.title, note=brief(note, 80), job=self._job)

    def missing(self) -> Iterator[tuple[str, bool]]:
        """For each declared table that was not found: what to say, and whether it may have held members' loads."""
        for table in self._tables:
            if not any(table is found for found in self._matched.values()):
                fields = {text.split()[0] for text in table.columns.values()}
                headers = brief(", ".join(table.columns), 80)
                said = say("job.missing_table", job=self._job, sheet=table.sheet or "—", headers=headers)
                yield said, not fields & {"bw", "bxh", "diameter", "D"}


def _options_first(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A field that ``--map`` gives to one column is taken from the column that the job file gave it to."""
    named = {heading.field for heading in headings.values() if heading.mapped and not heading.from_job}
    return {
        column: replace(heading, field="", likeness=Likeness.AXIAL if heading.field == "Nd" else Likeness.REPLACED)
        if heading.from_job and heading.field and heading.field in named - {"Vd"}
        else heading
        for column, heading in headings.items()
    }
