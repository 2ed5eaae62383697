"""Which of a file's tables are read, and what is said of those that are not."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from sendan.errors import SendanError
from sendan.language import brief, did_you_mean, say
from sendan.schedules.exports.other_tables import ModelFile, OtherTable, find_tables_in_model, stated_units
from sendan.schedules.exports.recognition import own_layout, sets_of_forces, swap_directions_if_mapped
from sendan.schedules.forces.assignments import Assignments
from sendan.schedules.forces.load_cases import keep_loads
from sendan.schedules.forces.orientation import Orientations
from sendan.schedules.formats.files import Source
from sendan.schedules.formats.grid import Grid, typed
from sendan.schedules.job_declarations import Declarations
from sendan.schedules.layout.blocks import Block, Layout
from sendan.schedules.layout.chosen_lines import ChosenLines, left_out
from sendan.schedules.layout.ditto_cells import fill_ditto_cells
from sendan.schedules.layout.labelled_values import LabelledValue
from sendan.schedules.layout.table_search import find_tables
from sendan.schedules.meaning.column_meanings import UNDECIDED
from sendan.schedules.meaning.header_reader import JOINT, HeaderReader
from sendan.schedules.meaning.heading import Heading, Likeness
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.plan.resolver import resolve
from sendan.schedules.schedule import Schedule
from sendan.schedules.sendan_results import without_own_results
from sendan.schedules.values.block_values import BlockValues
from sendan.units.numbers import is_bare_number
from sendan.units.spelling import narrow, read_unit

_MOST_VALUES, _MOST_NAMES = 30, 2000


class TableSelector:
    """Finds the tables in a run's files, decides their columns, and keeps those of members and forces."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, options = schedule, schedule.options
        self.header_reader = HeaderReader(schedule.fields, options.map or {}, earlier_meanings=options.earlier_meanings)
        self.declarations = Declarations(options.declared, options) if options.declared else None
        self._chosen = self._sheets_named()
        self._lines = ChosenLines(schedule.answers.given)
        self._header_readers: list[HeaderReader] = []
        self._section_notes: list[str] = []
        #: Tables that give something of some members, by id, but neither their sections nor their forces.
        self.partial: list[Block] = []
        self.with_unread_columns: list[BlockValues] = []
        self.assignments, self.orientations = Assignments(), Orientations()

    def _sheets_named(self) -> set[str]:
        sources, wanted = self._schedule.sources, self._schedule.options.sheets
        names = {narrow(grid.sheet).casefold(): grid.sheet for source in sources for grid in source.grids if grid.sheet}
        for sheet in wanted:
            if narrow(sheet).casefold() not in names:
                known = ", ".join(names.values()) or "—"
                missing = say("reading.no_sheet", file=sources[0].name, sheet=brief(sheet), known=known)
                raise SendanError(missing + did_you_mean(sheet, names.values()))
        return {names[narrow(sheet).casefold()] for sheet in wanted}

    def _model(self, source: Source, of_forces: bool) -> ModelFile:
        named = {}
        for grid in source.grids:
            declared = self.declarations.columns_on(grid, of_forces) if self.declarations else {}
            meanings = declared | dict(self._schedule.options.map or {})
            named[grid] = [header for header, text in meanings.items() if self._gives_numbers(header, text)]
        return ModelFile(named, self.header_reader, of_forces)

    def _gives_numbers(self, header: str, meaning: str) -> bool:
        return meaning != UNDECIDED and self.header_reader.target(meaning, header).field not in ("", *TEXT_FIELDS)

    def _layout(self, grid: Grid, model: ModelFile, of_forces: bool) -> Layout:
        schedule, header_reader = self._schedule, self.header_reader
        if self.declarations:
            declared = self.declarations.columns_on(grid, of_forces)
            header_reader = HeaderReader(
                schedule.fields, schedule.options.map or {}, declared, schedule.options.earlier_meanings
            )
        self._header_readers.append(header_reader)
        if grid.sheet in self._chosen:
            layout = find_tables(grid, header_reader)
        else:
            layout, asides = find_tables_in_model(grid, header_reader, model)
            schedule.asides[layout] = asides
        found, layout.blocks, layout.source = layout.blocks, [], grid
        for parts in map(sets_of_forces, found):
            for block in parts:
                block.of_forces = of_forces
                if self.declarations:
                    self.declarations.apply(block, header_reader)
                block.headings = resolve(block, header_reader)
            swap_directions_if_mapped(parts)
            layout.blocks += parts
        self._lines.apply(layout)
        schedule.answers.used |= self._lines.used
        for block in layout.blocks:
            fill_ditto_cells(block)
        return layout

    def blocks(self, source: Source, wanted: Callable[[Block], bool]) -> list[Block]:
        """The blocks of one file."""
        of_forces = source is not self._schedule.sources[0]
        source, set_aside = without_own_results(source)
        self._schedule.warnings += set_aside
        model = self._model(source, of_forces)
        self.assignments.add(model)
        self.orientations.add(model)
        layouts = [self._layout(grid, model, of_forces) for grid in source.grids]
        other_notes = [text for layout in layouts if not layout.blocks for _, text in layout.skipped]
        for layout in layouts:
            layout.had_members = any(map(wanted, layout.blocks))
        self._pass_over(layouts)
        for layout in layouts:
            self._leave_out(layout, [block for block in layout.blocks if not wanted(block)])
            self._schedule.warnings += _warnings(layout)
            self._schedule.warnings += [
                say("reading.line_left_out", title=layout.grid.title, line=line, text=brief(text, 160))
                for line, text in left_out(layout)
            ]
        self._schedule.layouts += layouts
        self._refuse_if_empty(source, layouts, model, of_forces)
        self._keep_loads(source, layouts, model)
        kept = [block for layout in layouts for block in layout.blocks]
        self._section_notes += [note for block in kept if block.has_sections for note in block.notes]
        for block in kept:
            block.other_notes = other_notes + block.grid.comments
            if not block.has_sections:  # what the sections' sheet says of units and signs may be said of the forces
                block.other_notes += [note for note in self._section_notes if note not in block.notes]
        return kept

    def _refuse_if_empty(self, source: Source, layouts: list[Layout], model: ModelFile, of_forces: bool) -> None:
        """Reactions are refused where they are all that a file holds. Beside members' forces they go unremarked."""
        reactions = [
            say("exports.reactions", title=layout.grid.title)
            for layout in layouts
            if OtherTable.REACTIONS in self._schedule.asides.get(layout, ()) and not layout.passed_over
        ]
        if any(layout.blocks for layout in layouts):
            self._schedule.warnings += [] if model.programs else reactions
            return
        if reactions:
            raise SendanError(reactions[0])
        if not of_forces:
            examples = ", ".join(["id", *list(self._schedule.fields)[:3]])
            problem = say("reading.no_table", file=source.name, examples=examples)
        else:
            problem = say("reading.no_forces_table", file=source.name)
            if widest := max((header.texts for header in model.headers), key=len, default=None):
                problem += " " + say("reading.headers_found", headers=brief(", ".join(widest.values()), 200))
        encoding = next((grid.encoding for grid in source.grids if grid.encoding), "utf")
        raise SendanError(
            problem if encoding.startswith("utf") else f"{problem} {say('reading.other_encoding', encoding=encoding)}"
        )

    def _keep_loads(self, source: Source, layouts: list[Layout], model: ModelFile) -> None:
        for layout in layouts:
            for block in layout.blocks:
                if export := own_layout(block):
                    self._schedule.warnings += keep_loads(block, export)
                    if not any(block.headings[column].unit for column in block.columns_of("Vd")):
                        block.notes = [*block.notes, *stated_units(model)]
            layout.blocks = [block for block in layout.blocks if len(block.rows)]
        if not any(layout.blocks for layout in layouts):
            raise SendanError(say("exports.only_modes", file=source.name))

    def _pass_over(self, layouts: list[Layout]) -> None:
        """Drop the sheets that ``--sheet`` omits. A sheet of forces is still read, if the sections need one."""
        named = [layout for layout in layouts if layout.grid.sheet in self._chosen]
        blocks = [block for layout in named for block in layout.blocks]
        needs_forces = all(block.has_sections for block in blocks) and not all(block.has_shear for block in blocks)
        self._report_unreadable_sheets(layouts, named, needs_forces)
        for layout in layouts if named else ():
            if layout not in named:
                loads = [block for block in layout.blocks if block.has_forces and not block.has_sections]
                layout.blocks, layout.passed_over = loads if needs_forces else [], True

    def _report_unreadable_sheets(self, layouts: list[Layout], named: list[Layout], needs_forces: bool) -> None:
        """An unreadable sheet is an error. It is only a warning if ``--sheet`` omits it and it is not needed."""
        for layout in layouts:
            if problem := layout.grid.problem:
                if not named or layout in named:
                    raise SendanError(problem)
                if needs_forces and len(self._schedule.sources) == 1:
                    raise SendanError(say("formats.may_hold_forces", problem=problem))
                self._schedule.warnings.append(say("formats.omitted_unread", problem=problem))

    def _leave_out(self, layout: Layout, blocks: list[Block]) -> None:
        """Drop tables of other things. Their first values may be meant for the members, as a list of materials is."""
        for block in blocks:
            layout.blocks.remove(block)
            layout.values += _values_of(block)
            if block.fields - {"fck", "fy", "fwy", "Ec", "kind", "cover", *TEXT_FIELDS}:
                headers = ", ".join(brief(heading.text, 30) for heading in block.headings.values() if heading.field)
                self._schedule.warnings.append(say("reading.other_table", title=layout.grid.title, headers=headers))
            self.partial += [block] if "id" in block.fields else []

    def check_mapping(self) -> None:
        """After all files are read, refuse a ``--map`` that matched no column, and warn of one that changed nothing."""
        for spelling, header in self.header_reader.unmatched.items():
            if all(spelling in header_reader.unmatched for header_reader in self._header_readers):
                raise SendanError(say("reading.unused_map", header=brief(header)))
        idle = dict.fromkeys(header for header_reader in self._header_readers for header in header_reader.idle)
        self._schedule.warnings += [
            say("reading.idle_map", header=brief(header)) for header in idle if not self.declarations
        ]


