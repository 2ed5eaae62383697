"""Reading a job file: the files, the code, the title block, the answers, and every column of every table."""

import hashlib
import os
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal, TypeGuard

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from sendan.errors import SendanError
from sendan.fields import Field
from sendan.language import brief, did_you_mean, say
from sendan.schedules.formats.delimited import decode
from sendan.schedules.formats.files import read_bytes
from sendan.schedules.meaning.column_meanings import UNDECIDED
from sendan.schedules.meaning.header_reader import HeaderReader
from sendan.schedules.meaning.helper_columns import TEXT_FIELDS
from sendan.schedules.options import CellEdit, Declared, DeclaredTable, Options
from sendan.schedules.values.set_option import read_setting

FORMAT = 1
NAME = "sendan.toml"
TITLE = (
    "project",
    "prepared_by",
    "checked_by",
    "date",
    "company",
    "job_number",
    "revision",
    "approved_by",
    "logo",
    "paper",
)
_MAX_BYTES = 4 * 1024**2
_MAX_LINE = 4000
# A place in the TOML file, such as ("tables", 0, "columns", "Q").
_Key = tuple[str | int, ...]
#: Gives the path by which to open a file that a job names, or None if it may not be opened.
Reach = Callable[[Path], Path | None]

# A number or a date is accepted where text is expected.
_Text = Annotated[str, BeforeValidator(lambda value: value if isinstance(value, bool | list | dict) else str(value))]


class _Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)


class _TableSpec(_Spec):
    file: Literal["schedule", "forces"] = "schedule"
    sheet: str = ""
    decimal: Literal["point", "comma"] | None = None
    columns: dict[str, str]


class _EditSpec(_Spec):
    file: Literal["schedule", "forces"] = "schedule"
    sheet: str = ""
    cell: str
    was: _Text
    value: _Text
    beside: str = ""


class _JobSpec(_Spec):
    format: Literal[1]
    schedule: str
    forces: str | None = None
    sheets: list[str] = []
    code: str
    row_codes: list[str] = []
    strict: bool = False
    accept: bool = False
    like: str | None = None
    require_confirmed: bool = False
    confirmed: dict[str, str] = {}
    project: _Text = ""
    prepared_by: _Text = ""
    checked_by: _Text = ""
    date: _Text = ""
    company: _Text = ""
    job_number: _Text = ""
    revision: _Text = ""
    approved_by: _Text = ""
    logo: str = ""
    paper: Literal["", "a4", "letter"] = ""
    output_units: Literal["", "si", "us", "kgf"] = ""
    set: dict[str, _Text] = {}
    map: dict[str, str] = {}
    answer: dict[str, str] = {}
    edits: list[_EditSpec] = []
    tables: list[_TableSpec]


