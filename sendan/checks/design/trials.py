"""Rows checked with other stirrups, under every alternative and under the other readings of their doubts."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Rows, groups, pick
from sendan.checks.alternatives import LeastFavourable
from sendan.checks.questions.code_doubts import code_doubts
from sendan.checks.questions.other_readings import Weighing
from sendan.checks.run import Run
from sendan.checks.verdicts import NOT_CHECKED, OK
from sendan.schedules.doubt import Doubt, Weight, unworkable
from sendan.schedules.values.plausibility import complete
from sendan.units.stirrup_notation import Arrangement

# These describe the bars of the stirrups. So do their pieces, such as Aw.each.
_OF_BARS = ("Aw", "Aw/s", "rho_w", "legs", "closed-links", "leg-spacing", "link_diameter")


class Stirrups(NamedTuple):
    """Arrangements as columns, in mm. Where ``diameter`` is NaN, the row keeps its own bars."""

    area: Floats
    legs: Floats
    spacing: Floats
    diameter: Floats

    @classmethod
    def of(cls, arrangements: Sequence[Arrangement]) -> "Stirrups":
        rows = [
            (each.area, each.legs, each.spacing, each.bar.diameter if each.bar.spelling else np.nan)
            for each in arrangements
        ]
        return cls(*np.array(rows, dtype=float).reshape(-1, 4).T)

    def at(self, places: Rows) -> "Stirrups":
        return Stirrups(*(column[places] for column in self))


class Tried(NamedTuple):
    """The rows of one code, which are at ``places`` among those that were tried."""

    places: Rows
    verdicts: LeastFavourable
    given: dict[str, Column]


def _is_about_stirrups(doubt: Doubt) -> bool:
    names = {name.partition(".")[0] for reading in doubt.readings for name in reading.values or ()}
    return not names.isdisjoint((*_OF_BARS, "s", "At", "Aw2"))


class Trials:
    def __init__(self, run: Run, strict: bool) -> None:
        self._run, self._strict = run, strict
        self._doubts = [
            [
                doubt
                for doubt in (*run.schedule.table.doubts, *code_doubts(run.schedule, part.code))
                if doubt.weight in (Weight.OPEN, Weight.SAFEGUARD)
            ]
            for part in run.parts
        ]

    def as_read(self, rows: Rows, stirrups: Stirrups) -> Iterator[Tried]:
        """The verdicts under the likelier reading of each doubt. A row may be tried more than once."""
        schedule = self._run.schedule
        for index, places in groups(self._run.part_of[rows]).items():
            given = self._given(rows[places], stirrups.at(places))
            completed = complete(given, schedule.fields)
            verdicts = LeastFavourable(self._run.parts[index].code, completed.values, len(places), self._strict)
            verdicts.status[completed.faulty | schedule.unreadable[rows[places]]] = NOT_CHECKED
            yield Tried(places, verdicts, given)

    def passing(self, rows: Rows, stirrups: Stirrups, is_read_again: Mask) -> tuple[Mask, Floats]:
        """Which rows would be OK, and their ratios.

        A doubt about the old stirrups says nothing of the new ones. It is left out where the edited schedule
        ``is_read_again``, since that finds the new doubts. Elsewhere it stops the row.
        """
        passes, ratio = np.zeros(len(rows), dtype=bool), np.full(len(rows), np.nan)
        for tried in self.as_read(rows, stirrups):
            places, verdicts = tried.places, tried.verdicts
            passes[places], ratio[places] = verdicts.status == OK, verdicts.ratio
            passes[places[self._overturned(tried, rows[places], is_read_again[places])]] = False
        return passes, ratio

    def _overturned(self, tried: Tried, rows: Rows, is_read_again: Mask) -> Rows:
        index, n, doubts = self._run.part_of[rows[0]], len(rows), []
        for doubt in self._doubts[index]:
            moved = doubt.moved(np.arange(n), rows, self._run.n)
            if _is_about_stirrups(doubt):
                moved = moved.only(np.flatnonzero(~is_read_again[moved.rows]))
                moved = replace(moved, readings=(moved.readings[0], unworkable("")))
            doubts.append(moved)
        schedule = copy(self._run.schedule)
        schedule.given, schedule.unreadable = tried.given, schedule.unreadable[rows]
        code, status = self._run.parts[index].code, tried.verdicts.status.astype(np.intp)
        weighing = Weighing(schedule, code, self._strict, status, tried.verdicts.ratio, status == OK)
        return np.concatenate([np.arange(0), *(each.doubt.rows[each.overturned] for each in weighing.weigh(doubts))])

    def _given(self, rows: Rows, stirrups: Stirrups) -> dict[str, Column]:
        """The rows' values as they would be read with these stirrups."""
        fields, keeps_bars = self._run.schedule.fields, np.isnan(stirrups.diameter)
        given = {name: pick(column, rows) for name, column in self._run.schedule.given.items()}
        new: dict[str, Column] = dict.fromkeys((name for name in given if name.partition(".")[0] in _OF_BARS), NAN)
        new |= {"Aw": stirrups.area, "legs": stirrups.legs, "link_diameter": stirrups.diameter}
        if "At" in given:
            new["At"] = np.where(given["At"] > 0, stirrups.area / stirrups.legs, np.nan)
        for name, column in new.items():
            if name not in fields or fields[name].role != "user":
                given[name] = np.where(keeps_bars, given.get(name, NAN), column)
        given.pop("s.none", None)
        return given | {"s": stirrups.spacing}
