"""Trying other stirrups or another section on one member.

A trial is the job with some more cells edited, so adopting it gives exactly what it showed.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sendan.app.edited_cells import with_cell_texts
from sendan.app.job_results import JobResults
from sendan.app.stirrup_trials import TrialResult, read_typed, try_stirrups, worst_case
from sendan.app.user_choices import UserChoices
from sendan.arrays import Rows
from sendan.checks.design.sections import Section, cell_edits, sections_of
from sendan.checks.design.stirrup_cells import is_ditto
from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.cell_edits import CellText, edit_at
from sendan.units.bar_families import find_bar
from sendan.units.bars import read_stirrups
from sendan.units.numbers import is_bare_number
from sendan.units.spelling import narrow
from sendan.units.stirrup_notation import Arrangement

_MAIN_BARS = [name + face for face in ("", "_top", "_bottom") for name in ("As", "bar_count", "bar_diameter")]
_SECTION_FIELDS = ("bw", "h", "diameter", "d", "dc", "cover", "fck", *_MAIN_BARS, "As_total")
_MOST_BOXES = 24


class SectionBox(NamedTuple):
    """One box of the trial's form: the member's cells that have one header and one text."""

    header: str
    text: str
    cells: list[CellText]


class Trial(NamedTuple):
    """With no ``changes`` there is nothing to adopt. ``others`` are the members that share a changed cell."""

    result: TrialResult
    changes: list[CellText]
    others: list[str]


def section_boxes(results: JobResults, row: int) -> list[SectionBox]:
    schedule, rows = results.run.schedule, np.sort(results.members.cases(row))
    sheets = {(grid.file, grid.sheet): grid for source in schedule.sources for grid in source.grids}
    headers: dict[tuple[str, str, str], str] = {}
    for name in _SECTION_FIELDS:
        for block, column, address, text in schedule.table.cells(rows, name):
            if text and column >= 0 and not (is_ditto(text) and block.headings[column].label in headers.values()):
                headers.setdefault((block.grid.file, block.grid.sheet, address), block.headings[column].label)
    boxes: dict[tuple[str, str], list[CellText]] = {}
    for (file, sheet, address), header in headers.items():
        if text := edit_at(sheets[file, sheet], "", address, "").was:  # a merged range has its text in one cell
            boxes.setdefault((header, text), []).append(CellText(file, sheet, address, text))
    return [SectionBox(*key, cells) for key, cells in boxes.items()][:_MOST_BOXES]


def try_member(results: JobResults, row: int, typed: Mapping[str, str]) -> Trial | None:
    """``typed`` has ``bars``, ``spacing``, and ``box-0`` and so on. A blank entry keeps the schedule's value."""
    changes = _changes(results, row, typed)
    if changes is None:
        if _section_changes(results, row, typed):
            raise SendanError(say("adopting.stirrups_or_section"))
        return Trial(try_stirrups(results, row, *_stirrups_typed(_sections(results, row)[0], typed)), [], [])
    if not (changes or _names_stirrups(typed)):
        return None
    run, rows = results.run, np.sort(results.members.cases(row))
    edited = with_cell_texts(results.choices, changes)
    tried = JobResults(replace(edited, codes=edited.codes[:1])).run if changes else run
    names = run.schedule.table.text("id")
    if not np.array_equal(tried.schedule.table.text("id"), names):
        raise SendanError(say("adopting.other_table"))
    differs = (tried.status != run.status) | ~np.isclose(tried.ratio, run.ratio, equal_nan=True)
    differs[rows] = False
    return Trial(worst_case(tried, rows), changes, list(dict.fromkeys(names[differs].tolist())))


def with_trial(results: JobResults, row: int, typed: Mapping[str, str]) -> UserChoices:
    if not (changes := _changes(results, row, typed)):
        raise SendanError(say("adopting.no_cells"))
    return with_cell_texts(results.choices, changes)


def _changes(results: JobResults, row: int, typed: Mapping[str, str]) -> list[CellText] | None:
    """None if the schedule has no cells of the member's own that could say the stirrups."""
    changes = _section_changes(results, row, typed)
    if _names_stirrups(typed):
        for section in _sections(results, row):
            stirrups = _arrangement(results, section, *_stirrups_typed(section, typed))
            if not stirrups or (edits := cell_edits(section, stirrups)) is None:
                return None
            changes += edits
    return changes


def _names_stirrups(typed: Mapping[str, str]) -> bool:
    return bool((typed.get("bars", "") + typed.get("spacing", "")).strip())


def _section_changes(results: JobResults, row: int, typed: Mapping[str, str]) -> list[CellText]:
    changes = []
    for place, box in enumerate(section_boxes(results, row)):
        if (text := typed.get(f"box-{place}", "").strip()) not in ("", box.text):
            changes += [cell._replace(text=text) for cell in box.cells]
    return changes


def _sections(results: JobResults, row: int) -> list[Section]:
    rows: Rows = results.members.cases(row)
    return [each for each in sections_of(results.run, np.isin(np.arange(results.run.n), rows)) if each.lines]


def _stirrups_typed(section: Section, typed: Mapping[str, str]) -> tuple[str, str]:
    """The bars and the spacing. A bare spacing is in the schedule's own unit."""
    spacing = typed.get("spacing", "").strip()
    if is_bare_number(spacing):
        spacing += f" {section.cells.notation.unit}"
    return typed.get("bars", "").strip(), spacing


def _arrangement(results: JobResults, section: Section, bars: str, spacing: str) -> Arrangement | None:
    """None unless the entries and the section's own stirrups together name one bar, its legs and its spacing."""
    cells = section.cells
    spacings = [read_typed(results, name, text).get("s", [np.nan])[0] for name, text in (("s", spacing), ("Aw", bars))]
    pitch = next((float(each) for each in (*spacings, cells.scheduled.spacing) if each > 0), None)
    if not bars:
        return cells.same_bars_at(pitch) if pitch and cells.scheduled.area else None
    read, named = read_stirrups(narrow(bars)), find_bar(narrow(bars))
    if not (pitch and named and read and len(read) == 1) or read[0].further or read[0].across:
        return None
    return (
        Arrangement(named[0], read[0].count or cells.legs, pitch) if np.isclose(named[0].area, read[0].area) else None
    )
