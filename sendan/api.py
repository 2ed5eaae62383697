"""What Python programs call. The command line is a thin layer over these."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypedDict, Unpack

from sendan import datasets, progress
from sendan.checks.check_request import CodeName, default_units, request
from sendan.checks.compare.comparison import Comparison
from sendan.checks.design.office_lists import Listed, OfficeLists
from sendan.checks.design.proposals import Design
from sendan.checks.run import Run
from sendan.checks.schedule_and_codes import load_by_row, load_for_all
from sendan.checks.scoring.specimens import qiu_schedule, tamura_schedule
from sendan.checks.scoring.validation import Series, prepare
from sendan.errors import SendanError
from sendan.fields import panel_fields
from sendan.language import brief, language, say
from sendan.responses.curves import CURVE_CODE, Curves
from sendan.responses.panels import Panels
from sendan.results.check_result import CheckResult
from sendan.results.compare_result import CompareResult
from sendan.results.curve_result import CurveResult
from sendan.results.design_result import DesignResult
from sendan.results.panel_result import PanelResult
from sendan.results.result import Result
from sendan.results.validate_result import ValidationResult
from sendan.schedules.formats.dataframes import as_cell
from sendan.schedules.formats.files import Input, open_source
from sendan.schedules.options import CellEdit, Options
from sendan.schedules.reader import read_rows
from sendan.units.output_units import in_units
from sendan.units.quantities import QuantityWriter

__all__ = ["Result", "check", "compare", "curve", "design", "panel", "validate"]

_VALIDATED = ("jsce-1986", "jsce-2007", "niwa-1986", "tamura-1995", "qiu-1999")


class Reading(TypedDict, total=False):
    """How to read a table. Each is the command-line option of the same name."""

    sheet: str | Sequence[str]
    set: Mapping[str, object]
    map: Mapping[str, str]
    answer: Mapping[str, str]
    units: str | None
    tension_positive: bool
    compression_positive: bool
    decimal: str | None
    accept: bool
    like: str | os.PathLike[str] | None
    confirm: str | None
    require_confirmed: bool
    edits: Sequence[CellEdit]


def _listed(names: CodeName | Sequence[CodeName]) -> list[CodeName]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    return [_code(name) for name in listed]


def _code(name: object) -> CodeName:
    if not isinstance(name, str | os.PathLike):
        raise SendanError(say("notebook.bad_argument", name="code", value=brief(name), example='code="jsce-2007"'))
    return name


def _options(reading: Reading) -> Options:
    progress.report(say("commands.reading"))
    options, writer = Options(**reading), QuantityWriter()
    if not options.set:
        return options
    return replace(options, set={name: as_cell(value, writer) for name, value in options.set.items()})


def check(
    schedule: Input,
    code: CodeName | None = None,
    *,
    forces: Input | None = None,
    strict: bool = False,
    lang: str = "en",
    output_units: str | None = None,
    **reading: Unpack[Reading],
) -> CheckResult:
    """Check every row of a file, a DataFrame or dicts, or run a job file. ``.table`` is ``results.csv``."""
    with language(lang):
        asked = request(schedule, forces, [] if code is None else [_code(code)], strict, _options(reading))
        system = asked.output_units(output_units)
    with language(lang), in_units(system):
        loaded, codes = load_by_row(asked.schedule, asked.forces, asked.codes[0], asked.options)
    with language(lang), in_units(system or default_units(codes)):  # a column may name every row's code
        progress.report(say("commands.checking"))
        return CheckResult(Run(loaded, codes, asked.strict), asked.title, asked.codes[0])


def design(
    schedule: Input,
    code: CodeName | None = None,
    *,
    bars: Listed = None,
    spacings: Listed = None,
    legs: Listed = None,
    forces: Input | None = None,
    strict: bool = False,
    lang: str = "en",
    output_units: str | None = None,
    **reading: Unpack[Reading],
) -> DesignResult:
    """Propose the lightest stirrups that pass in each section. ``.table`` is ``design.csv``."""
    with language(lang):
        office = OfficeLists.read(bars, spacings, legs)
        asked = request(schedule, forces, [] if code is None else [_code(code)], strict, _options(reading))
        system = asked.output_units(output_units)
    with language(lang), in_units(system):
        loaded, codes = load_by_row(asked.schedule, asked.forces, asked.codes[0], asked.options)
    with language(lang), in_units(system or default_units(codes)):
        progress.report(say("commands.checking"))
        return DesignResult(Design(Run(loaded, codes, asked.strict, sizing=False), office), asked.title)


def compare(
    schedule: Input,
    code: Sequence[CodeName] = (),
    *,
    codes: Sequence[CodeName] = (),
    forces: Input | None = None,
    strict: bool = False,
    lang: str = "en",
    output_units: str | None = None,
    **reading: Unpack[Reading],
) -> CompareResult:
    """Check every row under two or more codes, given as ``code`` or ``codes``. ``.table`` is ``compare.csv``."""
    with language(lang):
        asked = request(schedule, forces, _listed(code) + _listed(codes), strict, _options(reading), least=2)
        system = asked.output_units(output_units)
    with language(lang), in_units(system):
        loaded, loaded_codes = load_for_all(asked.schedule, asked.forces, asked.codes, asked.options)
        progress.report(say("commands.checking"))
        return CompareResult(Comparison(loaded, loaded_codes, asked.strict), asked.title)


def validate(
    table: Input | None = None,
    code: CodeName | Sequence[CodeName] = (),
    *,
    design: bool = False,
    lang: str = "en",
    **reading: Unpack[Reading],
) -> ValidationResult:
    """Set codes against a table with a ``Vtest`` column, or the papers' own. ``.table`` is ``validation.csv``."""
    with language(lang):
        sources = {"tamura1995": tamura_schedule(), "qiu1999": qiu_schedule()} if table is None else {"": table}
        series = []
        for name, source in sources.items():
            schedule, codes = load_for_all(source, None, _listed(code) or _VALIDATED, _options(reading))
            prepare(schedule, design)
            path = schedule.sources[0].path
            series += [Series(name or (path.stem if path else schedule.name), schedule, each, design) for each in codes]
        return ValidationResult(series)


def curve(schedule: Input, *, K: float | None = None, lang: str = "en", **reading: Unpack[Reading]) -> CurveResult:
    """The shear stress–strain curve of each solid circular member with hoops. ``.table`` is ``curves.csv``."""
    with language(lang):
        loaded, (code,) = load_for_all(schedule, None, [CURVE_CODE], _options(reading))
        return CurveResult(Curves(loaded, code, K))


def panel(
    table: Input | None = None,
    *,
    cracking: float = 0.33,
    softening: float = 600,
    lang: str = "en",
    **reading: Unpack[Reading],
) -> PanelResult:
    """Membrane panels in pure shear; with no table, the nine bundled ones. ``.table`` is ``panels.csv``."""
    with language(lang):
        options = _options(reading)
        source = open_source(datasets.load("hsu_panels") if table is None else table)
        panels = Panels(read_rows(source, panel_fields(), options), cracking, softening)
        return PanelResult(panels, datasets.credit("hsu_panels") if table is None else "")
