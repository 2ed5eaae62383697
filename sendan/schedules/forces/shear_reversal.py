"""Which rows of a section have the other sign from its largest shear. The packs say what that costs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from sendan.arrays import Column, Floats, Rows
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.table import FORCES, OWN, Table

_YES = 1.0


def mark_reversals(table: Table) -> Iterator[Doubt]:
    """Rows are one section where they share a station or a line. With neither, they may be a member's two ends."""
    v = table.value
    has_inclined_steel = (np.abs(v("alpha") - 90) > 0) | (v("Ab") > 0) | (v("Ab.each") > 0) | (np.abs(v("Ped")) > 0)
    has_haunch = (np.abs(v("theta_c")) > 0) | (np.abs(v("theta_t")) > 0)
    if "Vd" in table.values:
        yield from _mark(table, "shear_reversed", "shear_sizes", ("Vd",), has_inclined_steel)
        yield from _mark(table, "slope_reversed", "slope_sizes", ("Vd", "Md"), has_haunch)


def _mark(
    table: Table, name: str, topic_of_magnitudes: str, forces: tuple[str, ...], has_help: Column
) -> Iterator[Doubt]:
    """The sign of a row is that of the product of its ``forces``. A cell that the schedule fills in stands."""
    is_open = has_help & np.isnan(table.value(name))
    if not is_open.any():
        return
    signs = np.broadcast_to(np.sign(math.prod(map(table.value, forces))), table.n)
    shears = np.where(np.abs(signs) > 0, np.abs(table.values["Vd"]), 0)
    of_member, of_line = (_largest(sections, shears) for sections in _sections(table))
    is_sure, is_possible = ((signs * signs[largest] < 0) & is_open for largest in (of_line, of_member))
    if is_sure.any():
        table.values[name] = np.where(is_sure, _YES, table.value(name))
    yield from by_block(table, is_possible & ~is_sure, "Vd", name, partial(_place_readings, name), Weight.SAFEGUARD)
    if not all((table.value(force) < 0).any() for force in forces):
        is_lesser = (shears > 0) & (shears < shears[of_member]) & is_open & ~is_possible
        readings = partial(_magnitude_readings, name)
        yield from by_block(table, is_lesser, "Vd", topic_of_magnitudes, readings, Weight.SAFEGUARD)


def _sections(table: Table) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What tells sections apart: the member and its station; and those, with the line where there is no station."""
    stations = pd.Series(table.text("station"))
    numbers = pd.to_numeric(stations, errors="coerce")
    of_member = pd.DataFrame({each: table.text(each) for each in ("id", "story")})
    of_member["station"] = stations.where(numbers.isna(), numbers.astype(str))  # 1 and 1.0 are one place
    lines = np.where(table.block_of[FORCES] >= 0, table.row_of[FORCES], table.row_of[OWN])
    return of_member, of_member.assign(line=np.where(stations == "", lines, -1))


def _largest(sections: pd.DataFrame, shears: Floats) -> Rows:
    """For each row, that of its section's largest shear."""
    numbers = sections.groupby(list(sections), sort=False).ngroup().to_numpy()
    return np.asarray(pd.Series(shears).groupby(numbers).idxmax().to_numpy()[numbers])


def _place_readings(name: str, key: str, rows: Rows) -> tuple[Reading, ...]:
    same = choice(key, "same", say("doubts.reversed_same"), {name: np.full(len(rows), _YES)})
    return choice(key, "apart", say("doubts.reversed_apart")), same


def _magnitude_readings(name: str, key: str, rows: Rows) -> tuple[Reading, ...]:
    opposed = choice(key, "opposed", say("doubts.sizes_opposed"), {name: np.full(len(rows), _YES)})
    return choice(key, "signed", say("doubts.sizes_signed")), opposed
