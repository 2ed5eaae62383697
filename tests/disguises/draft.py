"""A schedule while it is being disguised, and the register of disguises."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, auto
from random import Random
from typing import Any, TypeVar

from disguises.grid import Cell, Column, Row, Sheet, Value, row_of, tidy
from disguises.members import Kind, Load, Member

T = TypeVar("T")


class Medium(Enum):
    CSV = "csv"
    XLSX = "xlsx"
    FRAME = "DataFrame"


class Stage(IntEnum):
    """Disguises are applied in this order."""

    MEMBERS = auto()  # may change the true members; no cell exists yet
    FORMS = auto()  # gives the true members more faces, layers or directions
    LOADS = auto()  # moves the loads along the line or into an export; the last to change the true members
    COLUMNS = auto()  # adds columns, or writes them another way
    UNITS = auto()  # scales numbers and turns signs
    HEADERS = auto()
    CELLS = auto()  # numbers become text, and get marks
    TABLE = auto()  # the last to see columns
    SHEETS = auto()  # works on rows of cells
    FILE = auto()


class Unfit(Exception):
    """The disguise does not suit this schedule, which is then made without it."""


def need(condition: object) -> None:
    if not condition:
        raise Unfit


@dataclass(frozen=True)
class Unexplained:
    """A numeric column with no unit and a name that resembles nothing, and a member's ratio if it is ignored."""

    name: str
    ratio_without: Callable[[Member], float]


@dataclass(frozen=True)
class Export:
    """An analysis program's forces: a workbook's sheets, or else the bytes of a file."""

    file_name: str
    sheets: list[Sheet] = field(default_factory=list)
    content: bytes = b""
    beside_the_sections: bool = False  # its sheets are in the schedule's own workbook


@dataclass
class Draft:
    code: str
    kind: Kind
    japanese: bool
    medium: Medium
    members: list[Member]
    header_form: str
    shows_units: bool
    alike: list[Member] = field(default_factory=list)  # they share another's section, and have no line of their own
    columns: list[Column] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    unexplained: Unexplained | None = None
    unread: list[str] = field(default_factory=list)  # words that the unread list must show
    taken: set[str] = field(default_factory=set)
    filled: bool = False
    # The layout.
    titles: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    units_row: str = ""  # the form of a unit, where units have a row of their own
    forces_apart: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    other_sheets: list[Sheet] = field(default_factory=list)
    export: Export | None = None
    # The file.
    encoding: str = "utf-8"
    delimiter: str = ","
    by_hand: bool = False  # typed in an editor: nothing is quoted, and no line is padded
    frame_steps: list[Callable[[Any], Any]] = field(default_factory=list)

    def take(self, *topics: str) -> None:
        """Reserve some topics, so that no other disguise contradicts this one or hides its evidence.

        A column's key stands for its header and its meaning. ``disguises.kinds`` lists the other topics.
        """
        self.leaves(*topics)
        self.taken.update(topics)

    def leaves(self, *topics: str) -> None:
        """Require that no earlier disguise has reserved these topics."""
        need(self.taken.isdisjoint(topics))

    def say(self, japanese: T, english: T) -> T:
        return japanese if self.japanese else english

    def pick(self, rng: Random, japanese: list[T], english: list[T]) -> T:
        return rng.choice(self.say(japanese, english))

    def note(self, text: str) -> None:
        """A line of prose. It goes above, below or beside the table, or on a cover sheet."""
        need(self.medium is not Medium.FRAME)
        self.notes.append(text)

    def title(self, *values: Value) -> None:
        need(self.medium is not Medium.FRAME)
        self.titles.append(row_of(*values))

    def set(self, name: str, value: object) -> None:
        self.options.setdefault("set", {})[name] = value

    @property
    def all_members(self) -> list[Member]:
        return [*self.members, *self.alike]

    @property
    def loads(self) -> list[Load]:
        return [load for member in self.members for load in member.loads]

    @property
    def axial(self) -> bool:
        return any(load.Nd for load in self.loads)

    def has(self, key: str) -> bool:
        return any(column.key == key for column in self.columns)

    def __getitem__(self, key: str) -> Column:
        need(self.has(key))
        return next(column for column in self.columns if column.key == key)

    def in_units(self, *units: str) -> list[Column]:
        return [column for column in self.columns if column.unit in units]

    def add(self, key: str, name: str, source: Callable, unit: str = "", after: str = "", per_load=False) -> Column:
        """A new column, last unless it comes ``after`` another. ``source`` takes a member, or a load."""
        need(not self.has(key))
        column = Column(key, name, source, unit, per_load, self.shows_units)
        self.columns.insert(self.columns.index(self[after]) + 1 if after else len(self.columns), column)
        if self.filled:
            self._fill(column)
        return column

    def rewrite(self, key: str, source: Callable, unit: str = "", name: str = "") -> Column:
        """Write a column another way. That reserves it."""
        self.take(key)
        column = self[key]
        column.source, column.unit, column.name = source, unit, name or column.name
        if self.filled:
            self._fill(column)
        return column

    def rename(self, key: str, name: str) -> Column:
        self.take(key)
        self[key].name = name
        return self[key]

    def remove(self, key: str) -> None:
        self.take(key)
        self.columns.remove(self[key])

    def remove_loads(self) -> list[Column]:
        """Takes out the columns of the loads, to be written elsewhere as they stand. Gives those of the forces."""
        self.take("case", "sign")
        forces = [column for column in self.columns if column.per_load and column.key != "case"]
        self.columns = [column for column in self.columns if not column.per_load]
        return forces

    def size_shears(self) -> None:
        for member in self.all_members:
            member.size_shears(self.code)

    def move_first(self, key: str) -> None:
        self.columns.sort(key=lambda column: column.key != key)

    def fill(self) -> None:
        """The members are final: find their shears, and write the cells."""
        self.size_shears()
        for column in self.columns:
            self._fill(column)
        self.filled = True

    def _fill(self, column: Column) -> None:
        values = map(column.source, self.loads if column.per_load else self.members)
        column.cells = [replace(value) if isinstance(value, Cell) else Cell(value) for value in values]
        for cell in column.numbers:
            cell.value = tidy(cell.value)


Apply = Callable[[Draft, Random], None]


@dataclass(frozen=True)
class Disguise:
    name: str
    apply: Apply
    stage: Stage
    harmless: bool
    weight: float


DISGUISES: dict[str, Disguise] = {}


def disguise(stage: Stage, *, harmless: bool = False, weight: float = 1) -> Callable[[Apply], Apply]:
    """Register a disguise under its function's name. Give more ``weight`` to one that fits few schedules.

    It is ``harmless`` if it has no bearing on the check, or follows a convention that the manual gives.
    """

    def register(apply: Apply) -> Apply:
        assert apply.__name__ not in DISGUISES
        DISGUISES[apply.__name__] = Disguise(apply.__name__, apply, stage, harmless, weight)
        return apply

    return register
