"""What is known of one column from its header."""

from dataclasses import dataclass
from enum import Enum, auto

from sendan.units.registry import Unit

TEXT_FIELDS = ("id", "case", "code", "shape", "story", "station", "step", "unique_name", "failure")
# Columns that are not fields themselves, and the field that each one's values are read like.
STAND_INS = {"D": "diameter", "bxh": "bw"}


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


class Origin(Enum):
    """Where a column's unit came from."""

    HEADER = "header"
    MAPPED = "mapping"
    OPTION = "option"
    NOTE = "note"
    DEFAULT = "default"


class Given(Enum):
    """What the user has said of a column, with ``--map`` or in a job file."""

    FIELD = auto()
    UNIT = auto()
    SIGN = auto()


@dataclass(frozen=True)
class Heading:
    """``text`` is the header for reading, and ``name`` is how an option or a job file names the column."""

    text: str
    field: str = ""
    unit: Unit | None = None
    name: str = ""
    #: The pieces of the header that were not understood.
    remarks: tuple[str, ...] = ()
    #: What the header says of axial force. It is ``one_way`` where it names only tension, or only compression.
    sign: Sign | None = None
    one_way: bool = False
    #: What the column gives of some bars, such as their ``size``. It is ``bare`` where it does not say which bars.
    part: str = ""
    bare: bool = False
    given: frozenset[Given] = frozenset()
    from_job: bool = False
    #: Whether the field is the user's word alone, and not also the header's.
    renamed: bool = False
    of_export: bool = False
    #: For a column with no field: what it looks like, the fields that part of its header names, and whether its
    #: words are still read for what they say of a row.
    likeness: Likeness = Likeness.NOTHING
    near: tuple[str, ...] = ()
    heeded: bool = True
    #: The lower wins, between two columns for one field.
    rank: int = 0

    @property
    def mapped(self) -> bool:
        return Given.FIELD in self.given

    @property
    def is_numeric(self) -> bool:
        return bool(self.field) and self.field not in TEXT_FIELDS

    @property
    def holds_sizes(self) -> bool:
        """Whether a bare number in the column is a bar's size, and not an area."""
        return self.field in ("As", "Aw") and self.part == "size"

    @property
    def label(self) -> str:
        return self.name or self.text
