"""How the user asks for a schedule to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, say


@dataclass(frozen=True)
class DeclaredTable:
    """One table of a job file. ``columns`` gives each column's name and its meaning, written as for ``--map``."""

    of_forces: bool
    sheet: str
    columns: Mapping[str, str]
    decimal: str | None = None


@dataclass(frozen=True)
class Declared:
    """All the tables that a job file allows. ``digest`` is a fingerprint of the file."""

    path: Path
    digest: str
    tables: Sequence[DeclaredTable]
    #: The fields that the tables may name: a pack can add some.
    fields: Mapping[str, Field]


@dataclass(frozen=True)
class Options:
    """Each is the command-line option of the same name, except ``declared``, which comes from a job file."""

    sheet: str | Sequence[str] | None = None
    set: Mapping[str, object] | None = None
    map: Mapping[str, str] | None = None
    answer: Mapping[str, str] | None = None
    units: str | None = None
    tension_positive: bool = False
    compression_positive: bool = False
    decimal: str | None = None
    declared: Declared | None = None

    def __post_init__(self) -> None:
        if self.tension_positive and self.compression_positive:
            raise SendanError(say("reading.both_signs"))
        if self.decimal not in (None, "point", "comma"):
            choice = {"option": "--decimal", "value": brief(self.decimal), "choices": "point, comma"}
            raise SendanError(say("commands.bad_choice", **choice))

    @property
    def sheets(self) -> Sequence[str]:
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet or ()
