"""Trying stirrups that no cell of the schedule could hold. The trial runs on a copy of the values that were read."""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from sendan.app.job_results import JobResults
from sendan.arrays import Floats, Rows, rows_of, spread
from sendan.checks.members import case_label
from sendan.checks.ranking import SEVERITY
from sendan.checks.run import Run
from sendan.checks.verdicts import NG
from sendan.errors import SendanError
from sendan.language import say
from sendan.schedules.options import Options
from sendan.schedules.values.plausibility import complete
from sendan.schedules.values.set_option import read_setting

# The fields that describe the stirrups' bars. Trial bars replace all of them, but a size alone keeps the legs.
_STIRRUP_BAR_FIELDS = ("Aw", "Aw/s", "link_diameter", "rho_w")


@dataclass(frozen=True)
class TrialResult:
    """The member's worst case under the trial."""

    status: int
    ratio: float
    case: str
    governing: str
    badly_detailed: bool
    reasons: list[str]


def read_typed(results: JobResults, name: str, text: str) -> dict[str, Floats]:
    """Some text, read as a cell of that field would be."""
    try:
        return read_setting(name, text, results.run.schedule.fields, Options()).values if text.strip() else {}
    except SendanError as error:
        raise SendanError(str(error).removeprefix("--set ")) from None


def try_stirrups(results: JobResults, row: int, bars: str, spacing: str) -> TrialResult:
    """Check every load case of a row's member with other stirrups. A blank entry keeps the schedule's value."""
    rows, schedule = np.sort(results.members.cases(row)), copy(results.as_loaded)
    code, n = results.run.parts[results.run.part_of[row]].code, schedule.table.n
    given = schedule.given = dict(schedule.given)
    replaced = [name for name in given if name.partition(".")[0] in _STIRRUP_BAR_FIELDS] if bars.strip() else []
    changed = dict.fromkeys(replaced, np.nan) | {
        name: float(values[0])
        for typed in (read_typed(results, "Aw", bars), read_typed(results, "s", spacing))
        for name, values in typed.items()
        if not np.isnan(values[0])
    }
    as_ratio = any((spread(given[name], rows) > 0).any() for name in ("rho_w", "Aw/s") if name in given)
    if not bars.strip() and (as_ratio or not (spread(schedule.table.value("Aw"), rows) > 0).any()):
        raise SendanError(say("app.trial_needs_bars"))
    if bars.strip():
        changed |= {name: np.nan for name in given if name.endswith(".none") and name.startswith(("legs", "closed"))}
    for name, value in changed.items():
        given[name] = np.array(np.broadcast_to(given.get(name, np.nan), n))
        given[name][rows] = value
    completed = complete(given, schedule.fields, schedule.unreadable)
    table = schedule.table = replace(schedule.table, values=completed.values, remarks=schedule.table.remarks.copy())
    for problem in completed.problems:
        table.remarks.add(problem.kind, np.intersect1d(rows_of(problem.mask, n), rows), problem.text)
    return worst_case(Run(schedule, {code: rows}, results.run.strict, sizing=False), rows)


def worst_case(run: Run, rows: Rows) -> TrialResult:
    worst = int(rows[np.lexsort((-np.nan_to_num(run.ratio[rows]), -SEVERITY[run.status[rows]]))[0]])
    return TrialResult(
        int(run.status[worst]),
        float(run.ratio[worst]),
        case_label(run.schedule.table, worst),
        run.governing_labels()[worst],
        bool((run.detailing[rows] == NG).any()),
        run.remarks.reasons(worst),
    )
