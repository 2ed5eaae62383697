"""How a model's members lie: which node of each is the first, and how far its axes are turned."""

from collections.abc import Iterator

import numpy as np

from sendan.arrays import Floats
from sendan.language import say
from sendan.remarks import Level
from sendan.schedules.doubt import Doubt, Weight, choice
from sendan.schedules.exports.header_words import words_of
from sendan.schedules.exports.other_tables import Header, ModelFile
from sendan.schedules.exports.recognition import OTHER_DIRECTION, own_layout
from sendan.schedules.figures import figure
from sendan.schedules.meaning.analysis_programs import Program
from sendan.schedules.values.block_values import BlockValues
from sendan.units.numbers import read_quantity
from sendan.units.spelling import narrow

_ANY_STOREY = "*"


def _lists_members(program: Program, header: Header) -> bool:
    """A schedule of the user's own may have a label and an angle too, and so may the model's floors."""
    if header.column(program.assignments.id) is None:
        return False
    if program.title:
        return bool(program.title_of_assignments.search(header.title or header.grid.sheet))
    return any(other.fits(header.words) for other in program.others)


class Orientations:
    """``nodes`` holds each member's first and second node, by its label."""

    def __init__(self) -> None:
        self.nodes: dict[str, tuple[str, ...]] = {}
        self._by_label: dict[tuple[str, str], float] = {}
        self._by_unique_name: dict[str, float] = {}

    def add(self, model: ModelFile) -> None:
        for program in model.programs:
            for header in (header for header in model.headers if _lists_members(program, header)):
                labels = header.cells(program.assignments.id)
                if program.nodes and header.words >= set(program.nodes):
                    ends = zip(*(header.cells([word]) for word in program.nodes), strict=True)
                    self.nodes.update(zip(labels, ends, strict=True))
                columns = (header.cells(words) for words in (["story"], ["uniquename"], program.angle))
                for label, story, unique, text in zip(labels, *columns, strict=True):
                    if text and (angle := read_quantity(text.replace(",", "."))) and angle[0] % 360:
                        self._by_label[story, label] = self._by_label[_ANY_STOREY, label] = angle[0]
                        self._by_unique_name.update({unique: angle[0]} if unique else {})

    def _angle(self, story: str, label: str, unique: str) -> float:
        by_label = self._by_label.get((story or _ANY_STOREY, label)) or self._by_label.get(("", label), 0)
        return self._by_unique_name.get(unique, by_label)

    def _angles(self, read: BlockValues) -> Floats:
        """From 0 to 180 degrees. A column has no top, so its section is taken to be described by its own axes."""
        layout, words = own_layout(read.block), words_of(read.block)
        if not (layout and self._by_label) or any(words[c] in layout.upright for c in read.block.columns_of("id")):
            return np.zeros(read.n)
        members = list(zip(*(read.table.text(name) for name in ("story", "id", "unique_name")), strict=True))
        known = {member: abs((self._angle(*map(narrow, member)) + 180) % 360 - 180) for member in set(members)}
        return np.array([known[member] for member in members], dtype=float)

    def doubts(self, read: BlockValues) -> Iterator[Doubt]:
        """Where the axes are turned, the moment's sign picks no face, and the main shear may run along the width."""
        if not self._by_label or "Vd" not in read.table.values:
            return
        table, angles = read.table, self._angles(read)
        if not (is_turned := angles >= figure("least_rotation")).any():
            return
        table.values["either_face"] = np.where(is_turned, 1.0, table.value("either_face"))
        table.remarks.add(Level.NOTE, np.flatnonzero(is_turned), say("exports.axes_turned"))
        key, rows = "rotated:axes", np.flatnonzero(is_turned & (angles <= 180 - figure("least_rotation")))
        across = with_shears_swapped(read) | {"turned": np.ones(read.n)}
        across["Vd"] = np.nan_to_num(across["Vd"])
        readings = (
            choice(key, "depth", say("exports.turned_with_axes")),
            choice(key, "width", say("exports.not_turned_with_axes"), across).of_rows(rows),
        )
        if len(rows):
            columns = tuple(read.block.columns_of("Vd")[:1])
            yield Doubt(key, say("exports.which_way_turned"), rows, readings, read.block, columns, Weight.SAFEGUARD)


def with_shears_swapped(read: BlockValues) -> dict[str, Floats]:
    """Each force changes places with its twin in the second direction."""
    return {name: read.table.values.get(twin, np.full(read.n, np.nan)) for name, twin in OTHER_DIRECTION.items()}
