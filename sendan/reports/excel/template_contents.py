"""The columns and the example rows of a template: the usual ones, or those of one code."""

import csv
from dataclasses import dataclass
from importlib.resources import files

import pandas as pd

from sendan.checks.one_topic import only
from sendan.checks.run import Run
from sendan.checks.schedule_and_codes import fields_of, load_by_row
from sendan.checks.verdicts import NG, OK
from sendan.errors import SendanError
from sendan.fields import Field, member_fields
from sendan.language import say
from sendan.rules.code import Code, Topic
from sendan.rules.expressions.tree import Node
from sendan.rules.loading.compose import load_code
from sendan.rules.pruning import narrowed
from sendan.schedules.meaning.word_lists import meanings
from sendan.schedules.options import Options

Row = dict[str, str]

_TEMPLATE_ONLY = ("Md2", "Aw2", "Mu", "alpha", "Ped", "alpha_p", "code")
_EXAMPLES = ("G1", "T1", "P1", "G7", "C6", "W1")
# For a code that checks torsion.
_TORQUES = {"G7": {"Td": "25"}}
# The bars' notation gives these.
_IMPLIED = ("bar_diameter", "bar_count")
# The second direction reads each of these in place of another input.
_SECOND = {"Vd2": "Vd", "Md2": "Md", "Aw2": "Aw"}


@dataclass(frozen=True)
class TemplateContents:
    """``code`` is None for the usual template."""

    names: list[str]
    rows: list[Row]
    fields: dict[str, Field]
    code: Code | None = None


def demo_contents() -> TemplateContents:
    with (files("sendan.datasets") / "demo.csv").open(encoding="utf-8") as stream:
        rows = [row | {"case": row["case"] and say(f"pages.demo_{row['case']}")} for row in csv.DictReader(stream)]
    return TemplateContents(list(rows[0]), rows, member_fields())


def usual_contents() -> TemplateContents:
    demo = demo_contents()
    rows = [next(row for row in demo.rows if row["id"] == name) for name in _EXAMPLES]
    return TemplateContents([*demo.names, *_TEMPLATE_ONLY], rows, demo.fields)


def contents_for(name: str) -> TemplateContents:
    """The inputs that a code reads, and rows that it can check: the usual ones or, failing those, its packs' own."""
    code, usual = load_code(name), usual_contents()
    names = _columns(code, usual.names)
    rows = [row | _TORQUES.get(row["id"], {}) for row in usual.rows]
    rows = _checkable_rows([{each: row[each] for each in names if row.get(each)} for row in rows], name)
    if not rows:
        rows = _pack_example_rows(code, name)
        names = _columns_for_examples(code, usual, rows)
        rows = _checkable_rows([dict.fromkeys(names, "") | row for row in rows], name)
    return TemplateContents(names, rows, fields_of([code]), code)


def _pack_example_rows(code: Code, name: str) -> list[Row]:
    """The first few worked examples of a code's packs that it can check, as rows E1, E2 and so on."""
    examples = [example.inputs for pack in reversed(code.packs) for example in pack.spec.examples]
    known = [inputs for inputs in examples if inputs.keys() <= {"id", "shape", *code.fields}]
    chosen = _checkable_rows([inputs | {"id": "example"} for inputs in known], name)[: len(_EXAMPLES)]
    return [row | {"id": f"E{i}"} for i, row in enumerate(chosen, 1)]


def _columns_for_examples(code: Code, usual: TemplateContents, rows: list[Row]) -> list[str]:
    """The columns that the example rows give, and the others that suit their kind of member."""
    given = dict.fromkeys(each for row in rows for each in row)
    # A header such as rho is read only where there is no column As, even an empty one.
    rivals = {rival for each in given.keys() & {"rho"} for rival in meanings()["gives_way_to"].get(each, ())}
    plain = _columns(narrowed(code, given), [each for each in usual.names if each not in _SECOND])
    # A size that no example gives belongs to another kind of member, such as a beam's width to a slab.
    unused = {each for each in plain if each in usual.fields and usual.fields[each].role == "section"} - {*given}
    return list(dict.fromkeys([*(each for each in plain if each not in rivals | unused), *given]))


def _columns(code: Code, usual: list[str]) -> list[str]:
    """Those of the usual columns that a code reads, and then its others, less the rarer forms of a built member."""
    read = _inputs_read(code)
    common = [each for each in usual if each not in code.scope.own and _SECOND.get(each, each) in read]
    of_parts = read - _inputs_read(only(Topic.SHEAR, code))
    wanted = [each for each, field in code.fields.items() if each in read and (each in of_parts or not field.built)]
    others = [each for each in wanted if each not in _IMPLIED]
    national = meanings()["parameters"]  # these are better set once, in a pack
    return list(
        dict.fromkeys(["id", "case", *common, *(e for e in others if e not in national or e in code.scope.own)])
    )


def _inputs_read(code: Code) -> set[str]:
    """What the checks read, and the packs' own inputs, which may serve only a requirement or a warning."""
    read = {name for name, field in code.fields.items() if field.role == "user"}
    parameters = {name for name, field in code.fields.items() if field.role == "parameter"}
    checks = [tree for check in code.checks for tree in (check.when, check.demand, check.capacity)]
    return (
        read
        | _inputs_reached(code, checks)
        | (_inputs_reached(code, [remark.when for remark in code.remarks]) & parameters)
    )


def _inputs_reached(code: Code, trees: list[Node | None]) -> set[str]:
    inputs: set[str] = set()
    steps: set[str] = set()
    waiting = list(filter(None, trees))
    while waiting:
        for node in waiting.pop().walk():
            if node.op in ("input", "given", "shape"):
                inputs.add("shape" if node.op == "shape" else node.name)
            elif node.op == "step" and node.name not in steps:
                steps.add(node.name)
                waiting += code.steps[node.name].trees
    return inputs


def _checkable_rows(rows: list[Row], code: str) -> list[Row]:
    """The rows that are OK under a code or, if there are none, those that are NG."""
    statuses = [_status(row, code) for row in rows]
    wanted = OK if OK in statuses else NG
    return [row for row, status in zip(rows, statuses, strict=True) if status == wanted]


def _status(row: Row, code: str) -> int | None:
    try:
        return int(Run(*load_by_row(pd.DataFrame([row]), None, code, Options()), sizing=False).status[0])
    except SendanError:  # too few of its cells are left to make a table
        return None
