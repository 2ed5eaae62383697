"""What is asked and said where a slab's punching is checked, or where it seems to be wanted and is not."""

from collections.abc import Iterator

import numpy as np

from sendan.arrays import Floats, Rows, spread
from sendan.checks.questions.safety_factors import reads
from sendan.language import say
from sendan.remarks import Level, Remarks
from sendan.rules.code import Code
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.compose import load_code
from sendan.rules.loading.pack_files import bundled_names, find, lineage
from sendan.schedules.doubt import Doubt
from sendan.schedules.doubts.slab_doubts import slab_doubts, with_links
from sendan.schedules.schedule import Schedule
from sendan.schedules.table import OWN, Table
from sendan.schedules.values.derived_fields import is_punching_row

_EUROCODE = "ec2-2004-punching"


def punching_doubts(schedule: Schedule, code: Code) -> Iterator[Doubt]:
    if code.is_punching:
        table, beta = schedule.table, code.own("beta")
        allowed_for = np.broadcast_to((table.value(beta) > 0) & reads(code, beta), table.n)
        needed = _needed_beta(table, code) if allowed_for.any() else np.nan
        support = code.fields[code.own("support")]
        yield from slab_doubts(table, support, allowed_for, np.where(allowed_for, needed, np.nan))


def _needed_beta(table: Table, code: Code) -> Floats:
    """The β that each row's moments need, or NaN. A code that has no formula for it is judged by Eurocode's."""
    if code.own("beta_needed") not in code.steps:
        code = load_code(_EUROCODE)
    return spread(Evaluation(code, table.values, table.n).step(code.own("beta_needed")), np.arange(table.n))


def remark_on_punching(remarks: Remarks, schedule: Schedule, code: Code, rows: Rows) -> None:
    table = schedule.table
    if code.is_punching:
        listed = with_links(table, code.fields[code.own("support")])
        remarks.add(Level.WARNING, rows[listed[rows]], say("punching.links_uncounted"))
        return
    blocks = [index for index, block in enumerate(table.blocks) if block.is_of_punching]
    if not blocks or any(check.citation.users for check in code.checks):
        return
    # Under a code that does not read a column's size, a row with no width of its own is taken for a slab.
    has_column = is_punching_row(table.values) if "c1" in table.values else ~(table.value("bw") > 0)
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
