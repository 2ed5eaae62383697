"""How the user asks for a schedule to be read."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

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


class CellEdit(NamedTuple):
    """A cell of the ``schedule`` or the ``forces`` that reads as ``value`` for as long as it holds ``was``.

    If ``beside`` is given, the edit also lapses when the cells that head its row and its column change.
    """

    file: str
    sheet: str
    cell: str
    was: str
    value: str
    beside: str = ""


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
    accept: bool = False
    like: str | os.PathLike[str] | None = None
    confirm: str | None = None
    require_confirmed: bool = False
    declared: Declared | None = None
    edits: Sequence[CellEdit] = ()
    #: Who has confirmed each unread item, by its digest.
    confirmed: Mapping[str, str] | None = None
    #: The meaning of each header in the earlier job that ``like`` names.
    earlier_meanings: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        self._check_types()
        if self.tension_positive and self.compression_positive:
            raise SendanError(say("reading.both_signs"))
        if self.decimal not in (None, "point", "comma"):
            choice = {"option": "--decimal", "value": brief(self.decimal), "choices": "point, comma"}
            raise SendanError(say("commands.bad_choice", **choice))

    def _check_types(self) -> None:
        """Refuse an argument of the wrong type, with an example. A Python caller can pass anything."""
        fits = {
            'sheet="Beams"': _is_empty(self.sheet) or _are_texts(self.sheet),
            'set={"fck": 30}': _is_mapping(self.set, object),
            'map={"Q": "Vd"}': _is_mapping(self.map, str),
            'answer={"ids:are": "labels"}': _is_mapping(self.answer, str),
            'like="sendan.toml"': isinstance(self.like, str | os.PathLike | None),
            'confirm="Sato"': isinstance(self.confirm, str | None),
            "edits=[]": isinstance(self.edits, Sequence) and all(isinstance(each, CellEdit) for each in self.edits),
            'units="kN,m"': isinstance(self.units, str | None),
        }
        for example, is_fit in fits.items():
            if not is_fit:
                name = example.partition("=")[0]
                raise SendanError(
                    say("notebook.bad_argument", name=name, value=brief(getattr(self, name)), example=example)
                )

    def only_units(self) -> "Options":
        """Only the options that say how to read a single value: its units, its sign and its decimal mark."""
        return Options(units=self.units, tension_positive=self.tension_positive, decimal=self.decimal)

    @property
    def sheets(self) -> Sequence[str]:
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet or ()


def _is_empty(given: object) -> bool:
    return isinstance(given, Sequence | int | None) and not given


def _are_texts(given: object) -> bool:
    return isinstance(given, Collection) and all(isinstance(each, str) for each in given)


def _is_mapping(given: object, kind: type) -> bool:
    if not isinstance(given, Mapping):
        return _is_empty(given)
    return all(isinstance(key, str) and isinstance(value, kind) for key, value in given.items())
