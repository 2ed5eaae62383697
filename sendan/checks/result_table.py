"""A run as the table of ``results.csv``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sendan.arrays import Floats, Objects
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.rules.expressions.arithmetic import meet
from sendan.units.registry import FORCE, header, reported

_KN = reported(FORCE).factor


def _named(codes: NDArray[np.integer[Any]], names: Sequence[str]) -> Any:
    return pd.Series(names).array[codes]


def _alike(text: str, n: int) -> Any:
    return pd.Series([text]).array.repeat(n)


def message_column(run: Run) -> Any:
    return run.remarks.messages() if run.remarks.texts else _alike("", run.n)


def verdict_columns(run: Run) -> dict[str, Any]:
    """The first seven columns, which ``compare.csv`` has too. They are copies, so editing a table changes no report."""
    table = run.schedule.table
    one_code = len(run.parts) == 1 and len(run.parts[0].rows) == run.n
    return {
        "id": table.text("id").copy(),
        "case": table.texts["case"].copy() if "case" in table.texts else _alike("", run.n),
        "code": _alike(run.parts[0].code.name, run.n) if one_code else run.code_names.copy(),
        "status": _named(run.status, STATUSES),
        "ratio": run.ratio.copy(),
        "capacity [kN]": run.capacity / _KN,
        "governing": _named(run.governing, run.check_names),
    }


def place_columns(run: Run) -> dict[str, Any]:
    """Where along the structure each row lies, if the forces say."""
    texts = run.schedule.table.texts
    return {name: texts[name].copy() for name in ("story", "station", "step") if name in texts}


def _all_verdict_columns(run: Run) -> dict[str, Any]:
    detailing = _named(run.detailing, ("OK", "NG", ""))
    return verdict_columns(run) | {
        "detailing": detailing,
        "message": message_column(run),
        "s_max [mm]": run.s_max.copy(),
    }


def verdict_table(run: Run) -> pd.DataFrame:
    """The columns from ``status`` to ``s_max``."""
    return pd.DataFrame(_all_verdict_columns(run)).drop(columns=["id", "case", "code"])


def results_table(run: Run, editable: bool = True, unread: Objects | None = None) -> pd.DataFrame:
    """Unless it is ``editable``, a step that is the same on every row takes no memory."""
    columns = _all_verdict_columns(run)
    columns |= _step_columns(run, editable) | place_columns(run)
    if any(part.base for part in run.parts):
        columns["base_status"] = _named(run.base_status, ("OK", "NG", ""))
        columns["base_capacity [kN]"] = run.base_capacity / _KN
    columns["unread"] = _alike("", run.n) if unread is None else unread
    return pd.DataFrame(columns, copy=False)


def _step_columns(run: Run, editable: bool) -> dict[str, Floats]:
    """Each step's value, on the rows whose calculation used it."""
    shown = [
        (part, step) for part in run.parts for step in part.verdicts.evaluation.code.steps.values() if not step.hidden
    ]
    names = dict.fromkeys(header(step.name, step.dimension) for _, step in shown)
    # One allocation for all: with many rows, asking the system for memory is most of the cost.
    columns = dict(zip(names, np.empty((len(names), run.n)), strict=True))
    unwritten = set(names)
    checked = {part: np.True_ if (known := part.verdicts.status != NOT_CHECKED).all() else known for part in run.parts}
    for part, step in shown:
        used = meet(checked[part], part.verdicts.usage.steps[step.name])
        if used.any():
            name, whole = header(step.name, step.dimension), len(part.rows) == run.n
            values, factor = part.verdicts.evaluation.step(step.name), reported(step.dimension).factor
            if not editable and whole and used.all() and values.min() == values.max() != 0:
                columns[name] = np.broadcast_to(float(values.min()) / factor, run.n)
                unwritten.discard(name)
                continue
            column = columns[name]
            if name in unwritten and not (whole and used.all()):
                column.fill(np.nan)
            unwritten.discard(name)
            target = column if whole else column[part.rows]
            np.divide(values, factor, out=target, where=True if used.all() else used)
            if not whole:
                column[part.rows] = target
    for name in unwritten:
        if editable:
            columns[name].fill(np.nan)
        else:
            columns[name] = np.broadcast_to(np.nan, run.n)
    return columns
