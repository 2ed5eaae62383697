"""An audit as the table of ``audit.csv``."""

import numpy as np
import pandas as pd

from sendan.arrays import filled, groups
from sendan.checks.audit.audit import Audit, Finding
from sendan.checks.verdicts import STATUSES
from sendan.schedules.formats.grid import typed

_COLUMNS = {
    **dict.fromkeys(("id", "case", "station", "status", "finding", "first_step", "step"), object),
    **dict.fromkeys(("theirs", "sendan", "difference [%]"), float),
    **dict.fromkeys(("unit", "file", "sheet", "cell", "header", "typed"), object),
}


def audit_table(audit: Audit | None, most: int | None = None) -> pd.DataFrame:
    """Numbers are in the unit of the author's column. ``most`` keeps only so many of the first lines."""
    if audit is None:
        return pd.DataFrame({name: np.empty(0, dtype=kind) for name, kind in _COLUMNS.items()})
    found, run = audit.found.iloc[:most], audit.run
    rows, source, lines = (found[name].to_numpy() for name in ("row", "source", "line"))
    cells, texts = filled(len(found), ""), filled(len(found), "")
    for index, some in groups(source).items():
        grid, column = audit.sources[index].cells.block.grid, audit.sources[index].cells.column
        cells[some] = grid.addresses(lines[some].tolist(), column)
        texts[some] = list(map(typed, grid.column(column)[lines[some]].tolist()))
    about = pd.DataFrame(
        {
            "step": each.name,
            "unit": each.unit.text.replace("percent", "%"),
            "file": each.cells.block.grid.file,
            "sheet": each.cells.block.grid.sheet,
            "header": each.header,
        }
        for each in audit.sources
    )
    factors = np.array([each.unit.factor for each in audit.sources])[source]
    theirs, ours = (
        np.where(found["finding"] == Finding.VALUE, found[name] / factors, np.nan) for name in ("theirs", "ours")
    )
    with np.errstate(all="ignore"):
        difference = 100 * (np.abs(theirs / ours) - 1)
    columns = {
        **{name: run.schedule.table.text(name)[rows] for name in ("id", "case", "station")},
        **{name: about[name].to_numpy()[source] for name in about.columns},
        "status": np.array(STATUSES, dtype=object)[run.status[rows]],
        "finding": found["finding"].to_numpy(),
        "first_step": about["step"].to_numpy()[found["first"]],
        "theirs": theirs,
        "sendan": ours,
        "difference [%]": np.where(np.isfinite(difference), difference, np.nan),
        "cell": cells,
        "typed": texts,
    }
    return pd.DataFrame({name: columns[name] for name in _COLUMNS})
