"""Cells whose text, format or marks can be read two ways. ``values.ambiguous_cells`` finds them."""

from collections.abc import Iterator

import numpy as np

from sendan.language import say
from sendan.schedules.doubt import Doubt, Screen, Weight, choice, unworkable
from sendan.schedules.doubts.other_readings import column_doubt
from sendan.schedules.values.block_values import BlockValues
from sendan.schedules.values.column_values import topic_key


def cell_doubts(block: BlockValues) -> Iterator[Doubt]:
    for column, found in block.columns.items():
        for topic, first, other, mask, workable in found.doubts:
            key, meanings = (
                topic_key(topic, found.heading),
                [say(f"doubts.cell_{topic}_{word}") for word in (first, other)],
            )
            second = unworkable(meanings[1])
            if workable:
                reread = block.reader.read(column, found.heading, {topic: other})
                second = choice(key, other, meanings[1], block.changes({column: reread}))
            readings = [choice(key, first, meanings[0]), second]
            more = {
                "weight": Weight.OPEN if topic in ("size", "outline") else Weight.SAFEGUARD,
                "screen": Screen.NEVER if topic == "struck" else Screen.BY_ROW,
            }
            yield column_doubt(
                block, topic, [column], say(f"doubts.cell_{topic}"), readings, np.flatnonzero(mask), **more
            )
