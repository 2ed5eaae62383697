"""The commands. Each imports what it needs when it runs, so that ``--help`` is quick."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console

import sendan
from sendan import progress
from sendan.cli import flags as o
from sendan.errors import SendanError
from sendan.language import current, say

if TYPE_CHECKING:
    from sendan.results.result import Result

DEMO_CODE = "jsce-2007+tamura-1995+qiu-1999"
_OUT = Path("sendan-results")

_SETTINGS: dict[str, Any] = {"no_args_is_help": True, "add_completion": False, "pretty_exceptions_enable": False}
app = typer.Typer(
    help=say("help.sendan"),
    epilog=say("help.epilog"),
    context_settings={"help_option_names": ["-h", "--help"]},
    **_SETTINGS,
)
rules = typer.Typer(help=say("help.rules"), **_SETTINGS)
app.add_typer(rules, name="rules")


def _console() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else 200)


@contextmanager
def _progress() -> Iterator[None]:
    """A bar on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        tasks = {"": bar.add_task("", total=None)}

        def show(what: str, done: int, total: int) -> None:
            if what not in tasks:
                bar.remove_task(tasks.popitem()[1])
                tasks[what] = bar.add_task(what, total=total or None)
            bar.update(tasks[what], completed=done)

        with progress.listening(show):
            yield


def _deliver(compute: Callable[[], "Result"], given: dict[str, Any]) -> int:
    """Compute, write, and say what came of it."""
    with _progress():
        result = compute()
        written = result.write(given["out"], **o.writing(given))
    console = _console()
    result._show(console)
    main = next((path for path in written if path.suffix == ".html"), given["out"])
    console.print(say("commands.written", path=main), markup=False, emoji=False, soft_wrap=True)
    return result.exit_status


def _version(asked: bool) -> None:
    if asked:
        print(f"sendan {sendan.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help=say("help.version"), callback=_version, is_eager=True)
    ] = False,
    lang: o.Lang = None,
) -> None:
    """Holds the options that come before a command. ``cli`` has read the language already."""


@app.command(help=say("help.demo"))
def demo(
    out: o.Out = Path("sendan-demo"), lang: o.Lang = None, format: o.Format = None, sheets: o.Sheets = "governing"
) -> None:
    given = locals() | {"project": say("pages.demo_project")}
    from sendan.reports.excel.blank_schedule import is_demo, write_template
    from sendan.reports.folder import writing

    book, path = io.BytesIO(), out / "demo.xlsx"
    write_template(book, demo=True)
    if path.is_file() and not is_demo(path):
        raise SendanError(say("commands.demo_edited", file=path))
    with writing(out, None) as output, output.open(path.name) as stream:
        stream.write(book.getvalue())
    _deliver(lambda: sendan.check(path, DEMO_CODE, lang=current()), given)


@app.command(help=say("help.check"))
def check(
    schedule: o.Schedule,
    code: o.Code = None,
    strict: o.Strict = False,
    lang: o.Lang = None,
    forces: o.Forces = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    units: o.Units = None,
    tension_positive: o.TensionPositive = False,
    compression_positive: o.CompressionPositive = False,
    decimal: o.Decimal = None,
    out: o.Out = _OUT,
    format: o.Format = None,
    sheets: o.Sheets = "governing",
    max_sheets: o.MaxSheets = 5000,
    project: o.ProjectName = "",
    prepared_by: o.PreparedBy = "",
    checked_by: o.CheckedBy = "",
    date: o.Date = "",
) -> None:
    given = locals()
    reading = o.reading(given)
    raise typer.Exit(
        _deliver(lambda: sendan.check(schedule, code, forces=forces, strict=strict, lang=current(), **reading), given)
    )


@app.command(help=say("help.compare"))
def compare(
    schedule: o.Schedule,
    code: o.Codes = None,
    strict: o.Strict = False,
    lang: o.Lang = None,
    forces: o.Forces = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    units: o.Units = None,
    tension_positive: o.TensionPositive = False,
    compression_positive: o.CompressionPositive = False,
    decimal: o.Decimal = None,
    out: o.Out = _OUT,
    format: o.Format = None,
    project: o.ProjectName = "",
    date: o.Date = "",
) -> None:
    given = locals()
    reading = o.reading(given)
    raise typer.Exit(
        _deliver(
            lambda: sendan.compare(schedule, code or (), forces=forces, strict=strict, lang=current(), **reading), given
        )
    )


