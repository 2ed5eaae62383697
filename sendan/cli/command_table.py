"""The table of commands. Each imports what it needs when it runs, so that ``--help`` is quick."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Annotated, Any, get_type_hints

import typer

import sendan
from sendan.cli import flags
from sendan.cli.commands import app, check, compare, curve, demo, design, init, panel, rules, template, validate
from sendan.language import say

# Each module has a ``command``, whose help is the message ``help.NAME``.
COMMANDS = (app, demo, check, design, compare, init, template, validate, curve, panel)
_SETTINGS: dict[str, Any] = {"no_args_is_help": True, "add_completion": False, "pretty_exceptions_enable": False}


def _parameters(function: Callable[..., object]) -> list[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    return [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY, annotation=hints[each.name])
        for each in inspect.signature(function).parameters.values()
    ]


def _flattened(command: Callable[..., None]) -> Callable[..., None]:
    """A command as typer needs it: each group of options spread out as parameters of its own, and ``--lang`` added."""
    own = _parameters(command)
    groups: dict[str, Any] = {each.name: each.annotation for each in own if is_dataclass(each.annotation)}
    flat = [each for each in own if each.name not in groups]
    flat += [each for group in groups.values() for each in _parameters(group)]
    flat.append(inspect.Parameter("lang", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flags.Lang))

    @functools.wraps(command)
    def run(lang: str | None, **given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        try:
            command(**given)
        except (EOFError, BrokenPipeError) as error:  # typer would exit with 1, which here means NG
            raise RuntimeError(repr(error)) from error

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in flat}
    return run


def _version(asked: bool) -> None:
    if asked:
        print(f"sendan {sendan.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", help=say("help.version"), callback=_version, is_eager=True)
    ] = False,
    lang: flags.Lang = None,
) -> None:
    """Holds the options that come before a command. ``cli`` has read the language already."""


def _app() -> typer.Typer:
    helping = {"help_option_names": ["-h", "--help"]}
    whole = typer.Typer(help=say("help.sendan"), epilog=say("help.epilog"), context_settings=helping, **_SETTINGS)
    whole.callback()(_root)
    for module in COMMANDS:
        name = module.__name__.rpartition(".")[2]
        whole.command(name, help=say(f"help.{name}"))(_flattened(module.command))
    of_rules = typer.Typer(help=say("help.rules"), **_SETTINGS)
    for name, command in rules.COMMANDS.items():
        of_rules.command(name, help=say(f"help.rules_{name}"))(_flattened(command))
    whole.add_typer(of_rules, name="rules")
    return whole


run_command = _app()
