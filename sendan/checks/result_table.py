"""A run as the table of ``results.csv``."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sendan.arrays import NAN, Column, Floats, Objects, Rows, copy_where, pick, rows_of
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
    uses = _uses_by_header(run)
    constants = {} if editable else {name: _constant(own, run.n) for name, own in uses.items()}
    columns = {name: np.broadcast_to(value, run.n) for name, value in constants.items() if value is not None}
    varying = [name for name in uses if name not in columns]
    # One allocation for all: with many rows, asking the system for memory is most of the cost.
    for name, column in zip(varying, np.empty((len(varying), run.n)), strict=True):
        columns[name] = _written(column, uses[name])
    return {name: columns[name] for name in uses}


class _Use(NamedTuple):
    """A step's ``values`` on the ``rows`` of one code. ``used`` marks those whose calculation read it."""

    rows: Rows
    used: Column
    values: Column
    unit_factor: float


def _uses_by_header(run: Run) -> dict[str, list[_Use]]:
    """For each step's column, the codes under which some checked row used it."""
    uses: dict[str, list[_Use]] = {}
    for part in run.parts:
        evaluation, checked = part.verdicts.evaluation, part.verdicts.status != NOT_CHECKED
        for step in (step for step in evaluation.code.steps.values() if not step.hidden):
            own = uses.setdefault(header(step.name, step.dimension), [])
            if (used := meet(checked, part.verdicts.usage.steps[step.name])).any():
                own.append(_Use(part.rows, used, evaluation.step(step.name), reported(step.dimension).factor))
    return uses


def _constant(uses: list[_Use], n: int) -> float | None:
    """The one value that a column has on all its rows, if so. Zeros are left out, since they may differ in sign."""
    if not uses:
        return np.nan
    rows, used, values, unit_factor = uses[-1]
    is_constant = len(rows) == n and used.all() and values.min() == values.max() != 0
    return float(values.min()) / unit_factor if is_constant else None


def _written(column: Floats, uses: list[_Use]) -> Floats:
    """An empty column, filled with a step's values in the reported unit, and with NaN where it was not used."""
    if len(uses) == 1 and len(uses[0].rows) == len(column):
        _, used, values, unit_factor = uses[0]
        copy_where(np.divide(values, unit_factor, out=column), NAN, ~used)
        return column
    column.fill(np.nan)
    for rows, used, values, unit_factor in uses:
        some = rows_of(used, len(rows))
        column[rows[some]] = pick(values, some) / unit_factor
    return column
