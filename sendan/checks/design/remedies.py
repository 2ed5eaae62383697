"""For each section with an NG row: its own bars at a closer spacing, and a larger bar."""

from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

from sendan.checks.design.candidates import lightest_first, usual_bars
from sendan.checks.design.search import Search
from sendan.checks.design.sections import Section, sections_of
from sendan.checks.design.stirrup_cells import StirrupCells
from sendan.checks.run import Run
from sendan.checks.verdicts import NG, NOT_CHECKED
from sendan.units.bar_families import usual_spacings
from sendan.units.stirrup_notation import Arrangement

# A larger schedule is not read again for the sake of its sheets. A doubt about its stirrups then leaves no remedy.
_MOST_ROWS_READ_AGAIN = 50_000


class Remedy(NamedTuple):
    """``larger`` keeps the section's spacing if some bar passes there. Both keep its legs."""

    cells: StirrupCells
    closer: Arrangement | None
    larger: Arrangement | None


_found: WeakKeyDictionary[Run, dict[int, Remedy]] = WeakKeyDictionary()


def remedies(run: Run) -> dict[int, Remedy]:
    """By row. Each passes under every load case of its section that has a verdict."""
    if run not in _found:
        _found[run] = _remedies(run)
    return _found[run]


def _closer(cells: StirrupCells) -> list[Arrangement]:
    spacings = usual_spacings(cells.is_in_inches) if cells.scheduled.area else []
    return [cells.same_bars_at(each) for each in reversed(spacings) if each < cells.scheduled.spacing - 1e-6]


def _larger(cells: StirrupCells) -> list[Arrangement]:
    if not (cells.scheduled.spacing and (cells.scheduled.area or cells.scheduled.ratio)):
        return []
    bars, legs = usual_bars(cells), [max(round(cells.legs), 1)]
    own = [cells.scheduled.spacing] if cells.has_round_spacing else []
    return lightest_first(bars, legs, own) + lightest_first(bars, legs, usual_spacings(cells.is_in_inches))


def _remedies(run: Run) -> dict[int, Remedy]:
    sections = [
        Section(each.rows[run.status[each.rows] != NOT_CHECKED], each.lines)
        for each in sections_of(run, run.status == NG)
        if each.lines
    ]
    closer, larger = (
        Search(run, sections, [listed(each.cells) for each in sections], run.strict, run.n <= _MOST_ROWS_READ_AGAIN)
        for listed in (cache(_closer), cache(_larger))
    )
    return {
        row: Remedy(section.cells, first, second)
        for section, first, second in zip(sections, closer.found, larger.found, strict=True)
        for row in section.rows[run.status[section.rows] == NG].tolist()
    }
