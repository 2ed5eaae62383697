"""Everything that the user has chosen on the page, and the options of ``sendan.check`` that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sendan.checks.schedule_and_codes import fields_of
from sendan.rules.loading.compose import DEFAULT_CODE, load_code
from sendan.schedules.doubt import Answer
from sendan.schedules.layout.chosen_lines import PREFIX
from sendan.schedules.meaning.column_meanings import read_target
from sendan.schedules.options import CellEdit, Declared, DeclaredTable

#: A base, then its amendments. A user's pack goes by its file's name.
Packs = tuple[str, ...]


@dataclass(frozen=True)
class Upload:
    """``name`` is the copy's, and ``own_name`` is that of the user's file."""

    name: str
    own_name: str


@dataclass(frozen=True)
class GivenAnswer:
    """The options that one click adds.

    For a question, ``words`` holds the text of the choice, in the language in which it was made. The answer is
    ``suspended`` while the files lack its column, or while its line cannot be left out.
    """

    answers: tuple[Answer, ...]
    words: Mapping[str, str] = field(default_factory=dict)
    suspended: bool = False

    @property
    def line(self) -> str:
        """The text of the line that it reads or leaves out, if it does."""
        option, name, _ = self.answers[0]
        return name.removeprefix(PREFIX) if option == "answer" and name.startswith(PREFIX) else ""


@dataclass(frozen=True)
class JobFileTables:
    """What an opened job file declares of its tables. Its ``codes`` give the fields that the tables may name."""

    name: str
    digest: str
    codes: tuple[Packs, ...]
    tables: tuple[DeclaredTable, ...]
    sheets: tuple[str, ...]
    accept: bool
    require_confirmed: bool = False


@dataclass(frozen=True)
class UserChoices:
    """The files and options of a job. All the files are in the folder ``home``. The first code gives the verdicts.

    Every field is saved as JSON. A new field needs a default, so that the jobs of earlier releases still open.
    """

    lang: str
    home: Path
    schedule: Upload | None = None
    forces: Upload | None = None
    packs: tuple[Upload, ...] = ()
    codes: tuple[Packs, ...] = ((DEFAULT_CODE,),)
    strict: bool = False
    answered: tuple[GivenAnswer, ...] = ()
    sheets_left_out: frozenset[str] = frozenset()
    decimal: str | None = None
    #: Who has confirmed each unread item, by its digest.
    confirmed: Mapping[str, str] = field(default_factory=dict)
    is_demo: bool = False
    #: Whether the first code is Sendan's guess. No verdict is shown until the user has confirmed it.
    code_is_guess: bool = False
    #: The units of an analysis program's export that names none, and those of the reports.
    export_units: str = ""
    output_units: str = ""
    logo: Upload | None = None
    edits: tuple[CellEdit, ...] = ()
    #: The office's bars, spacings and legs as they were typed, and whether stirrups are proposed from them.
    design_lists: Mapping[str, str] = field(default_factory=dict)
    is_designing: bool = False
    job_file: JobFileTables | None = None
    #: The meanings taken from earlier jobs, and the headers for which the user declined one.
    earlier_meanings: Mapping[str, str] = field(default_factory=dict)
    declined_meanings: tuple[str, ...] = ()

    @property
    def uploads(self) -> list[Upload]:
        return [each for each in (self.schedule, self.forces, *self.packs, self.logo) if each]

    @property
    def tables(self) -> list[Path]:
        return [self.home / each.name for each in (self.schedule, self.forces) if each]

    def code(self, packs: Packs) -> str:
        own = {each.name for each in self.packs}
        return "+".join(str(self.home / name) if name in own else name for name in packs)

    def with_logo(self, title: Mapping[str, str]) -> dict[str, str]:
        return {**title, "logo": str(self.home / self.logo.name) if self.logo else ""}

    def with_answer(self, new: GivenAnswer) -> "UserChoices":
        """An earlier answer that the new one wholly overrules is dropped."""
        overruled = set() if new.words else {answer[:2] for answer in new.answers}
        kept = [old for old in self.answered if not {answer[:2] for answer in old.answers} <= overruled]
        return replace(self, answered=(*kept, new))

    def reading(self) -> dict[str, Any]:
        """The reading options of ``sendan.check``."""
        options: dict[str, dict[str, str]] = {"map": {}, "set": {}, "answer": {}}
        for each in self.answered:
            for option, name, value in () if each.suspended else each.answers:
                earlier = options[option].get(name)
                options[option][name] = (
                    _merge_column_answers(earlier, value) if earlier and each.words and option == "map" else value
                )
        return {
            **options,
            "decimal": self.decimal,
            "units": self.export_units or None,
            "confirmed": self.confirmed,
            "edits": self.edits,
        } | self._from_other_jobs()

    def _from_other_jobs(self) -> dict[str, Any]:
        options: dict[str, Any] = {"earlier_meanings": self.earlier_meanings}
        if job := self.job_file:
            fields = fields_of(load_code(self.code(packs)) for packs in job.codes)
            options |= {"declared": Declared(Path(job.name), job.digest, job.tables, fields), "sheet": job.sheets}
            options |= {"accept": job.accept, "require_confirmed": job.require_confirmed}
        return options


def _merge_column_answers(earlier: str, later: str) -> str:
    """One column may be asked for its unit and then for its sign. The second answer must not undo the first."""
    first, second = read_target(earlier, str), read_target(later, str)
    if first.field != second.field or second.size:
        return later
    size = first.size and not second.unit
    return str(replace(second, unit=second.unit or first.unit, sign=second.sign or first.sign, size=size))
