"""``sendan rules``: ``list``, ``show``, ``diff`` and ``test``."""

from __future__ import annotations

from collections.abc import Callable

import typer

from sendan.cli import flags
from sendan.cli.terminal import (
    new_console,
    show_warnings,
)
from sendan.errors import SendanError
from sendan.language import say


def list_() -> None:
    from sendan.cli.rules_printing import show_packs

    show_packs(new_console())


def show(code: flags.CodeArgument, html: flags.Html = None, out: flags.OptionalOut = None) -> None:
    from sendan.cli.rules_printing import show_code
    from sendan.reports.pages.rules_page import reference_page
    from sendan.reports.results_folder import writing
    from sendan.rules.loading.compose import load_code

    loaded, path = load_code(code), html or (out and out / "rules.html")
    if path is None:
        show_code(new_console(), loaded)
        return
    with writing(path.parent, None, [pack.path for pack in loaded.packs]) as output:
        output.text(path.name, reference_page(loaded))
    show_warnings(new_console(), output.warnings)
    print(say("commands.written", path=path))


def diff(first: flags.CodeArgument, second: flags.CodeArgument) -> None:
    from sendan.cli.rules_printing import show_difference
    from sendan.rules.loading.compose import load_code

    show_difference(new_console(), load_code(first), load_code(second))


def test(
    code: flags.OptionalCode = None,
) -> None:
    from sendan.checks.scoring.pack_examples import run_examples
    from sendan.cli.rules_printing import show_examples
    from sendan.rules.loading.pack_files import bundled_names

    results = [result for name in ([code] if code else bundled_names()) for result in run_examples(name)]
    if not results:
        raise SendanError(say("commands.no_examples", code=code))
    show_examples(new_console(), results)
    raise typer.Exit(int(any(result.failures for result in results)))


COMMANDS: dict[str, Callable[..., None]] = {"list": list_, "show": show, "diff": diff, "test": test}
