"""Which rows of a section have the other sign from its largest shear. The packs say what that costs."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from sendan.arrays import Column, Floats, Mask, Rows
from sendan.language import say
from sendan.schedules.doubt import Doubt, Reading, Weight, choice
from sendan.schedules.doubts.section_doubts import by_block
from sendan.schedules.table import FORCES, OWN, Table

_YES = 1.0
_AS_SIZES = {"shear_reversed": "shear_sizes", "slope_reversed": "slope_sizes"}


def mark_reversals(table: Table) -> Iterator[Doubt]:
    """Rows are one section where they share a station or a line. With neither, they may be a member's two ends."""
    v = table.value
    helped = {
        "shear_reversed": (np.abs(v("alpha") - 90) > 0) | (v("Ab") > 0) | (v("Ab.each") > 0) | (np.abs(v("Ped")) > 0),
        "slope_reversed": (np.abs(v("theta_c")) > 0) | (np.abs(v("theta_t")) > 0),
    }
    for name, has_help in helped.items():
        if "Vd" in table.values and np.any(has_help) and name not in table.values:
            forces = ("Vd", "Md") if name == "slope_reversed" else ("Vd",)
            signs = np.sign(math.prod(map(v, forces)))
            stations = table.text("station")
            of_member = pd.DataFrame({each: table.text(each) for each in ("id", "story", "station")})
            lines = np.where(table.block_of[FORCES] >= 0, table.row_of[FORCES], table.row_of[OWN])
            of_line = of_member.assign(line=np.where(stations == "", lines, -1))
            is_sure, is_possible = (
                _against(each, table.values["Vd"], signs) & has_help for each in (of_line, of_member)
            )
            if is_sure.any():
                table.values[name] = np.where(is_sure, _YES, np.nan)
            yield from by_block(table, is_possible & ~is_sure, "Vd", name, partial(_readings, name), Weight.SAFEGUARD)
            if not any(np.any(v(force) < 0) for force in forces):
                is_lesser = (np.abs(v("Vd")) < np.abs(v("Vd")[_largest(of_line, v("Vd"))])) & has_help & ~is_sure
                yield from by_block(table, is_lesser, "Vd", _AS_SIZES[name], partial(_as_sizes, name), Weight.SAFEGUARD)


def _largest(sections: pd.DataFrame, shears: Floats) -> Rows:
    """For each row, that of its section's largest shear."""
    numbers = sections.groupby(list(sections), sort=False).ngroup().to_numpy()
    return np.asarray(pd.Series(np.nan_to_num(np.abs(shears))).groupby(numbers).idxmax().to_numpy()[numbers])


def _against(sections: pd.DataFrame, shears: Floats, signs: Column) -> Mask:
    return np.asarray(signs * signs[_largest(sections, shears)] < 0)


def _as_sizes(name: str, key: str, rows: Rows) -> tuple[Reading, ...]:
    opposed = choice(key, "opposed", say("doubts.sizes_opposed"), {name: np.full(len(rows), _YES)})
    return choice(key, "signed", say("doubts.sizes_signed")), opposed


def _readings(name: str, key: str, rows: Rows) -> tuple[Reading, ...]:
    same = choice(key, "same", say("doubts.reversed_same"), {name: np.full(len(rows), _YES)})
    return choice(key, "apart", say("doubts.reversed_apart")), same
