"""Finding a block's doubts, and applying the answers that the user has given."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from sendan.errors import SendanError
from sendan.language import brief, say
from sendan.remarks import Level
from sendan.schedules.doubt import Answer, Doubt, Reading, choice
from sendan.schedules.doubts.cell_doubts import cell_doubts
from sendan.schedules.doubts.face_and_direction_doubts import face_and_direction_doubts
from sendan.schedules.doubts.header_doubts import header_doubts
from sendan.schedules.doubts.line_doubts import line_doubts
from sendan.schedules.doubts.moment_doubts import moment_doubts
from sendan.schedules.doubts.remark_doubts import remark_doubts
from sendan.schedules.doubts.unit_doubts import unit_doubts
from sendan.schedules.doubts.unknown_columns import unknown_column_doubts
from sendan.schedules.table import Table
from sendan.schedules.values.block_values import BlockValues

_FINDERS = (
    unit_doubts,
    header_doubts,
    face_and_direction_doubts,
    cell_doubts,
    unknown_column_doubts,
    moment_doubts,
    remark_doubts,
    line_doubts,
)


def block_doubts(block: BlockValues) -> list[Doubt]:
    return [doubt for find in _FINDERS for doubt in find(block)]


class Answers:
    """The user's ``--answer`` options. ``used`` holds the keys of those that met their question."""

    def __init__(self, given: Mapping[str, str] | None) -> None:
        self.given, self.used = dict(given or {}), set[str]()

    def chosen(self, doubt: Doubt) -> Reading | None:
        if doubt.key not in self.given:
            return None
        self.used.add(doubt.key)
        word = self.given[doubt.key]
        for reading in doubt.readings:
            if Answer("answer", doubt.key, word) in reading.answers:
                return reading
        words = [answer.value for each in doubt.readings for answer in each.answers if answer.option == "answer"]
        if len(doubt.readings) == 1:
            return None
        choices = ", ".join(words) or ", ".join(str(answer) for each in doubt.readings for answer in each.answers)
        raise SendanError(
            say("commands.bad_choice", option=f"--answer {doubt.key}", value=brief(word), choices=choices)
        )

    def settle(self, table: Table, doubts: Iterable[Doubt]) -> tuple[list[Doubt], bool]:
        """Put each answered doubt's reading into a table. Gives the doubts that stay open, and whether it changed."""
        still_open, changed = [], False
        for doubt in doubts:
            answered = self.chosen(doubt)
            reading = answered or (doubt.readings[0] if len(doubt.readings) == 1 else None)
            if reading is None:
                still_open.append(doubt)
                continue
            for name, values in (reading.values or {}).items():
                column = table.values[name] = np.array(np.broadcast_to(table.value(name), table.n))
                column[doubt.rows], changed = values, True
            table.remarks.add(
                Level.NOTE, doubt.rows, stated(doubt, reading, "doubts.answered" if answered else "doubts.taken")
            )
        return still_open, changed


def stated(doubt: Doubt, reading: Reading, wording: str) -> str:
    """A sentence for the sheet, which says how something was read."""
    subject = doubt.block.headings[doubt.columns[0]].text if doubt.columns else doubt.block.grid.title
    return say(wording, subject=brief(subject), meaning=reading.meaning)


def answer_to(answers: Answers, table: Table, key: str, words: Sequence[str]) -> str:
    """The user's ``--answer`` for a key, or "". An answer that is not among ``words`` is refused.

    This is for choices that are not doubts, because their readings cannot be compared row by row.
    """
    readings = tuple(choice(key, word, word) for word in words)
    chosen = answers.chosen(Doubt(key, "", np.arange(0), readings, table.blocks[0]))
    return chosen.meaning if chosen else ""
