"""A doubt is a place where a schedule can be read in more than one way.

It holds the question, each possible reading with its values, and the option that would settle it. The modules in
``doubts`` find doubts. ``checks.questions`` checks the rows under each reading, and asks if a verdict depends on it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from sendan.arrays import Floats, Rows
from sendan.schedules.layout.blocks import Block
from sendan.schedules.meaning.column_meanings import Target
from sendan.schedules.meaning.heading import Given, Heading


class Weight(Enum):
    """How likely the other readings are, which decides when the user is asked."""

    #: Either reading is likely. It is asked wherever the verdict turns on it.
    OPEN = auto()
    #: The first reading is much the likelier. It is asked only where another reading would fail an OK row.
    SAFEGUARD = auto()
    #: Nothing points to the other reading. It warns, and never stops a row.
    HINT = auto()
    #: The other reading supplies a missing input. It is asked wherever a row has no verdict.
    GAP = auto()
    #: The missing input may be the stirrups. No row is NG on its concrete alone until it is answered.
    UNREAD_STEEL = auto()


class Screen(Enum):
    """Whether a reading that gives an impossible member is dropped.

    ``BY_ROW`` drops it on each such row. ``BY_COLUMN`` drops it on every row if most rows are impossible under it.
    """

    NEVER = auto()
    BY_ROW = auto()
    BY_COLUMN = auto()


class Answer(NamedTuple):
    """An option that settles a doubt: ``--map``, ``--set`` or ``--answer``."""

    option: str
    name: str
    value: str

    def __str__(self) -> str:
        return '--{} "{}"'.format(self.option, f"{self.name}={self.value}".replace('"', '\\"'))


def mapping(heading: Heading, target: Target) -> Answer:
    return Answer("map", heading.label, str(target))


@dataclass(frozen=True)
class Reading:
    """One way to read the cells. With no ``answers`` it can be had only by changing the schedule.

    ``values`` holds the fields that it changes, row for row with its doubt, or None where it cannot be calculated.
    A reading that ``rescales`` them, as a unit or a sign does, can go on top of another that changes the same field.
    ``flag`` is a shorter option that does the same, where the doubt covers every table.
    """

    meaning: str
    answers: tuple[Answer, ...] = ()
    values: Mapping[str, Floats] | None = field(default_factory=dict)
    rescales: bool = False
    flag: str = ""
    #: What a change of unit multiplies each field by.
    scales: Mapping[str, float] = field(default_factory=dict)
    #: If there are any, the reading is plausible only for a member that has one of these fields.
    only_with: tuple[str, ...] = ()

    def of_rows(self, places: Rows) -> "Reading":
        return replace(self, values=self.values and {name: column[places] for name, column in self.values.items()})


@dataclass(frozen=True, eq=False)
class Doubt:
    """``readings`` begins with the likelier. Doubts with one ``key`` are one question.

    ``columns`` are the block's columns that it concerns, and ``aspect`` is the part that a job file must not fix.
    ``place`` names the cell where that is not on the row itself.
    """

    key: str
    question: str
    rows: Rows
    readings: tuple[Reading, ...]
    block: Block
    columns: tuple[int, ...] = ()
    weight: Weight = Weight.OPEN
    screen: Screen = Screen.NEVER
    aspect: Given | None = None
    place: str = ""

    def only(self, places: Rows) -> "Doubt":
        """The same doubt on some of its rows, given by their places among them."""
        return replace(self, rows=self.rows[places], readings=tuple(each.of_rows(places) for each in self.readings))

    def moved(self, rows: Rows, theirs: Rows, n: int) -> "Doubt":
        """The same doubt in a table whose ``rows`` are copies of the rows ``theirs`` of this one's ``n``."""
        place_of = np.full(n, -1)
        place_of[self.rows] = np.arange(len(self.rows))
        places = place_of[theirs]
        return replace(self.only(places[places >= 0]), rows=rows[places >= 0])


def choice(key: str, word: str, meaning: str, values: Mapping[str, Floats] | None = None) -> Reading:
    """A reading that is chosen with ``--answer``."""
    return Reading(meaning, (Answer("answer", key, word),), values or {})


def unworkable(meaning: str) -> Reading:
    """A reading that Sendan cannot calculate. The row is not checked until the user rules it out."""
    return Reading(meaning, values=None)
