"""A run as the table of ``results.csv``."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sendan.arrays import NAN, Column, Floats, Objects, Rows, any_of, copy_where, pick, rows_of
from sendan.checks.run import Part, Run
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.rules.code import Topic
from sendan.rules.expressions.arithmetic import meet
from sendan.units.registry import FORCE, header, reported

_KN = reported(FORCE).factor
_ALL_ROWS = slice(None)
ROWS_IN_A_PIECE = 20_000


def _named(codes: NDArray[np.integer[Any]], names: Sequence[str]) -> Any:
    """A column of text, in which each row has the name that its code stands for."""
    return pd.Series(names).array[codes]


def _text(texts: Objects) -> Any:
    """A copy, as the kind of column in which this pandas holds text. Left to infer that, it reads each cell twice."""
    return pd.Series(texts, dtype=pd.Series([""]).dtype, copy=True).array


def _repeated(text: str, n: int) -> Any:
    return pd.Series([text]).array.repeat(n)


def message_column(run: Run, at: slice = _ALL_ROWS) -> Any:
    return _text(run.remarks.messages(at)) if run.remarks.texts else _repeated("", len(run.status[at]))


def verdict_columns(run: Run, at: slice = _ALL_ROWS) -> dict[str, Any]:
    """The first seven columns, which ``compare.csv`` has too. They are copies, so editing a table changes no report."""
    table, n = run.schedule.table, len(run.status[at])
    one_code = len(run.parts) == 1 and len(run.parts[0].rows) == run.n
    return {
        "id": _text(table.text("id")[at]),
        "case": _text(table.texts["case"][at]) if "case" in table.texts else _repeated("", n),
        "code": _repeated(run.parts[0].code.name, n) if one_code else run.code_names[at].copy(),
        "status": _named(run.status[at], STATUSES),
        "ratio": run.ratio[at].copy(),
        "capacity [kN]": run.capacity[at] / _KN,
        "governing": _named(run.governing[at], run.check_names),
    }


def place_columns(run: Run, at: slice = _ALL_ROWS) -> dict[str, Any]:
    """Where along the structure each row lies, if the forces say."""
    texts = run.schedule.table.texts
    return {name: texts[name][at].copy() for name in ("story", "station", "step") if name in texts}


def _all_verdict_columns(run: Run, at: slice = _ALL_ROWS) -> dict[str, Any]:
    return verdict_columns(run, at) | {
        "detailing": _named(run.detailing[at], ("OK", "NG", "")),
        "message": message_column(run, at),
        "s_max [mm]": run.s_max[at].copy(),
    }


def verdict_table(run: Run) -> pd.DataFrame:
    """The columns from ``status`` to ``s_max``."""
    return pd.DataFrame(_all_verdict_columns(run)).drop(columns=["id", "case", "code"])


def topic_ratio_columns(run: Run, at: slice = _ALL_ROWS) -> dict[str, Any]:
    """The ratios in shear, in bending and so on, where a code checks more than shear."""
    columns = {}
    for topic, ratios in run.topic_ratios.items():
        if topic == Topic.FAILURE_MODE:
            columns[topic.value] = _named(
                np.select([ratios[at] <= 1, ratios[at] > 1], [0, 1], 2), (*_failure_modes(run), "")
            )
        columns[f"{topic}_ratio"] = ratios[at].copy()
    return columns


def _failure_modes(run: Run) -> list[str]:
    return next(
        [words.en for words in check.classes] for part in run.parts for check in part.code.checks if check.classes
    )


def results_table(run: Run, unread: Objects | None = None, at: slice = _ALL_ROWS) -> pd.DataFrame:
    """The rows ``at`` of the table. ``unread`` holds the unread items of every row of the run."""
    columns = _all_verdict_columns(run, at) | _step_columns(run, range(run.n)[at]) | place_columns(run, at)
    columns |= topic_ratio_columns(run, at)
    if any(part.base for part in run.parts):
        columns["base_status"] = _named(run.base_status[at], ("OK", "NG", ""))
        columns["base_capacity [kN]"] = run.base_capacity[at] / _KN
    columns["unread"] = _repeated("", len(run.status[at])) if unread is None else unread[at].copy()
    return pd.DataFrame(columns, copy=False)


def results_in_pieces(run: Run, unread: Objects | None = None) -> Iterator[pd.DataFrame]:
    """The same table, some rows at a time, so that a large one can be written without being held whole."""
    for start in range(0, max(run.n, 1), ROWS_IN_A_PIECE):
        yield results_table(run, unread, slice(start, start + ROWS_IN_A_PIECE))


class _StepValues(NamedTuple):
    """A step's ``values`` on the ``rows`` of one code. ``used`` marks those whose calculation read it."""

    rows: Rows
    used: Column
    values: Column
    unit_factor: float


def _step_columns(run: Run, wanted: range) -> dict[str, Floats]:
    """Each step's value, on those of the ``wanted`` rows whose calculation used it."""
    by_header: dict[str, list[_StepValues]] = {}
    for part in run.parts:
        for name, found in _steps_of(part, wanted):
            by_header.setdefault(name, []).extend([found] if found else [])
    # One allocation for all: with many rows, asking the system for memory is most of the cost.
    columns = dict(zip(by_header, np.empty((len(by_header), len(wanted))), strict=True))
    for name, column in columns.items():
        _fill(column, by_header[name])
    return columns


def _steps_of(part: Part, wanted: range) -> Iterator[tuple[str, _StepValues | None]]:
    """The header of each step that is shown, and its values if some checked row used it. Rows count from ``wanted``."""
    verdicts, at = part.verdicts, slice(*np.searchsorted(part.rows, [wanted.start, wanted.stop]))
    rows, checked = part.rows[at] - wanted.start, verdicts.status[at] != NOT_CHECKED
    if len(checked) and checked.all():
        checked = np.True_
    for step in verdicts.evaluation.code.steps.values():
        if step.hidden:
            continue
        name, used = header(step.name, step.dimension), meet(checked, pick(verdicts.usage.steps[step.name], at))
        if any_of(used):
            values = pick(verdicts.evaluation.step(step.name), at)
            yield name, _StepValues(rows, used, values, reported(step.dimension).factor)
        else:
            yield name, None


def _fill(column: Floats, sources: list[_StepValues]) -> None:
    """Write a step's values in the reported unit, and NaN where it was not used."""
    if len(sources) == 1 and len(sources[0].rows) == len(column):
        _, used, values, unit_factor = sources[0]
        with np.errstate(over="ignore"):  # a row that did not use the step may hold any value
            if values.ndim:
                np.divide(values, unit_factor, out=column)
            else:
                column.fill(values / unit_factor)
        copy_where(column, NAN, ~used)
        return
    column.fill(np.nan)
    for rows, used, values, unit_factor in sources:
        some = rows_of(used, len(rows))
        column[rows[some]] = pick(values, some) / unit_factor
