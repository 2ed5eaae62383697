"""The caller's own DataFrame with the verdicts beside its rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sendan.checks.ranking import worst_first
from sendan.checks.result_table import verdict_table
from sendan.checks.run import Run
from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.formats.dataframes import FrameGrid
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN


def frame_of(schedule: Schedule) -> FrameGrid | None:
    """The DataFrame that a schedule's members came from, if they did."""
    return next((grid for grid in schedule.sources[0].grids if isinstance(grid, FrameGrid)), None)


def annotated(runs: Sequence[Run]) -> pd.DataFrame:
    """Each of the frame's rows gets its worst case. Under several codes, each column's name ends with its code."""
    grid = frame_of(runs[0].schedule)
    if grid is None:
        raise SendanError(say("checks.not_a_frame"))
    frame = grid.original.copy()
    for run in runs:
        table, ranked = run.schedule.table, worst_first(run)
        ranked = ranked[table.block_of[OWN, ranked] >= 0]
        header_rows = 0 if table.blocks[0].grid is grid else len(grid.headers[0])
        lines, first = np.unique(table.row_of[OWN, ranked] - header_rows, return_index=True)
        verdicts = verdict_table(run).iloc[ranked[first]].set_axis(lines).reindex(range(len(frame)))
        for name in verdicts.columns:
            frame[f"{name} ({run.parts[0].code.name})" if len(runs) > 1 else name] = verdicts[name].array
    return frame
