"""The N–M diagrams of a batch of sheets, each with its legend and its notes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sendan.arrays import Rows
from sendan.checks.interaction_diagram import Diagrams, has_diagram
from sendan.checks.members import Members
from sendan.checks.run import Part
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.graphics.interaction_drawing import interaction_drawing
from sendan.rules.as_printed import has_idle_factors


class Figure(NamedTuple):
    plot: Markup
    keys: Markup
    notes: str


def diagram_figures(members: Members, part: Part, rows: Rows) -> Iterator[Figure]:
    """One for each of some checked rows, in their order. There are none if the code does not check bending."""
    if not has_diagram(part.code):
        return
    run, sheets, unchecked = members.run, [], []
    for row in rows.tolist():
        cases = members.cases(row)
        others = cases[(run.status[cases] != NOT_CHECKED) & (cases != row)]
        sheets.append(run.place_in_part[np.append(row, others)])
        unchecked.append(len(cases) - len(others) - 1)
    diagrams = Diagrams(part.verdicts, sheets)
    for i, count in enumerate(unchecked):
        diagram = diagrams.of(i)
        notes = [say("section.diagram_ultimate" if diagrams.is_ultimate else "section.diagram_allowable")]
        if diagrams.is_ultimate and not has_idle_factors(part.verdicts.evaluation, sheets[i]).all():
            notes.append(say("section.diagram_factored"))
        notes += [say("section.diagram_unchecked", count=count)] if count else []
        notes += [say("section.diagram_more_limits")] if (diagram.limit < 0).any() else []
        yield Figure(*interaction_drawing(diagram, part.code), " ".join(notes))
