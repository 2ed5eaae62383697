"""What a pack's TOML file may hold. ``docs/packs.md`` describes each key."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from sendan.fields import YES_NO
from sendan.language import Text

FORMAT = 1
MAX_ITEMS = 200
MAX_CASES = 30
MAX_POINTS = 50

Evidence: TypeAlias = Literal["primary", "secondary", "unconfirmed", "assumption"]
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$", max_length=40)]
Line = Annotated[str, Field(max_length=1000)]
Symbol = Annotated[str, Field(min_length=1, max_length=40)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)


class Words(Table):
    """Text in either language or both. A bare string serves for both."""

    en: Line = ""
    ja: Line = ""

    @property
    def text(self) -> Text:
        return Text(self.en or self.ja, self.ja or self.en)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


Wording = Annotated[Words, BeforeValidator(lambda value: {"en": value} if isinstance(value, str) else value)]


class SourceSpec(Words):
    """A work. ``via`` is where its text was read, if not in the work itself. ``evidence`` replaces the pack's."""

    via: Wording | None = None
    evidence: Evidence | None = None


Source = Annotated[SourceSpec, BeforeValidator(lambda value: {"en": value} if isinstance(value, str) else value)]
Formula = Annotated[str, BeforeValidator(lambda value: repr(value) if _is_number(value) else value)]


def _as_cell(value: object) -> object:
    return ("yes" if value else "no") if isinstance(value, bool) else repr(value) if _is_number(value) else value


def _as_choices(value: object) -> object:
    if value == "yes/no":
        return {word: others for word, *others in YES_NO}
    if isinstance(value, list) and all(isinstance(word, str) for word in value):
        return {word: [] for word in value}
    return value


#: A formula or, for an input that is a choice, a word.
Cell = Annotated[str, BeforeValidator(_as_cell)]
Word = Annotated[str, Field(pattern=r"^\w[\w.-]*$", max_length=40)]
Aliases = Annotated[list[Line], Field(max_length=MAX_CASES)]
Choices = Annotated[dict[Word, Aliases], Field(min_length=2, max_length=MAX_CASES), BeforeValidator(_as_choices)]


class Cited(Table):
    source: Source | None = None
    clause: Wording | None = None
    evidence: Evidence | None = None


Point = Annotated[list[Annotated[float, Field(gt=-1e100, lt=1e100)]], Field(min_length=2, max_length=2)]
Points = Annotated[list[Point], Field(min_length=2, max_length=MAX_POINTS)]


class PointsSpec(Table):
    of: str
    unit: Line = ""
    #: A bundled pack may give a name among its own ``points``.
    points: Points | Name
    below: Literal["level", "extrapolate", "refuse"]
    above: Literal["level", "extrapolate", "refuse"]


class CaseSpec(Cited):
    when: str | None = None
    value: Formula = ""
    table: PointsSpec | None = None
    note: Wording | None = None


class GroupSpec(Table):
    label: Wording | None = None
    before: Line | None = None
    aside: bool | None = None


class RepeatSpec(Table):
    step: Name
    replacing: dict[Name, Formula]
    suffix: Name
    mark: Symbol
    words: Wording


class StepSpec(Cited):
    group: Line | None = None
    symbol: Symbol | None = None
    label: Wording | None = None
    unit: Line | None = None
    value: Formula | None = None
    table: PointsSpec | None = None
    default: Cell | None = None
    cases: Annotated[list[CaseSpec], Field(min_length=1, max_length=MAX_CASES)] | None = None
    note: Wording | None = None
    override: bool = False
    #: For the bundled packs only.
    repeats: RepeatSpec | None = None
    printed: bool = True
    brief: bool = False
    restates: list[Name] = []


class CheckSpec(Cited):
    label: Wording | None = None
    kind: Literal["strength", "detailing"] | None = None
    when: str | None = None
    demand: Formula
    capacity: Formula
    #: For the bundled packs only: it makes the check a classification.
    classes: Annotated[list[Wording], Field(min_length=2, max_length=2)] | None = None
    override: bool = False


