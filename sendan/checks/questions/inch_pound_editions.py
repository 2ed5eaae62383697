"""What is said where a schedule is in inch-pound units, and its code has an edition for them."""

import numpy as np

from sendan.arrays import Rows
from sendan.language import say
from sendan.remarks import Level, Remarks
from sendan.rules.code import Code
from sendan.rules.loading.pack_files import bundled_names
from sendan.schedules.layout.blocks import Block
from sendan.schedules.table import OWN, Table
from sendan.units.registry import LENGTH, STRESS, is_inch_pound


def remark_on_edition(remarks: Remarks, table: Table, code: Code, rows: Rows) -> None:
    editions = (f"{pack.name}-inch" for pack in code.packs if pack.path is None)
    if other := next((name for name in editions if name in bundled_names()), None):
        blocks = [index for index, block in enumerate(table.blocks) if _is_in_inch_pounds(block)]
        said = say("checks.inch_pound_edition", other=other)
        remarks.add(Level.WARNING, rows[np.isin(table.block_of[OWN, rows], blocks)], said)


def _is_in_inch_pounds(block: Block) -> bool:
    """By most of its sizes and strengths, since a metric design may have one column in inches or psi."""
    found = [is_inch_pound(unit) for unit, _ in block.units.values() if unit.dimension in (LENGTH, STRESS)]
    return 2 * sum(found) > len(found)