def sections_and_loads(blocks: list[Block]) -> tuple[list[Block], list[Block]]:
    """Beside a list of sections with no forces, a table of forces may give their effective depths."""
    has_a_list = any(block.has_sections and not block.has_forces for block in blocks)

    def is_of_loads(block: Block) -> bool:
        sizes = {block.headings[column].field for column in block.geometry}
        return not block.has_sections or (has_a_list and sizes == {"d"} and "id" in block.fields and block.has_shear)

    return [block for block in blocks if not is_of_loads(block)], list(filter(is_of_loads, blocks))


def use_shared_name_column(sections: list[Block], loads: list[Block]) -> None:
    """If no force has a section's id, join the tables by another column of names that they all have."""
    blocks = [*sections, *loads]
    if not sections or not loads or any(block.export for block in blocks):
        return
    if _names(sections, _is_id) & _names(loads, _is_id) or any(map(_has_id_from_option, blocks)):
        return
    for word in [each.word for each in sections[0].headings.values() if _may_name(each)]:
        columns = [_name_columns(block, word) for block in blocks]
        listed, loaded = (_names(some, partial(_is_called, word)) for some in (sections, loads))
        if all(len(own) == 1 for own in columns) and loaded and loaded <= listed:
            for block, (column,) in zip(blocks, columns, strict=True):
                _use_as_id(block, column)
            return


