"""The diagrams of sheets, each with its legend and its notes: N–M, and the shear along the member."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from sendan.arrays import Rows
from sendan.checks.interaction_diagram import Diagrams, has_diagram
from sendan.checks.members import Members
from sendan.checks.run import Part
from sendan.checks.shear_diagram import ShearDiagram, frame_of, shear_diagram, station_of
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.graphics.interaction_drawing import interaction_drawing
from sendan.reports.graphics.shear_drawing import shear_drawing
from sendan.rules.as_printed import has_idle_factors


class Figure(NamedTuple):
    plot: Markup
    keys: Markup
    notes: str


class ShearFigures:
    """A member's sheets share one diagram, and each marks its own station on it."""

    def __init__(self, members: Members) -> None:
        self._members = members
        self._diagrams: dict[tuple[int, str, str], ShearDiagram | None] = {}

    def of(self, row: int) -> Figure | None:
        members = self._members
        if "station" not in members.run.schedule.table.texts or len(members.cases(row)) < 2:
            return None
        frame = frame_of(members, row)
        if frame not in self._diagrams:
            self._diagrams[frame] = shear_diagram(members, row)
        if not (diagram := self._diagrams[frame]):
            return None
        notes = [say("along.note")]
        if not diagram.distances:
            notes.append(say("along.not_to_scale" if diagram.is_ordered else "along.not_in_order"))
        notes += [say("along.unplaced", count=diagram.unplaced)] if diagram.unplaced else []
        return Figure(*shear_drawing(diagram, station_of(members.run, row)), " ".join(notes))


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
