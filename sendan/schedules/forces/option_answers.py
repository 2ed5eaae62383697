"""Choices that are made with ``--answer``, but are no doubts: their readings cannot be weighed row for row."""

from collections.abc import Sequence

import numpy as np

from sendan.schedules.doubt import Doubt, choice
from sendan.schedules.doubts.answers import Answers
from sendan.schedules.table import Table


def answer_to(answers: Answers, table: Table, key: str, words: Sequence[str]) -> str:
    """The word that the user has given for a key, or nothing. One that is not among ``words`` is refused."""
    readings = tuple(choice(key, word, word) for word in words)
    chosen = answers.chosen(Doubt(key, "", np.arange(0), readings, table.blocks[0]))
    return chosen.meaning if chosen else ""