def _names(blocks: list[Block], is_wanted: Callable[[Heading], bool]) -> set[str]:
    """The texts in the wanted columns of some blocks."""
    columns = (block.cells(c) for block in blocks for c, heading in block.headings.items() if is_wanted(heading))
    return {narrow(typed(cell)) for cells in columns for cell in set(cells[:_MOST_NAMES].tolist())} - {""}


def _is_id(heading: Heading) -> bool:
    return heading.field in ("id", "unique_name")


def _has_id_from_option(block: Block) -> bool:
    return any(each.mapped and _is_id(each) and not each.from_job for each in block.headings.values())


def _name_columns(block: Block, word: str) -> list[int]:
    return [column for column, heading in block.headings.items() if heading.word == word and _may_name(heading)]


def _use_as_id(block: Block, column: int) -> None:
    for other in block.columns_of("id"):
        block.headings[other] = replace(block.headings[other], field="", likeness=Likeness.REPLACED)
    block.headings[column] = replace(block.headings[column], field="id")


def _is_called(word: str, heading: Heading) -> bool:
    return heading.word == word


def _may_name(heading: Heading) -> bool:
    return any(sense.field in ("id", "station") for sense in heading.header.senses)


def _values_of(block: Block) -> Iterator[LabelledValue]:
    """Each value goes by its column's header, and by the words on its line."""
    grid, numeric = block.grid, [column for column in block.numeric if block.headings[column].field != "kind"]
    for row in block.rows[:_MOST_VALUES].tolist() if grid.cells.size else ():
        cells = {column: typed(grid.cells[row, column]) for column in block.headings}
        words = " ".join(text for column, text in cells.items() if column not in numeric and not is_bare_number(text))
        words += "".join(f" {cells[c]}F" for c in block.columns_of("story") if is_bare_number(cells[c]))
        for column in filter(cells.get, numeric):
            heading, (down, across) = block.headings[column], (column, row) if grid.transposed else (row, column)
            note, unit = f"{words} {heading.text} = {cells[column]}".strip(), heading.unit.text if heading.unit else ""
            header = [cell for cell in heading.name.split(JOINT) if not read_unit(cell)]
            labels = (heading.field,) if heading.mapped or heading.inferred else tuple(header)
            yield LabelledValue(down, across, labels, grid.cells[row, column], note, unit, words)


def _warnings(layout: Layout) -> list[str]:
    title = layout.grid.title
    if not layout.blocks:
        return [say("reading.sheet_skipped", title=title)] if layout.numbers and not layout.passed_over else []
    lines = brief(", ".join(layout.grid.lines(layout.struck)), 80)
    return [say("reading.struck_rows", title=title, lines=lines)] if lines else []
