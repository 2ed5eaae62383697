"""Recognising Sendan's own results, which must not be read as a schedule.

They repeat the rows as they were typed, but not the options that they were read with.
"""

import re
from dataclasses import replace

from sendan.errors import SendanError
from sendan.language import in_both, say
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.formats.files import Source
from sendan.schedules.formats.grid import Grid, typed

_TOP_ROWS, _LEFT_COLUMNS = 12, 8


def without_own_results(source: Source) -> tuple[Source, list[str]]:
    """A file less the sheets of results that were copied into it, and what to say. One with no others is refused."""
    corners = {grid: _corner(grid) for grid in source.grids if not isinstance(grid, FrameGrid)}
    own = [grid for grid, corner in corners.items() if _is_own(corner)]
    if not own:
        return source, []
    named = next(filter(None, (_source_named(corners[grid]) for grid in own)), "")
    others = [grid for grid in source.grids if grid not in own]
    if named or not others:
        remedy = say("reading.check_its_source", source=named) if named else say("reading.check_the_schedule")
        raise SendanError(f"{say('reading.own_results', file=source.name)} {remedy}")
    return replace(source, grids=others), [say("reading.own_sheet", title=grid.title) for grid in own]


def _corner(grid: Grid) -> list[list[str]]:
    return [[_without_unit(typed(cell)) for cell in row] for row in grid.cells[:_TOP_ROWS, :_LEFT_COLUMNS].tolist()]


def _without_unit(header: str) -> str:
    """Results may have been written in any output units."""
    return re.sub(r" \[(kN|kip|tf)\]$", " []", header)


def _spellings(*keys: str) -> list[list[str]]:
    """Some messages side by side, in each language."""
    texts = [in_both(key if "." in key else f"pages.{key}") for key in keys]
    return [[_without_unit(text.en) for text in texts], [_without_unit(text.ja) for text in texts]]


def _is_own(corner: list[list[str]]) -> bool:
    starts = [
        ["id", "case", "code", "status", "ratio", "capacity []"],
        *_spellings("member", "case", "verdict", "ratio", "capacity_kN", "governing", "detailing"),
        *_spellings("member", "case", "verdict", "ratio", "topics.capacity_kN", "governing", "detailing"),
        *_spellings("member", "case", "verdict_changes"),
    ]
    is_live = len(corner) > 2 and corner[2][:5] == ["id", "case", "status", "ratio", "shape"]
    return (
        is_live
        or _is_form(corner)
        or bool(_source_named(corner))
        or any(row[: len(s)] == s for row in corner for s in starts)
    )


def _is_form(corner: list[list[str]]) -> bool:
    """Its title is a common one, so it counts only with Sendan's version beside it."""
    titles = [*in_both("form.title"), *in_both("topics.form_title")]
    return any(len(row) > 1 and row[0] in titles and re.fullmatch(r"Sendan \d\S*", row[1]) for row in corner)


def _source_named(corner: list[list[str]]) -> str:
    """The schedule that the summary of a results workbook cites."""
    cited = [row[1].rpartition(" (")[0] for row in corner if len(row) > 1 and row[:1] in _spellings("schedule")]
    is_summary = any("· Sendan " in cell for row in corner for cell in row)
    return cited[0] if cited and is_summary else ""
