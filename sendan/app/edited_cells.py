"""Turning the new text of some cells into the job's edits."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from sendan.app.user_choices import UserChoices
from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.cell_edits import CellText, edit_at, with_edits
from sendan.schedules.formats.files import Source, open_source
from sendan.schedules.options import CellEdit

#: An Excel cell holds more, but a line of a job file must hold the old text and its escapes.
MAX_TEXT = 600


def role_of(choices: UserChoices, file: str) -> str:
    return "forces" if choices.forces and file == choices.forces.name else "schedule"


def with_cell_texts(choices: UserChoices, texts: Iterable[CellText]) -> UserChoices:
    """A cell has one edit at most, and none once it reads as it does in the file."""

    @cache
    def opened(file: str) -> Source | None:
        return next((open_source(path) for path in choices.tables if path.name == file), None)

    edits = {(edit.file, edit.sheet, edit.cell): edit for edit in choices.edits}
    for file, sheet, address, text in texts:
        source = opened(file)
        if not (grid := next((grid for grid in (source.grids if source else ()) if grid.sheet == sheet), None)):
            raise SendanError(say("app.outdated"))
        edit = edit_at(grid, role_of(choices, file), address, text.strip())
        if max(len(edit.value), len(edit.was)) > MAX_TEXT:
            raise SendanError(say("cell_editing.too_long", title=grid.title, cell=address, limit=MAX_TEXT))
        edits.pop((edit.file, sheet, address), None)
        if edit.value != edit.was:
            edits[edit.file, sheet, address] = edit
    return replace(choices, edits=tuple(edits.values()))


def edited_sources(choices: UserChoices) -> tuple[list[Source], list[CellEdit]]:
    """The job's files with their edits, and the edits that have not lapsed."""
    sources, applied = [], []
    for path in choices.tables:
        own = [edit for edit in choices.edits if edit.file == role_of(choices, path.name)]
        source, used, _ = with_edits(open_source(path), own)
        sources.append(source)
        applied += used
    return sources, applied