@app.command(help=say("help.init"))
def init(
    schedule: o.Schedule,
    code: o.Code = None,
    strict: o.Strict = False,
    force: o.Force = False,
    lang: o.Lang = None,
    forces: o.Forces = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    units: o.Units = None,
    tension_positive: o.TensionPositive = False,
    compression_positive: o.CompressionPositive = False,
    decimal: o.Decimal = None,
    project: o.ProjectName = "",
    prepared_by: o.PreparedBy = "",
    checked_by: o.CheckedBy = "",
    date: o.Date = "",
) -> None:
    given = locals()
    from sendan.checks.loading import load_by_row
    from sendan.checks.requests import request
    from sendan.checks.run import Run
    from sendan.cli.terminal import show_job
    from sendan.reports.folder import writing
    from sendan.reports.job_file import job_text
    from sendan.rules.composing.compose import load_code
    from sendan.schedules.job import NAME
    from sendan.schedules.options import Options

    path = Path(NAME)
    if path.exists() and not force:
        raise SendanError(say("job.exists", file=path))
    with _progress():
        asked = request(schedule, forces, [code] if code else [], strict, Options(**o.reading(given)))
        run = Run(*load_by_row(asked.schedule, asked.forces, asked.codes[0], asked.options), asked.strict, sizing=False)
    title = {name: text or asked.title.get(name, "") for name, text in o.writing(given).items()}
    with writing(path.parent, None) as output:
        output.text(path.name, job_text(run, load_code(asked.codes[0]), path.parent, title))
    show_job(_console(), run, path)


@app.command(help=say("help.template"))
def template(
    file: Annotated[Path, typer.Argument(help=say("help.template_file"), metavar="FILE.xlsx")],
    force: o.Force = False,
    lang: o.Lang = None,
) -> None:
    from sendan.reports.excel.blank_schedule import write_template
    from sendan.reports.folder import writing

    if file.suffix.lower() != ".xlsx":
        raise SendanError(say("commands.not_xlsx", file=file))
    if file.exists() and not force:
        raise SendanError(say("commands.exists", file=file))
    with writing(file.parent, None) as output, output.open(file.name) as stream:
        write_template(stream)
    print(say("commands.template_written", file=file))


@app.command(help=say("help.validate"))
def validate(
    table: o.Table = None,
    code: o.Codes = None,
    design: o.Design = False,
    lang: o.Lang = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    units: o.Units = None,
    tension_positive: o.TensionPositive = False,
    compression_positive: o.CompressionPositive = False,
    decimal: o.Decimal = None,
    out: o.Out = _OUT,
    format: o.Format = None,
) -> None:
    given = locals()
    reading = o.reading(given)
    raise typer.Exit(
        _deliver(lambda: sendan.validate(table, code or (), design=design, lang=current(), **reading), given)
    )


@app.command(help=say("help.curve"))
def curve(
    schedule: o.Schedule,
    k: o.NonUniformity = None,
    lang: o.Lang = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    decimal: o.Decimal = None,
    out: o.Out = _OUT,
    format: o.Format = None,
) -> None:
    given = locals()
    reading = o.reading(given)
    raise typer.Exit(_deliver(lambda: sendan.curve(schedule, K=k, lang=current(), **reading), given))


@app.command(help=say("help.panel"))
def panel(
    table: o.Table = None,
    cracking: o.Cracking = 0.33,
    softening: o.Softening = 600,
    lang: o.Lang = None,
    sheet: o.Sheet = None,
    set_: o.Set = None,
    map_: o.Map = None,
    answer: o.Answer = None,
    decimal: o.Decimal = None,
    out: o.Out = _OUT,
    format: o.Format = None,
) -> None:
    given = locals()
    reading = o.reading(given)
    raise typer.Exit(
        _deliver(lambda: sendan.panel(table, cracking=cracking, softening=softening, lang=current(), **reading), given)
    )


@rules.command("list", help=say("help.rules_list"))
def rules_list(lang: o.Lang = None) -> None:
    from sendan.cli.rules_printing import show_packs

    show_packs(_console())


@rules.command("show", help=say("help.rules_show"))
def rules_show(code: o.CodeArgument, html: o.Html = None, out: o.OptionalOut = None, lang: o.Lang = None) -> None:
    from sendan.cli.rules_printing import show_code
    from sendan.reports.folder import writing
    from sendan.reports.pages.rules_page import reference_page
    from sendan.rules.composing.compose import load_code

    loaded, path = load_code(code), html or (out and out / "rules.html")
    if path is None:
        show_code(_console(), loaded)
        return
    with writing(path.parent, None, [pack.path for pack in loaded.packs]) as output:
        output.text(path.name, reference_page(loaded))
    print(say("commands.written", path=path))


@rules.command("diff", help=say("help.rules_diff"))
def rules_diff(first: o.CodeArgument, second: o.CodeArgument, lang: o.Lang = None) -> None:
    from sendan.cli.rules_printing import show_difference
    from sendan.rules.composing.compose import load_code

    show_difference(_console(), load_code(first), load_code(second))


@rules.command("test", help=say("help.rules_test"))
def rules_test(
    code: Annotated[str | None, typer.Argument(help=say("help.code_argument"), metavar="[CODE]")] = None,
    lang: o.Lang = None,
) -> None:
    from sendan.checks.scoring.examples import run_examples
    from sendan.cli.rules_printing import show_examples
    from sendan.rules.composing.library import bundled_names

    results = [result for name in ([code] if code else bundled_names()) for result in run_examples(name)]
    if not results:
        raise SendanError(say("commands.no_examples", code=code))
    show_examples(_console(), results)
    raise typer.Exit(int(any(result.failures for result in results)))
