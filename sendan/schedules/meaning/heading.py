"""What is known of one column from its header."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from sendan.schedules.meaning.helper_columns import MAIN_BARS, TEXT_FIELDS
from sendan.schedules.meaning.possible_fields import Senses
from sendan.schedules.meaning.qualifiers import NO_QUALIFIERS, Qualifiers
from sendan.schedules.meaning.word_lists import pattern
from sendan.units.registry import Unit
from sendan.units.spelling import narrow


class Sign(Enum):
    """What a positive axial force is. The values are the words of ``--map``."""

    COMPRESSION = "compression+"
    TENSION = "tension+"
    ALL_TENSION = "tension"
    UNCLEAR = "sign?"


class Likeness(Enum):
    """What a header that names no field looks like."""

    NOTHING = auto()
    HARMLESS = auto()
    #: Its field was given to another column.
    REPLACED = auto()
    AXIAL = auto()
    SHEAR = auto()
    FORCE = auto()
    STIRRUPS = auto()
    FACTOR = auto()
    DENSITY = auto()
    GARBLED = auto()
    #: Under a punching code, what lies round a column: an edge, an opening, a drop panel.
    SURROUNDINGS = auto()


LIKE_FORCES = (Likeness.AXIAL, Likeness.SHEAR, Likeness.FORCE)


_FACES_OF_MOMENTS = {"top": "hogging_moment", "bottom": "sagging_moment"}


class Origin(Enum):
    """Where a column's unit came from."""

    HEADER = "header"
    MAPPED = "mapping"
    OPTION = "option"
    NOTE = "note"
    DEFAULT = "default"


class Given(Enum):
    """What the user has stated about a column, with ``--map`` or in a job file."""

    FIELD = auto()
    UNIT = auto()
    SIGN = auto()


@dataclass(frozen=True)
class ParsedHeader:
    """A column's header, split once. It says nothing of the column's cells or of its neighbours.

    ``own`` is the text of the column's own cells, and ``whole`` is that with the heading of its group.
    """

    own: str = ""
    whole: str = ""
    senses: Senses = ()
    #: What the known words of the cells that name a field mean, and the words there that are unknown.
    terms: frozenset[str] = frozenset()
    unknown: str = ""
    #: Whether it names a field only once a place, a face or the like is taken from it, as "Q left" does.
    qualified: bool = False
    unit: Unit | None = None
    unit_of_group: Unit | None = None
    #: What it says besides: in brackets, or in a cell below the one that names a field.
    asides: tuple[str, ...] = ()
    likeness: Likeness = Likeness.NOTHING
    near: tuple[str, ...] = ()


_NO_HEADER = ParsedHeader()


@dataclass(frozen=True)
class Heading:
    """How a column is read. ``text`` is its header, and ``name`` is how an option or a job file names it."""

    text: str
    field: str = ""
    unit: Unit | None = None
    name: str = ""
    #: The pieces of the header that were not understood.
    remarks: tuple[str, ...] = ()
    #: What the header says of axial force. It is ``one_way`` where it names only tension, or only compression.
    sign: Sign | None = None
    one_way: bool = False
    #: Whether a bare number is a bar's size, and not an area.
    by_size: bool = False
    given: frozenset[Given] = frozenset()
    from_job: bool = False
    #: Whether the user gave a field that differs from the one that the header names.
    renamed: bool = False
    of_export: bool = False
    #: Whether the field is a guess from the cells, or from a header that was understood only in part.
    inferred: bool = False
    #: Whether the field is Sendan's own proposal, which the user has accepted.
    proposed: bool = False
    #: For a column with no field: what it looks like, the fields that part of its header names, and whether its
    #: words are still read for what they say of a row.
    likeness: Likeness = Likeness.NOTHING
    near: tuple[str, ...] = ()
    heeded: bool = True
    #: If two columns give one field, the one with the lower rank wins.
    rank: int = 0
    #: What the header says of where or when its values hold, and other words that distinguish the column.
    qualifiers: Qualifiers = NO_QUALIFIERS
    tags: tuple[str, ...] = ()
    header: ParsedHeader = _NO_HEADER
    #: Its lowest words, in the form in which they are compared.
    word: str = ""

    @property
    def mapped(self) -> bool:
        return Given.FIELD in self.given

    @property
    def is_numeric(self) -> bool:
        return bool(self.field) and self.field not in TEXT_FIELDS

    @property
    def holds_sizes(self) -> bool:
        return (self.field in MAIN_BARS or self.field in ("Aw", "Aw2")) and self.by_size

    @property
    def is_one_load(self) -> bool:
        """Whether a force is headed as that of one load, such as the dead load, which is to be added to others."""
        return any(map(pattern("one_load").search, self.tags)) or bool(pattern("component").search(narrow(self.text)))

    @property
    def face_of_moment(self) -> str:
        """The face that a moment puts in tension, if its header says that it is a hogging or a sagging one."""
        text = narrow(self.text)
        faces = [face for face, name in _FACES_OF_MOMENTS.items() if pattern(name).search(text)]
        return faces[0] if len(faces) == 1 and not pattern("of_a_sign").search(text) else ""

    @property
    def label(self) -> str:
        return self.name or self.text


def may_add_up(headings: Sequence[Heading]) -> bool:
    """Whether some forces may be parts of one. A short-term force already includes the long-term one."""
    has_whole = any(pattern("whole_load").search(heading.label) for heading in headings)
    return not has_whole and any(heading.is_one_load for heading in headings)