class InputSpec(Table):
    symbol: Symbol | None = None
    label: Wording | None = None
    unit: Line = ""
    default: Cell | None = None
    min: float | None = None
    max: float | None = None
    aliases: Aliases = []
    choices: Choices | None = None
    factor: bool | None = None
    force: bool | None = None
    names_case: bool = False
    under_water: float | None = None


class NotationSpec(Table):
    symbol: Symbol | None = None
    label: Wording | None = None


class ConditionSpec(Table):
    holds: str
    otherwise: Wording


class NamedSpec(Table):
    holds: str
    label: Wording


class WarningSpec(Table):
    when: str | None = None
    message: Wording
    unless_check: Name | None = None


class ExampleSpec(Table):
    name: Line
    source: Line = ""
    over: Line | None = None
    inputs: dict[Name, Cell]
    expect: Annotated[dict[Name, Formula], Field(min_length=1)]
    tolerance: Annotated[float, Field(gt=0, lt=1)] = 1e-4


class RecordSpec(Table):
    tests: Wording
    count: Annotated[int, Field(ge=1)]
    mean: Annotated[float, Field(gt=0, lt=1e6)]
    over: Annotated[int, Field(ge=0)]


class DisplaySpec(Table):
    force: Literal["N", "kN", "kgf", "tf", "lbf", "kip"]
    length: Literal["mm", "cm", "m", "inch"]


class PackSpec(Table):
    format: Literal[1]
    title: Wording | None = None
    description: Wording | None = None
    extends: Line | None = None
    amends: Line | None = None
    family: Line | None = None
    member: Literal["linear", "punching"] | None = None
    display: DisplaySpec | None = None
    caution: Wording | None = None
    source: Source | None = None
    evidence: Evidence | None = None
    sources: dict[Name, Source] = {}
    #: For the bundled packs only.
    conditions: dict[Name, NamedSpec] = {}
    #: Likewise: files whose steps are read as the pack's own, under its citation and scope.
    includes: list[Line] = []
    #: Likewise: shared parts that are laid between what the pack extends and the pack itself.
    parts: list[Line] = []
    #: Likewise: it makes the pack a part, such as ``bending``, and gives the shared files to lay over each base.
    over: dict[Line, list[Line]] = {}
    #: Likewise: what its checks are about.
    topic: Literal["bending", "torsion", "failure_mode"] | None = None
    #: Likewise: the symbols under which the code's own text has tension positive.
    tension_positive: list[Line] = []
    #: Likewise: factors that the code's own text lacks. A sheet leaves one out where it is not given, and so is 1.
    optional_factors: list[Name] = []
    #: Likewise: the points of tables that several packs include.
    points: dict[Name, Points] = {}

    groups: Annotated[dict[Name, GroupSpec], Field(max_length=MAX_CASES)] = {}
    ranges: Annotated[dict[Name, Point], Field(max_length=MAX_ITEMS)] = {}
    inputs: Annotated[dict[Name, InputSpec], Field(max_length=MAX_ITEMS)] = {}
    notation: Annotated[dict[Name, NotationSpec], Field(max_length=MAX_ITEMS)] = {}
    steps: Annotated[dict[Name, StepSpec], Field(max_length=MAX_ITEMS)] = {}
    checks: Annotated[dict[Name, CheckSpec], Field(max_length=MAX_ITEMS)] = {}
    scope: Annotated[list[ConditionSpec], Field(max_length=MAX_CASES)] = []
    requires: Annotated[list[ConditionSpec], Field(max_length=MAX_CASES)] = []
    warnings: Annotated[list[WarningSpec], Field(max_length=MAX_CASES)] = []
    examples: Annotated[list[ExampleSpec], Field(max_length=MAX_ITEMS)] = []
    record: Annotated[list[RecordSpec], Field(max_length=MAX_CASES)] = []


TABLES = (
    SourceSpec, PointsSpec, CaseSpec, StepSpec, CheckSpec, InputSpec, ConditionSpec, WarningSpec, ExampleSpec,
    RecordSpec, GroupSpec, PackSpec,
)  # fmt: skip
