"""What is asked and said where a slab's punching is checked, or where it seems to be wanted and is not."""

from collections.abc import Iterator

import numpy as np

from sendan.arrays import Rows
from sendan.checks.asking.factors import reads
from sendan.language import say
from sendan.remarks import Level, Remarks
from sendan.rules.code import Code
from sendan.rules.composing.library import bundled_names, find
from sendan.schedules.doubt import Doubt
from sendan.schedules.doubts.slab_doubts import slab_doubts, with_links
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN

# The shared part of every punching code.
_PART = "_punching"


def is_punching(code: Code) -> bool:
    return any(pack.name == _PART and pack.path is None for pack in code.packs)


def punching_doubts(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    if is_punching(code):
        table, beta = schedule.table, code.own("beta")
        allowed_for = np.broadcast_to((table.value(beta) > 0) & reads(code, beta), table.n)
        yield from slab_doubts(table, code.fields[code.own("support")], allowed_for)


def remark_on_punching(remarks: Remarks, schedule: Schedule, code: Code, rows: Rows) -> None:
    table = schedule.table
    if is_punching(code):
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
        others = " / ".join(f"--code {name}" for name in bundled_names() if _PART in find(name).spec.parts)
        said, stopped = say("punching.one_way_only", code=code.name, others=others), remarks.has[Level.FAULT][rows]
        remarks.add(Level.FAULT, rows[stopped], said)
        remarks.add(Level.WARNING, rows[~stopped], said)