def is_job(source: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"


@dataclass(frozen=True)
class Job:
    """A job file that has been read. ``lines`` gives the line number of each key, for error messages."""

    path: Path
    spec: _JobSpec
    digest: str
    lines: Mapping[_Key, int]
    reach: Reach

    @property
    def schedule(self) -> Path:
        return self._file_path("schedule", self.spec.schedule)

    @property
    def forces(self) -> Path | None:
        return self._file_path("forces", self.spec.forces) if self.spec.forces else None

    @property
    def title(self) -> dict[str, str]:
        logo = str(self._file_path("logo", self.spec.logo)) if self.spec.logo else ""
        return self.spec.model_dump(include=set(TITLE)) | {"logo": logo}

    def _file_path(self, key: str, typed: str) -> Path:
        path = self.reach(self.path.parent / typed.replace("\\", "/"))
        if path is None or not os.path.exists(path):  # noqa: PTH110
            raise self.mistake((key,), say("reading.no_file", file=typed))
        return path

    def mistake(self, key: _Key, problem: str) -> SendanError:
        return _mistake(self.path, self.lines, key, problem)

    def options(self, command_line: Options, fields: Mapping[str, Field]) -> Options:
        """The job's options, overridden by the command line's. ``fields`` are the inputs of the job's codes."""
        self._check_names(fields)
        spec = self.spec
        tables = [DeclaredTable(each.file == "forces", each.sheet, each.columns, each.decimal) for each in spec.tables]
        given = dict(command_line.set or {})
        return replace(
            command_line,
            sheet=command_line.sheets or spec.sheets,
            set=given | {name: value for name, value in spec.set.items() if name not in given},
            map=spec.map | dict(command_line.map or {}),
            answer=spec.answer | dict(command_line.answer or {}),
            accept=command_line.accept or spec.accept,
            like=command_line.like or (self._file_path("like", spec.like) if spec.like else None),
            require_confirmed=command_line.require_confirmed or spec.require_confirmed,
            confirmed=spec.confirmed | dict(command_line.confirmed or {}),
            edits=[*(CellEdit(**each.model_dump()) for each in spec.edits), *command_line.edits],
            declared=Declared(self.path, self.digest, tables, fields),
        )

    @property
    def meanings(self) -> dict[str, str]:
        """The meaning of each header. A header is left out if it is undecided, or if two tables disagree on it."""
        said: dict[str, set[str]] = {}
        for table in self.spec.tables:
            for name, text in table.columns.items():
                said.setdefault(name, set()).add(text)
        agreed = {name: texts.pop() for name, texts in said.items() if len(texts) == 1 and UNDECIDED not in texts}
        return agreed | self.spec.map

    def _check_names(self, fields: Mapping[str, Field]) -> None:
        """The fields and units can be checked only once the code is known, since a pack may add fields."""
        header_reader, spec = HeaderReader(fields, {}), self.spec
        targets: dict[_Key, str] = {("map", name): text for name, text in spec.map.items()}
        for i, table in enumerate(spec.tables):
            targets |= {
                ("tables", i, "columns", name): text for name, text in table.columns.items() if text != UNDECIDED
            }
        key: _Key = ()
        try:
            for key, text in targets.items():
                target = header_reader.target(text, f"“{brief(key[-1])}”")
                if (
                    target.unit
                    and target.field not in TEXT_FIELDS
                    and not header_reader.fits(target.field, target.unit)
                ):
                    raise SendanError(say("job.wrong_unit", unit=target.unit.text, name=target.field))
            for name, value in spec.set.items():
                key = ("set", name)
                read_setting(header_reader.field_named(name, "set"), value, fields, Options())
        except SendanError as error:
            raise self.mistake(key, str(error).removeprefix("--set ")) from None


def job_as_typed(path: Path) -> str:
    """The text of a job file, decoded, and with Unix line ends."""
    return decode(path.name, read_bytes(path)[:_MAX_BYTES])[0].replace("\r\n", "\n").replace("\r", "\n")


def load_job(path: Path, reach: Reach = Path) -> Job:
    text = job_as_typed(path)
    is_too_large = path.stat().st_size > _MAX_BYTES
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > _MAX_LINE or is_too_large:
            raise SendanError(say("job.at_line", file=path.name, line=number, problem=say("job.too_long")))
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        at = re.search(r"\s*\(at line (\d+).*", str(error))
        problem = say("job.bad_toml", reason=brief(str(error).removesuffix(at[0] if at else ""), 120))
        raise SendanError(
            say("job.at_line", file=path.name, line=at[1] if at else len(lines), problem=problem)
        ) from None
    places = _key_lines(lines)
    if "schedule" not in table and table.keys() & {"steps", "inputs", "checks"}:
        raise SendanError(say("job.is_a_pack", file=path.name))
    try:
        spec = _JobSpec.model_validate(table)
    except ValidationError as error:
        raise _mistake(path, places, *_first_mistake(error)) from None
    return Job(path, spec, hashlib.sha256(text.encode()).hexdigest()[:12], places, reach)


def _mistake(path: Path, lines: Mapping[_Key, int], key: _Key, problem: str) -> SendanError:
    """An error that names the line of a key. For a missing key, it names the line of that key's table."""
    line = next((lines[key[:end]] for end in range(len(key), 0, -1) if key[:end] in lines), 1)
    return SendanError(say("job.at_line", file=path.name, line=line, problem=problem))


def _first_mistake(error: ValidationError) -> tuple[_Key, str]:
    """The key and the message to report. A wrong format comes first, and then an unknown key, which may be a typo."""
    mistake = min(error.errors(), key=lambda found: (found["loc"] != ("format",), found["type"] != "extra_forbidden"))
    key, kind = tuple(mistake["loc"]), mistake["type"]
    name = brief(key[-1])
    if key == ("format",):
        return key, say("job.format", format=FORMAT)
    if kind == "extra_forbidden":
        return key, say("job.unknown_key", key=name) + did_you_mean(
            name, [*_JobSpec.model_fields, *_TableSpec.model_fields]
        )
    if len(key) == 4 and key[-1] in ("set", "map", "answer", "confirmed"):
        return key, say("job.below_tables", key=name)
    if kind == "missing":
        return key, say("job.missing_key", key=name)
    examples = {"string_type": '"…"', "bool_type": "true, false", "list_type": '["…"]'}
    wanted = mistake["ctx"]["expected"].replace(" or", ",") if kind == "literal_error" else examples.get(kind, "[…]")
    return key, say("job.wrong_kind", key=name, example=wanted)


def _key_lines(lines: Sequence[str]) -> dict[_Key, int]:
    """tomllib keeps no positions, so each line that starts a table or sets a key is parsed again by itself."""
    found: dict[_Key, int] = {}
    table: _Key = ()
    count = -1
    for number, line in enumerate(lines, 1):
        is_header = line.lstrip().startswith("[")
        key = _keys(line if is_header else re.sub(r"""^((?:"(?:\\.|[^"])*"|'[^']*'|[^=#])*=).*""", r"\1 0", line))
        if is_header and key[:1] == ("tables",):
            count += len(key) == 1
            key = ("tables", count, *key[1:])
        if key:
            table = key if is_header else table
            whole = key if is_header else table + key
            found |= {whole[:end]: number for end in range(1, len(whole) + 1) if whole[:end] not in found}
    return found


def _keys(line: str) -> _Key:
    try:
        value = tomllib.loads(line)
    except (ValueError, RecursionError):
        return ()
    keys = []
    while isinstance(value, dict) and value:
        key, value = next(iter(value.items()))
        keys.append(key)
    return tuple(keys)
