"""The stirrups that ``design`` proposes for a job, and the cells that adopting them would change."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sendan.checks.design.proposals import Proposal
from sendan.checks.design.sections import cell_edits
from sendan.checks.run import Run
from sendan.checks.verdicts import OK
from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.results.design_result import DesignResult
from sendan.schedules.cell_edits import CellText


class ProposedCells(NamedTuple):
    """``cells`` is empty if nothing is proposed, if nothing would change, or if no cell could say it."""

    proposal: Proposal
    cells: list[CellText]


class ProposedStirrups:
    """``lines`` has the sections that fail first, and then those in which steel can be saved."""

    def __init__(self, result: DesignResult) -> None:
        self.result, design = result, result._design
        self.lists, self._run = design.lists_in_words(), design.run
        ordered = sorted(
            design.proposals, key=lambda each: (each.passes_now, not (each.passes_now and each.saves_steel))
        )
        self.lines = [ProposedCells(each, _cells(each)) for each in ordered]
        self.needed = [line for line in self.lines if line.cells and not line.proposal.passes_now]
        self.savings = [
            line for line in self.lines if line.cells and line.proposal.passes_now and line.proposal.saves_steel
        ]

    def chosen(self, which: str) -> list[ProposedCells]:
        """``which`` is a place in ``lines``, or ``needed``, or ``all``."""
        groups = {"needed": self.needed, "all": self.needed + self.savings}
        return groups[which] if which in groups else [self.lines[int(which)]]

    def require_as_shown(self, lines: Sequence[ProposedCells], after: Run | None) -> None:
        """The proposals were checked all together. With only some of them, a column might be read in another way."""
        names = self._run.schedule.table.text("id")
        run = after if after and np.array_equal(after.schedule.table.text("id"), names) else None
        for proposal, _ in lines:
            rows = proposal.section.rows
            if not (run and (run.status[rows] == OK).all() and np.isclose(run.ratio[rows].max(), proposal.ratio)):
                raise SendanError(say("adopting.differs", member=brief(proposal.id), stirrups=proposal.proposed))


def _cells(proposal: Proposal) -> list[CellText]:
    edits = cell_edits(proposal.section, proposal.stirrups) if proposal.stirrups else None
    return edits or []
