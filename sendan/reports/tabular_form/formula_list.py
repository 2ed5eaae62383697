"""The formulas that stand once before a table, each with its condition and source."""

from typing import NamedTuple

from markupsafe import Markup

from sendan.language import say
from sendan.reports.formulas.excel_formulas import is_iterated
from sendan.reports.formulas.limits import with_limits
from sendan.reports.formulas.mathml import Typesetter, is_long, math, operator, symbol
from sendan.reports.formulas.notation import for_display
from sendan.reports.formulas.substitution import EQUALS
from sendan.reports.formulas.tables import end_rules, with_unit
from sendan.reports.topic_text import classes_note
from sendan.rules.code import Check, Citation, Code, Step
from sendan.rules.expressions.tree import Node

_LETTERS = "abcdefghijklmnopqrstuvwxyz"


class Case(NamedTuple):
    """``mark`` is the letter that a column shows for it. It is empty where a step has no choice of formula."""

    mark: str
    equation: Markup
    condition: Markup
    note: str
    source: str


class Formula(NamedTuple):
    number: int
    heading: str
    label: str
    cases: list[Case]


def letter(place: int) -> str:
    """a to z, and then aa."""
    rounds, last = divmod(place, len(_LETTERS))
    return (letter(rounds - 1) if rounds else "") + _LETTERS[last]


def _source(citation: Citation) -> str:
    tags = [say(f"pages.evidence_{citation.evidence}"), *([say("pages.users")] if citation.users else [])]
    return f"{citation.source} [{', '.join(tags)}]"


def _typeset(code: Code, tree: Node, after: str = "", stacked: bool = True) -> Markup:
    shown = for_display(tree, code)
    long = is_long(shown) or not stacked
    return math(Typesetter(code, stacked=not long)(shown), after, kind="long" * long)


def _condition(code: Code, step: Step, place: int, listed: dict[int, str]) -> Markup:
    """A case's condition. The "otherwise" case also names the conditions of earlier cases that are not listed."""
    branch = step.branches[place]
    said: list[str] = [say("pages.in_scope", pack=branch.citation.pack)] if branch.gate else []
    if branch.when:
        said.append(_typeset(code, branch.when, stacked=False))
    else:
        earlier = [(i, other.when) for i, other in enumerate(step.branches[:place]) if other.gate == branch.gate]
        unlisted = [_typeset(code, when, stacked=False) for i, when in earlier if when and i not in listed]
        if any(i < place for i in listed):
            said.append(say("pages.otherwise"))
        if unlisted:
            said.append(Markup(say("form.except", conditions="; ".join(unlisted))))
    return Markup(", ").join(said)


def step_cases(code: Code, step: Step, marks: dict[int, str]) -> list[Case]:
    """``marks`` has the branches that some section takes, by their places."""
    cases = []
    for place, mark in marks.items():
        branch, left = step.branches[place], symbol(step.symbol) + EQUALS
        if step.passes_on(branch):
            cases.append(Case(mark, math(left) + " " + say("pages.as_typed"), Markup(), "", ""))
            continue
        notes = [str(branch.note)] if branch.note else []
        if table := branch.value.table:
            points = (f"({with_unit(x, table.x_unit)}, {with_unit(y, table.y_unit)})" for x, y in table.points)
            notes += [say("form.points", points=", ".join(points)), *end_rules(table)]
        if not branch.note and any(map(is_iterated, branch.value.walk())):
            notes.append(say("form.iterated"))
        if step.worded:
            equation = math(left) + " " + str(code.fields[step.name].word(branch.value.value))
        else:
            long = is_long(for_display(branch.value, code))
            equation = math(left, *with_limits(branch.value, code, stacked=not long), kind="long" * long)
        condition = _condition(code, step, place, marks)
        cases.append(Case(mark, equation, condition, " ".join(notes), _source(branch.citation)))
    return cases


def check_case(code: Code, check: Check) -> Case:
    limit = "" if check.classes else operator("<=") + "<mn>1</mn>"
    equation = _typeset(code, Node("/", (check.demand, check.capacity)), after=limit)
    condition = _typeset(code, check.when, stacked=False) if check.when else Markup()
    return Case("", equation, condition, classes_note(check), _source(check.citation))
