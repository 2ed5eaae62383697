"""The command line's options. Their help is in the language in force when this module loads."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sendan.cli.stale_results import RESULTS
from sendan.errors import SendanError
from sendan.language import brief, current, say

if TYPE_CHECKING:
    from sendan.api import Reading


def _option(name: str, metavar: str | None = None, panel: str = "", key: str = "") -> Any:
    group = say(f"help.panel_{panel}") if panel else None
    return typer.Option(
        f"--{name}",
        help=say(f"help.{key or name.replace('-', '_')}"),
        metavar=metavar,
        rich_help_panel=group,
        show_default=False,
    )


Schedule = Annotated[Path, typer.Argument(help=say("help.schedule"), metavar="SCHEDULE", readable=False)]
Table = Annotated[Path | None, typer.Argument(help=say("help.table"), metavar="[TABLE]", readable=False)]
CodeArgument = Annotated[str, typer.Argument(help=say("help.code_argument"), metavar="CODE")]
OptionalCode = Annotated[str | None, typer.Argument(help=say("help.code_argument"), metavar="[CODE]")]
Template = Annotated[Path, typer.Argument(help=say("help.template_file"), metavar="FILE.xlsx")]
FirstFile = Annotated[Path | None, typer.Argument(help=say("help.first_file"), metavar="[FILE]", readable=False)]

Code = Annotated[str | None, _option("code", "CODE")]
Codes = Annotated[list[str] | None, _option("code", "CODE", key="codes")]
Lang = Annotated[str | None, _option("lang", "en|ja")]
Strict = Annotated[bool, _option("strict")]
Design = Annotated[bool, _option("design", key="keep_factors")]
Bars = Annotated[str | None, _option("bars", "D10,D13,D16")]
Spacings = Annotated[str | None, _option("spacings", "100,125,150")]
Legs = Annotated[str | None, _option("legs", "2,4")]
Confirm = Annotated[str | None, _option("confirm", "NAME")]
RequireConfirmed = Annotated[bool, _option("require-confirmed")]
Force = Annotated[bool, _option("force")]
NonUniformity = Annotated[float | None, typer.Option("--K", "--k", "-K", help=say("help.K"), metavar="K")]
Cracking = Annotated[float, _option("cracking", "0.33")]
Softening = Annotated[float, _option("softening", "600")]
Html = Annotated[Path | None, _option("html", "FILE")]
Port = Annotated[int, _option("port", "N")]
Forget = Annotated[bool, _option("forget")]
NoBrowser = Annotated[bool, _option("no-browser")]

Forces = Annotated[Path | None, _option("forces", "FILE", "reading")]
Sheet = Annotated[list[str] | None, _option("sheet", "NAME", "reading")]
Set = Annotated[list[str] | None, _option("set", "FIELD=VALUE", "reading")]
Map = Annotated[list[str] | None, _option("map", "HEADER=FIELD", "reading")]
Answer = Annotated[list[str] | None, _option("answer", "QUESTION=WORD", "reading")]
Units = Annotated[str | None, _option("units", "FORCE,LENGTH", "reading")]
TensionPositive = Annotated[bool, _option("tension-positive", panel="reading")]
CompressionPositive = Annotated[bool, _option("compression-positive", panel="reading")]
Accept = Annotated[bool, _option("accept", panel="reading")]
Like = Annotated[Path | None, _option("like", "JOB", "reading")]
Decimal = Annotated[str | None, _option("decimal", "point|comma", "reading")]

Out = Annotated[Path, _option("out", "DIR", "writing")]
OptionalOut = Annotated[Path | None, _option("out", "DIR", key="rules_out")]
Format = Annotated[str | None, _option("format", "LIST", "writing")]
Which = Annotated[str, _option("sheets", "WHICH", "writing")]
MaxSheets = Annotated[int, _option("max-sheets", "N", "writing")]
ProjectName = Annotated[str, _option("project", "TEXT", "writing")]
PreparedBy = Annotated[str, _option("prepared-by", "NAME", "writing")]
CheckedBy = Annotated[str, _option("checked-by", "NAME", "writing")]
Company = Annotated[str, _option("company", "TEXT", "writing")]
Logo = Annotated[Path | None, _option("logo", "FILE", "writing")]
JobNumber = Annotated[str, _option("job-number", "TEXT", "writing")]
Revision = Annotated[str, _option("revision", "TEXT", "writing")]
ApprovedBy = Annotated[str, _option("approved-by", "NAME", "writing")]
Paper = Annotated[str | None, _option("paper", "a4|letter", "writing")]
OutputUnits = Annotated[str | None, _option("output-units", "si|us|kgf", "writing")]
Date = Annotated[str, _option("date", "TEXT", "writing")]


def _pairs(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    pairs = {}
    for text in texts or ():
        name, sign, value = text.replace("＝", "=").rpartition("=")
        if not (sign and name.strip() and value.strip()):
            raise SendanError(say("commands.bad_pair", option=option, text=brief(text), example=example))
        pairs[name.strip()] = value.strip()
    return pairs


# The groups of options that commands share. A command takes a group as one parameter.


@dataclass
class TableReading:
    sheet: Sheet = None
    set_: Set = None
    map_: Map = None
    answer: Answer = None
    decimal: Decimal = None

    def arguments(self) -> "Reading":
        return {
            "sheet": self.sheet or (),
            "set": _pairs("--set", self.set_, "gamma_i=1.2"),
            "map": _pairs("--map", self.map_, "Shear=Vd"),
            "answer": _pairs("--answer", self.answer, "depth:d=dc"),
            "decimal": self.decimal,
        }


@dataclass
class MemberReading(TableReading):
    units: Units = None
    tension_positive: TensionPositive = False
    compression_positive: CompressionPositive = False
    accept: Accept = False
    like: Like = None

    def arguments(self) -> "Reading":
        return super().arguments() | {
            "units": self.units,
            "tension_positive": self.tension_positive,
            "compression_positive": self.compression_positive,
            "accept": self.accept,
            "like": self.like,
        }


@dataclass
class Checking:
    strict: Strict = False
    forces: Forces = None
    require_confirmed: RequireConfirmed = False
    output_units: OutputUnits = None

    def arguments(self) -> dict[str, Any]:
        return vars(self) | {"lang": current()}


@dataclass
class Office:
    bars: Bars = None
    spacings: Spacings = None
    legs: Legs = None


@dataclass
class Files:
    out: Out = RESULTS
    format: Format = None


@dataclass
class Sheets:
    sheets: Which = "governing"
    max_sheets: MaxSheets = 5000


@dataclass
class Title:
    project: ProjectName = ""
    date: Date = ""
    company: Company = ""
    logo: Logo = None
    job_number: JobNumber = ""
    revision: Revision = ""
    paper: Paper = None


@dataclass
class SignedTitle(Title):
    prepared_by: PreparedBy = ""
    checked_by: CheckedBy = ""
    approved_by: ApprovedBy = ""
