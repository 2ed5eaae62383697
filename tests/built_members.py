"""Members as they are built, checked from plain numbers, with no header or notation in the way."""

import numpy as np
import pandas as pd

from sendan.checks.result_table import results_table
from sendan.checks.run import Run
from sendan.checks.schedule_and_codes import load_by_row
from sendan.fields import member_fields
from sendan.rules.loading.released_names import released
from sendan.schedules.options import Options

D10, D13, D22, D25 = 71.33, 126.7, 387.1, 506.7
# G1 of cases/built/top_and_bottom_ja.csv, and C2 of column_two_ways.csv.
GIRDER = {"bw": 400, "h": 700, "dc": 60, "As_top": 3 * D22, "As_bottom": 6 * D25, "Aw": 2 * D10, "s": 200}
GIRDER |= {"fck": 24, "fy": 345, "fwy": 295, "Vd": 220, "Md": -250}
COLUMN = {"bw": 600, "h": 600, "dc": 60, "As_total": 12 * D25, "bar_count": 12, "Aw": 2 * D13, "s": 200}
COLUMN |= {"fck": 24, "fy": 345, "fwy": 295, "Nd": 900, "Vd": 320}


def _inside(name, value):
    """A value in its field's default unit, as the table holds it."""
    field = member_fields().get(name.removesuffix("_pair"))
    if value is None:
        return np.nan
    return field.words.index(value) if isinstance(value, str) else value * (field.unit.factor if field else 1)


def loaded(*members, code="jsce-2007"):
    """The released columns go through the reader, and the rest straight into its table."""
    plain = {*released().fields, "id", "shape", "code"} - {"bar_count"}
    frame = pd.DataFrame([{"id": f"M{i}"} | {k: v for k, v in m.items() if k in plain} for i, m in enumerate(members)])
    schedule, codes = load_by_row(frame, None, code, Options())
    schedule.table.doubts.clear()
    for name in {name for member in members for name in member} - plain:
        column = np.array([_inside(name, member.get(name)) for member in members], dtype=float)
        schedule.table.values[name] = schedule.given[name] = column
    return schedule, codes


def run_of(*members, code="jsce-2007", strict=False):
    return Run(*loaded(*members, code=code), strict)


def built(member, code="jsce-2007", strict=False, **changes):
    """The row of results for one member."""
    return results_table(run_of(member | changes, code=code, strict=strict)).iloc[0]


def by_bisection(bw, layers, fck=24, fy=345, bf=0, hf=0):
    """Mu in kN·m under the JSCE block with γc = 1.3, about the neutral axis. ``layers`` are depths and areas."""
    stress, low, high = 0.85 * fck / 1.3, 0.0, 5000.0
    for _ in range(100):
        x = (low + high) / 2
        flange = min(0.8 * x, hf)
        forces = [(0.4 * x, stress * bw * 0.8 * x), (flange / 2, stress * (bf - bw) * flange)]
        forces += [(y, area * max(-fy, min(fy, 700 * (x - y) / x))) for y, area in layers]
        low, high = (low, x) if sum(force for _, force in forces) > 0 else (x, high)
    return sum(force * (x - y) for y, force in forces) / 1e6
