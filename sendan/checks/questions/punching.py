"""What is asked and said where a slab's punching is checked, or where it seems to be wanted and is not."""

from collections.abc import Iterator

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.checks.questions.safety_factors import reads
from sendan.language import say
from sendan.remarks import Level, Remarks
from sendan.rules.code import Code
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.pack_files import bundled_names, find, lineage
from sendan.schedules.doubt import Doubt
from sendan.schedules.doubts.slab_doubts import slab_doubts, with_links
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN, Table

# EN 1992-1-1:2004: the share k of a moment that passes by shear, at each c1/c2.
_SIDES, _SHARES = (0.5, 1, 2, 3), (0.45, 0.6, 0.7, 0.8)


def punching_doubts(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    if code.is_punching:
        table, beta = schedule.table, code.own("beta")
        allowed_for = np.broadcast_to((table.value(beta) > 0) & reads(code, beta), table.n)
        needed = _needed_beta(table, code) if allowed_for.any() else np.nan
        support = code.fields[code.own("support")]
        yield from slab_doubts(table, support, allowed_for, np.where(allowed_for, needed, np.nan))


def _needed_beta(table: Table, code: Code) -> Floats:
    """Eurocode's (6.39) and (6.41), for inner rectangular columns. Md's eccentricity lies along c1, Md2's along c2."""
    worked = Evaluation(code, table.values, table.n)
    d, u1, support = (worked.step(code.own(name)) for name in ("d", "u1", "support"))
    c1, c2 = (table.value(code.own(name)) for name in ("c1", "c2"))

    def beta(moment: str, along: Floats, across: Floats) -> Floats:
        W1 = along**2 / 2 + along * across + 4 * across * d + 16 * d**2 + 2 * np.pi * d * along
        eccentricity = np.abs(table.value(moment) / table.value("Vd"))
        return np.asarray(1 + np.interp(along / across, _SIDES, _SHARES) * eccentricity * u1 / W1)

    with np.errstate(all="ignore"):
        needed = np.fmax(beta("Md", c1, c2), beta("Md2", c2, c1))
    is_inner = support == code.fields[code.own("support")].words.index("inner")
    return np.where(is_inner & (c2 > 0) & np.isfinite(needed), needed, np.nan)


def remark_on_punching(remarks: Remarks, schedule: Schedule, code: Code, rows: Rows) -> None:
    table = schedule.table
    if code.is_punching:
        listed = with_links(table, code.fields[code.own("support")])
        remarks.add(Level.WARNING, rows[listed[rows]], say("punching.links_uncounted"))
        return
    blocks = [index for index, block in enumerate(table.blocks) if block.is_of_punching]
    if not blocks or any(check.citation.users for check in code.checks):
        return
    # A column's size beside a beam's says little. It tells where the row has a slab's column, or no width of its own.
    has_column = table.value("c1") > 0 if "c1" in table.values else ~(table.value("bw") > 0)
    rows = rows[(np.isin(table.block_of[OWN], blocks) & has_column)[rows]]
    if len(rows):
        others = " / ".join(
            f"--code {name}"
            for name in bundled_names()
            if any(pack.spec.member == "punching" for pack in lineage(find(name)))
        )
        said, stopped = say("punching.one_way_only", code=code.name, others=others), remarks.has[Level.FAULT][rows]
        remarks.add(Level.FAULT, rows[stopped], said)
        remarks.add(Level.WARNING, rows[~stopped], said)
