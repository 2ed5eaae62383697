"""A run as the table of ``results.csv``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sendan.arrays import Column, Floats
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.rules.arithmetic import meet
from sendan.units.registry import FORCE, Dimension, header, reported

_KN = reported(FORCE).factor


def _named(codes: NDArray[np.integer[Any]], names: Sequence[str]) -> Any:
    return pd.Series(names).array.take(codes)


def verdict_columns(run: Run) -> dict[str, Any]:
    """The first seven columns, which ``compare.csv`` has too."""
    table = run.schedule.table
    return {
        "id": table.text("id"),
        "case": table.text("case"),
        "code": run.code_names,
        "status": _named(run.status, STATUSES),
        "ratio": run.ratio,
        "capacity [kN]": run.capacity / _KN,
        "governing": _named(run.governing, run.check_names),
    }


def place_columns(run: Run) -> dict[str, Any]:
    """Where along the structure each row lies, if the forces say."""
    texts = run.schedule.table.texts
    return {name: texts[name] for name in ("story", "station", "step") if name in texts}


def results_table(run: Run) -> pd.DataFrame:
    columns = verdict_columns(run)
    columns["detailing"] = _named(run.detailing, ("OK", "NG", ""))
    columns["message"] = run.remarks.messages()
    columns["s_max [mm]"] = run.s_max
    columns |= _step_columns(run) | place_columns(run)
    if any(part.base for part in run.parts):
        columns["base_status"] = _named(run.base_status, ("OK", "NG", ""))
        columns["base_capacity [kN]"] = run.base_capacity / _KN
    return pd.DataFrame(columns, copy=False)


def _step_columns(run: Run) -> dict[str, Floats]:
    """Each step's value, on the rows whose calculation used it."""
    columns: dict[str, Floats] = {}
    for part in run.parts:
        verdicts = part.verdicts
        checked = verdicts.status != NOT_CHECKED
        checked = np.True_ if checked.all() else checked
        for step in part.code.steps.values():
            if step.hidden:
                continue
            used = meet(checked, verdicts.usage.steps[step.name])
            values = _reported(verdicts.evaluation.step(step.name) if used.any() else np.nan, used, step.dimension)
            name = header(step.name, step.dimension)
            if len(part.rows) == run.n:
                columns[name] = values if np.ndim(values) else np.full(run.n, values)
            else:
                columns.setdefault(name, np.full(run.n, np.nan))[part.rows] = values
    return columns


def _reported(values: Column, used: Column, dimension: Dimension) -> Column:
    scaled = values / reported(dimension).factor
    return scaled if used.all() or not used.any() else np.where(used, scaled, np.nan)
