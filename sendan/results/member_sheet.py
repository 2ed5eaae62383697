"""``Result.sheet``: finding the row that a caller names, and its sheet as a notebook displays it."""

from collections.abc import Mapping

import numpy as np

from sendan.arrays import Objects, Rows
from sendan.checks.members import Members, case_label
from sendan.checks.ranking import worst_first
from sendan.checks.run import Run
from sendan.checks.verdicts import STATUSES
from sendan.errors import SendanError
from sendan.language import brief, current, did_you_mean, language, say
from sendan.reports.title_block import Project
from sendan.schedules.formats.grid import typed
from sendan.schedules.table import OWN
from sendan.units.output_units import chosen_system, in_units

_MOST_LISTED = 10


class MemberSheet:
    """One row's calculation sheet."""

    def __init__(self, members: Members, row: int, project: Project) -> None:
        self._members, self._row, self._project, self._lang = members, row, project, current()
        self._units = chosen_system()

    def _repr_html_(self) -> str:
        from sendan.reports.pages.notebook.displays import sheet_display

        with language(self._lang), in_units(self._units):
            return sheet_display(self._members, self._row, self._project)

    def __repr__(self) -> str:
        run, row = self._members.run, self._row
        name = " · ".join(filter(None, (run.schedule.table.texts["id"][row], case_label(run.schedule.table, row))))
        return f"<sendan sheet: {name}, {STATUSES[run.status[row]]}>"


def find_row(members: Members, member: object, named: Mapping[str, object]) -> int:
    """The worst row of the one member that has an id, among those with the case, storey and so on that are named."""
    run, name = members.run, typed(member)
    ids, ranked = run.schedule.table.text("id"), worst_first(run)
    rows = ranked[ids[ranked] == name]
    if not len(rows):
        raise SendanError(say("notebook.no_member", member=brief(name)) + did_you_mean(name, set(ids.tolist())))
    for key, value in named.items():
        labels, wanted = _labels(run, key, rows), typed(value)
        fits = labels == wanted
        if key == "case" and not fits.any():  # as the summary lists it, with its storey and station
            fits = np.array([case_label(run.schedule.table, row) == wanted for row in rows.tolist()])
        if not fits.any():
            known = sorted(set(labels.tolist()) - {""})
            listed = _listed([brief(each) for each in known]) or "–"
            said = say("notebook.no_such_row", member=brief(name), key=key, value=brief(wanted), known=listed)
            raise SendanError(said + did_you_mean(wanted, known))
        rows = rows[fits]
    _, first = np.unique(members.of_row[rows], return_index=True)
    if len(first) > 1:
        choices = _listed(_distinguishing_arguments(run, rows[first]), "; ")
        raise SendanError(say("notebook.like_ids", member=brief(name), count=len(first), choices=choices))
    return int(rows[0])


def _labels(run: Run, key: str, rows: Rows) -> Objects:
    table = run.schedule.table
    if key == "sheet":
        names = [*(block.grid.sheet for block in table.blocks), ""]
        return np.array([names[block] for block in table.block_of[OWN, rows].tolist()], dtype=object)
    return (run.code_names if key == "code" else table.text(key))[rows]


def _distinguishing_arguments(run: Run, rows: Rows) -> list[str]:
    """For each of several members with the same id, the arguments that would select it."""
    labels = {key: _labels(run, key, rows).tolist() for key in ("sheet", "story", "code")}
    differing = {key: values for key, values in labels.items() if len(set(values)) > 1}
    return [", ".join(f"{key}={values[i]!r}" for key, values in differing.items()) for i in range(len(rows))]


def _listed(items: list[str], separator: str = ", ") -> str:
    more = len(items) - _MOST_LISTED
    return separator.join(items[:_MOST_LISTED]) + (f" {say('commands.and_more', count=more)}" if more > 0 else "")
