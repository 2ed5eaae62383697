"""A member's shear at each of its stations. It holds only what rows were checked for, and nothing between them."""

import math
import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from sendan.arrays import Rows, groups
from sendan.checks.members import Members
from sendan.checks.run import Run
from sendan.checks.verdicts import NG, NOT_CHECKED
from sendan.rules.code import Topic
from sendan.schedules.forces.stations import Place, place_of
from sendan.units.spelling import narrow

_DISTANCE = re.compile(r"(-?\d{1,12}(?:[.,]\d*)?) ?(m|mm|cm|ft|in|inch)?", re.I)
_FRACTION = re.compile(r"(?:part ?)?(\d{1,2})/([1-9]\d?)", re.I)
_ENDS = ((Place.FIRST, Place.SECOND), (Place.LEFT, Place.RIGHT), (Place.BOTTOM, Place.TOP), (Place.AN_END, None))


class State(StrEnum):
    PASSES = "passes"
    FAILS = "fails"
    #: It passes in shear, and fails in something else.
    FAILS_OTHERWISE = "fails_otherwise"
    #: None of its rows fails in shear, but one has no verdict.
    UNCHECKED = "unchecked"


class Station(NamedTuple):
    """The figures are those of its row with the largest ratio in shear. They are NaN if it is ``UNCHECKED``."""

    name: str
    state: State
    ratio: float
    demand: float
    capacity: float


class ShearDiagram(NamedTuple):
    """``distances`` is None unless every station is a number. Without ``is_ordered``, no two are known to adjoin."""

    stations: list[Station]
    distances: list[float] | None
    is_ordered: bool
    #: How many of the member's rows have no station.
    unplaced: int

    @property
    def has_forces(self) -> bool:
        """Whether each ratio is a force over a force. A check of stress, or of two directions together, is not."""
        checked = [each for each in self.stations if each.state != State.UNCHECKED]
        return all(each.capacity > 0 and math.isclose(each.demand / each.capacity, each.ratio) for each in checked)


def station_of(run: Run, row: int) -> str:
    """A force that was tried on several of a member's sections names each after an arrow."""
    return str(run.schedule.table.texts["station"][row]).partition(" → ")[0]


def _distances(names: Sequence[str]) -> list[float] | None:
    """None unless all are numbers in one unit, whose order is the same whatever a comma means."""
    found = [match for name in names if (match := _DISTANCE.fullmatch(narrow(name)))]
    if len(found) < len(names) or len({match[2].lower() for match in found if match[2]}) > 1:
        return None
    as_point = [float(match[1].replace(",", ".")) for match in found]
    as_thousands = [float(re.sub(r",(?=\d{3}$)", "", match[1]).replace(",", ".")) for match in found]
    return as_point if np.array_equal(np.argsort(as_point), np.argsort(as_thousands)) else None


def _shares(names: Sequence[str]) -> list[float] | None:
    """How far along the member each named place is, from 0 to 1. None unless the names settle their order."""
    for start, end in _ENDS:
        known = {start: 0.0, Place.MIDDLE: 0.5} | ({end: 1.0} if end else {})
        shares = []
        for name in names:
            fraction, place = _FRACTION.fullmatch(narrow(name)), place_of(name)
            if fraction or place in known:
                shares.append(int(fraction[1]) / int(fraction[2]) if fraction else known[place or start])
        if len(set(shares)) == len(names):
            return shares
    return None


def _station(run: Run, name: str, rows: Rows) -> Station:
    in_shear = run.topic_ratios[Topic.SHEAR] if run.topic_ratios else run.ratio
    ratios, status = in_shear[rows], run.status[rows]
    worst = int(np.argmax(np.where(np.isnan(ratios), -1, ratios)))
    if ratios[worst] > 1:
        state = State.FAILS
    elif np.isnan(ratios[worst]) or (status == NOT_CHECKED).any():
        return Station(name, State.UNCHECKED, math.nan, math.nan, math.nan)
    else:
        state = State.FAILS_OTHERWISE if (status == NG).any() else State.PASSES
    return Station(name, state, float(ratios[worst]), float(run.demand[rows[worst]]), float(run.capacity[rows[worst]]))


def frame_of(members: Members, row: int) -> tuple[int, str, str]:
    """A label in an export stands for a frame on each storey. This tells those apart."""
    texts = members.run.schedule.table.texts
    story, unique_name = (texts[name][row] if name in texts else "" for name in ("story", "unique_name"))
    return int(members.of_row[row]), story, unique_name


def shear_diagram(members: Members, row: int) -> ShearDiagram | None:
    """That of a row's member. None unless it has two stations or more, and one of them was checked."""
    run, frame = members.run, frame_of(members, row)
    own = [each for each in sorted(members.cases(row).tolist()) if frame_of(members, each) == frame]
    placed = {each: name for each in own if (name := station_of(run, each))}
    rows = np.array(list(placed), dtype=np.intp)
    numbers, names = pd.factorize(np.array(list(placed.values()), dtype=object))
    distances = _distances(names.tolist())
    positions = distances or _shares(names.tolist())
    # 1 and 1.0 are one place.
    along = np.array(positions or range(len(names)), dtype=float)
    places, first, place_of_name = np.unique(along, return_index=True, return_inverse=True)
    if len(places) < 2:
        return None
    stations = [_station(run, names[first[i]], rows[some]) for i, some in groups(place_of_name[numbers]).items()]
    if all(each.state == State.UNCHECKED for each in stations):
        return None
    return ShearDiagram(stations, places.tolist() if distances else None, bool(positions), len(own) - len(rows))
