"""The Jinja environment. Everything is escaped unless it is marked as markup, and a page needs no other file."""

from collections.abc import Iterator, MutableMapping
from functools import cache
from itertools import groupby
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, Template
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup, escape

from sendan.checks.verdicts import NOT_CHECKED, OK
from sendan.language import current, say
from sendan.reports.formulas import mathml
from sendan.reports.formulas.notation import conversions, working_names
from sendan.reports.number_text import figure, ratio_text
from sendan.reports.status_text import status_text
from sendan.reports.title_block import Project
from sendan.rules.code import Code
from sendan.units.output_units import amount, chosen_system, unit_text
from sendan.units.registry import FORCE, pretty
from sendan.version import __version__

# Marks a place that each row fills in. Users' text is escaped, and so cannot forge one.
SLOT = Markup("<slot/>")
STATUS_CLASSES = ("ok", "ng", "nc")
_FIXED_MESSAGE = ("variable_begin", "name", "lparen", "string", "rparen", "variable_end")


def badge(status: int, badly_detailed: bool = False) -> Markup:
    return _badge(int(status), badly_detailed, current())


@cache
def _badge(status: int, badly_detailed: bool, lang: str) -> Markup:
    style = "detail" if badly_detailed and status == OK else STATUS_CLASSES[status]
    return Markup('<span class="badge {}">{}</span>').format(style, status_text(status, badly_detailed))


def _working_units(code: Code) -> str:
    return f"{say('pages.working_units', **working_names(code))} {conversions(code)}".rstrip()


class _FixedMessages(Extension):
    """Replaces each ``{{ say("area.name") }}`` with its escaped text as a template is compiled.

    Most of a page's calls are of this kind. As plain text they cost nothing to compile or to render.
    """

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        tokens: list[Token] = []
        for token in stream:
            tokens.append(token)
            if token.type == "variable_end":
                last = tokens[-len(_FIXED_MESSAGE) :]
                if tuple(each.type for each in last) == _FIXED_MESSAGE and last[1].value == "say":
                    tokens[-len(last) :] = [Token(token.lineno, "data", str(escape(say(last[3].value))))]
        for is_text, run in groupby(tokens, lambda token: token.type == "data"):
            first, *rest = run
            if is_text:
                yield first._replace(value=first.value + "".join(token.value for token in rest))
            else:
                yield from (first, *rest)


class _Environment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja copies these for every sheet, and its own ChainMap is slow to copy. Ours never change."""
        return {**self.globals, **(d or {})}


def template_from_text(text: str) -> Template:
    """A template that is no file of this package, compiled once for each language and system of units."""
    return _compiled(text, current(), chosen_system())


@cache
def _compiled(text: str, lang: str, units: str) -> Template:
    return _environment(lang, units).from_string(text)


def environment() -> Environment:
    """The environment of the language and the units in force. Its templates have their fixed messages in them."""
    return _environment(current(), chosen_system())


@cache
def _environment(lang: str, units: str) -> Environment:
    jinja = _Environment(
        extensions=[_FixedMessages],
        loader=ChoiceLoader(
            [PackageLoader("sendan.reports.pages", folder) for folder in (".", "sheet", "shared", "book")]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # folding constants takes longer at each start than it saves
    )
    jinja.globals |= {"say": say, "lang": current, "version": __version__, "badge": badge}
    jinja.globals |= {"NOT_CHECKED": NOT_CHECKED, "status_text": status_text, "status_classes": STATUS_CLASSES}
    jinja.globals |= {"force_unit": unit_text(FORCE), "working_units": _working_units}
    jinja.filters |= {"figure": figure, "ratio": ratio_text, "amount": amount, "unit": pretty}
    jinja.filters |= {"symbol": lambda text: mathml.math(mathml.symbol(text)), "count": "{:,}".format}
    return jinja


def render(template: str, /, **context: Any) -> str:
    return environment().get_template(f"{template}.html").render(context)


def title_block_pieces(project: Project) -> dict[str, Markup]:
    """The pieces of ``title_block.html``, rendered once for a page that repeats them."""
    macros = environment().get_template("title_block.html").module
    return {name: getattr(macros, name)(project) for name in ("office", "job", "signatures")}


def macro_pattern(macro: str, /, **arguments: Any) -> str:
    """One of ``parts.html``'s macros as a format string, with a ``{}`` for each ``SLOT``."""
    markup = str(getattr(environment().get_template("parts.html").module, macro)(**arguments))
    return markup.replace("{", "{{").replace("}", "}}").replace(SLOT, "{}")
