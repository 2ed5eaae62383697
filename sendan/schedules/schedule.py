"""A schedule as it was read: its table, the doubts about it, and the account of its files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sendan.arrays import NAN, Floats, Mask, Rows, pick
from sendan.fields import Field, forces_beside_shear
from sendan.schedules.doubt import Reading
from sendan.schedules.doubts.answers import Answers
from sendan.schedules.exports.other_tables import OtherTable
from sendan.schedules.formats.files import Source
from sendan.schedules.layout.blocks import Layout
from sendan.schedules.options import CellEdit, Options
from sendan.schedules.table import Table
from sendan.schedules.values.plausibility import Completed, complete


@dataclass
class Schedule:
    """``warnings`` concern the files as a whole; what concerns a row is in the table's remarks.

    ``asides`` says why some or all of a sheet was not read.
    ``given`` is the table's values before they were completed, and ``unreadable`` marks the rows with a bad cell.
    """

    sources: list[Source]
    fields: Mapping[str, Field]
    options: Options
    settings: dict[str, str] = field(default_factory=dict)
    layouts: list[Layout] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    asides: dict[Layout, set[OtherTable]] = field(default_factory=dict)
    #: The edits that were applied to the files.
    edits: list[CellEdit] = field(default_factory=list)
    table: Table = field(init=False)
    given: dict[str, Floats] = field(init=False)
    unreadable: Mask = field(init=False)
    #: The rows whose stirrups take the only grade of steel that the file gives.
    shared_grade: Rows = field(default_factory=lambda: np.arange(0))

    def __post_init__(self) -> None:
        self.answers = Answers(self.options.answer)

    @property
    def name(self) -> str:
        return ", ".join(source.name for source in self.sources)

    def file_of(self, edit: CellEdit) -> str:
        return self.sources[edit.file == "forces"].name

    @cached_property
    def edited_cells(self) -> dict[tuple[str, str, str], CellEdit]:
        """Each applied edit, by its file's name, its sheet and its cell."""
        return {(self.file_of(edit), edit.sheet, edit.cell): edit for edit in self.edits}

    def fingerprint(self) -> str:
        """The start of the file's SHA-256, or of the SHA-256 of the two files' own."""
        digests = [source.digest() for source in self.sources]
        return (digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest())[:12]

    def under(self, rows: Rows, readings: Sequence[Reading]) -> Completed:
        """Some rows as they would be under other readings, each of which holds its values for just those rows."""
        before = {name: pick(column, rows) for name, column in self.given.items()}
        values = dict(before)
        for reading in sorted(readings, key=lambda reading: reading.rescales):
            for name, after in (reading.values or {}).items():
                if reading.rescales and values.get(name) is not before.get(name):
                    with np.errstate(all="ignore"):
                        scale = after / before.get(name, NAN)
                    known = np.isfinite(scale)  # elsewhere the row gave nothing as read
                    values[name] = values[name] * np.where(known, scale, reading.scales.get(name, 1))
                else:
                    values[name] = after
            # A force that only another reading brought in is in the same unit as the shear.
            for name in forces_beside_shear(self.fields) if "Vd" in reading.scales else ():
                if name in values and name not in before and name not in (reading.values or {}):
                    values[name] = values[name] * reading.scales["Vd"]
        return complete(values, self.fields)
