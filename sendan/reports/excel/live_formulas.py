"""The sheet of live formulas: one governing case a row, recalculated by the spreadsheet itself."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from openpyxl.utils import get_column_letter

from sendan.arrays import NAN, Column, Rows
from sendan.checks.members import case_label
from sendan.checks.run import Part, Run
from sendan.checks.verdicts import NOT_CHECKED, Outcome, Verdicts
from sendan.fields import SHAPES, Field
from sendan.language import say
from sendan.remarks import Level
from sendan.reports.excel.fast_rows import (
    FastWorkbook,
    colour_verdicts,
    formula_cells,
    set_cell,
    set_widths,
    value_cells,
    write_headers,
)
from sendan.reports.excel.page_setup import print_columns
from sendan.reports.formulas.excel_formulas import ABSENT, INFINITE, Formulas, is_iterated, nesting, or_absent
from sendan.reports.formulas.mathml import symbol_text
from sendan.reports.status_text import status_text
from sendan.reports.topic_text import class_words
from sendan.rules.code import CheckKind, Code, Step, Topic
from sendan.rules.expressions.arithmetic import SHAPE
from sendan.rules.expressions.dimensions import dimension_of
from sendan.rules.expressions.tree import Node, own_name
from sendan.units.output_units import chosen_system, shown_header, shown_unit
from sendan.units.registry import NUMBER

_HEADER_ROW = 3
_LONGEST_FORMULA = 7000
# Excel allows 64 levels of functions. A step's cases leave room for those that go round them.
_DEEPEST, _ROOM = 64, 4
_LEADING = 4


@dataclass
class _Column:
    label: str
    name: str
    kind: str
    saved: NDArray[Any]
    formula: str = ""


def _fits(cases: str) -> bool:
    return nesting(cases) <= _DEEPEST - _ROOM and len(cases) <= _LONGEST_FORMULA - 100


def _in_words(saved: NDArray[Any], field: Field | None) -> NDArray[Any]:
    if not (field and field.choices):
        return saved
    return np.array([each if each == ABSENT else field.words[int(each)] for each in saved], dtype=object)


def _trees(code: Code) -> list[Node]:
    trees = [tree for step in code.steps.values() for tree in step.trees]
    trees += [tree for check in code.checks for tree in (check.when, check.demand, check.capacity) if tree]
    return trees + [remark.when for remark in code.remarks if remark.when and remark.kind == Level.FAULT]


class _Layout:
    """The columns after the leading ones: inputs, constants, steps and ratios."""

    def __init__(self, verdicts: Verdicts) -> None:
        self.verdicts, self.evaluation, code = verdicts, verdicts.evaluation, verdicts.evaluation.code
        self.columns: list[_Column] = []
        self.cells: dict[Node, tuple[str, float]] = {}
        self.write = Formulas(self.cells, code.fields)
        nodes = [node for tree in _trees(code) for node in tree.walk()]
        shapes = np.array(SHAPES, dtype=object)[
            np.broadcast_to(self.evaluation.lookup(SHAPE), self.evaluation.n).astype(int)
        ]
        self._add(SHAPE, _Column(say("pages.shape"), "shape", "input", shapes))
        read = {node.name for node in nodes if node.op in ("input", "given")}
        for field in (field for field in code.fields.values() if field.name in read):
            node, factor = Node("input", name=field.name), shown_unit(field.dimension).factor
            saved = _in_words(self._saved(self.evaluation.lookup(node) / factor), field)
            label = str(field.label) if field.choices else f"{field.label} {symbol_text(field.symbol)}"
            self._add(node, _Column(label, shown_header(field.name, field.dimension), "input", saved), factor)
        self.inputs = f"{get_column_letter(_LEADING + 1)}#:{get_column_letter(_LEADING + len(self.columns))}#"
        self._reversals = self._moment_reversed() if Topic.BENDING in code.topics else []
        for step in code.steps.values():
            for call in dict.fromkeys(node for tree in step.trees for node in tree.walk() if is_iterated(node)):
                self._constant(call)
            factor = shown_unit(step.dimension).factor
            name = shown_header(
                own_name(step.name) + ("_base" if "@" in step.name else "_used" * (step.name in read)),
                step.dimension,
            )
            saved = _in_words(self._saved(self.evaluation.step(step.name) / factor), code.fields.get(step.name))
            self._add(
                Node("step", name=step.name),
                _Column(str(step.label), name, "step", saved, self._step(step, factor)),
                factor,
            )
        self.ratios: dict[CheckKind, list[str]] = {kind: [] for kind in CheckKind}
        for outcome in verdicts.outcomes:
            check, ratio = (
                outcome.check,
                np.where(outcome.unknown, np.nan, np.nan_to_num(outcome.ratio, posinf=INFINITE)),
            )
            column = _Column(
                str(check.label), f"ratio_{check.name}", "step", self._saved(ratio), self.write.ratio(check)
            )
            cell = f"{self._add(None, column)}#+0"
            self.ratios[check.kind].append(cell)
            if check.classes:
                self._class(outcome, cell)

    def _moment_reversed(self) -> list[str]:
        """A test that Md has changed its sign on a row whose tension face is filled in, and so does not follow it."""
        moment, face = (Node("input", name=name) for name in ("Md", self.evaluation.code.own("tension_face")))
        if moment not in self.cells or face not in self.cells:
            return []
        saved = self._saved(np.sign(self.evaluation.lookup(moment)))
        sign = self._add(None, _Column(say("topics.sign_of_moment"), "Md_sign", "constant", saved))
        return [f'IF({self.cells[face][0]}#="{ABSENT}",FALSE,SIGN({self.write.number(moment)})<>{sign}#)']

    def _class(self, outcome: Outcome, ratio: str) -> None:
        """A classification's word. It has none where it does not apply."""
        check = outcome.check
        formula = f'IF(ROUND({ratio},13)<=1,"{check.classes[0]}","{check.classes[1]}")'
        formula = f"IF({self.write.condition(check.when)},{formula},NA())" if check.when else formula
        words = class_words(check, np.broadcast_to(outcome.ratio, self.evaluation.n))
        saved = np.where(words == "", ABSENT, words)
        self._add(None, _Column(str(check.label), check.name, "step", saved, or_absent(formula)))

    def _step(self, step: Step, factor: float) -> str:
        """Where a step's cases would nest too deep, the later ones go to columns of their own."""
        if step.worded:
            return or_absent(self.write.word(step.branches))
        branches, otherwise = step.branches, "NA()"
        while len(branches) > 1 and not _fits(self.write.cases(branches, otherwise)):
            cut = next(
                (i for i in range(1, len(branches)) if _fits(self.write.cases(branches[i:], otherwise))),
                len(branches) - 1,
            )
            formula, saved = or_absent(self.write.cases(branches[cut:], otherwise)), self._from_case(step, cut)
            column = _Column(
                say("pages.later_cases", label=step.label), f"{step.name}_from_{cut + 1}", "step", saved, formula
            )
            branches, otherwise = branches[:cut], f"{self._add(None, column)}#+0"
        text = self.write.cases(branches, otherwise)
        return or_absent(text if factor == 1 else f"({text})/{factor:.17g}")

    def _from_case(self, step: Step, first: int) -> NDArray[Any]:
        found: Column = NAN
        for branch in reversed(step.branches[first:]):
            yes, no = self.evaluation.truth(branch.condition)
            found = np.where(yes, self.evaluation.value(branch.value), np.where(no, found, NAN))
        return self._saved(found)

    def _saved(self, column: Column) -> NDArray[Any]:
        column = np.broadcast_to(column, self.evaluation.n)
        return np.where(np.isnan(column), ABSENT, column.astype(object))

    def _add(self, node: Node | None, column: _Column, factor: float = 1) -> str:
        self.columns.append(column)
        letter = get_column_letter(_LEADING + len(self.columns))
        if node:
            self.cells[node] = letter, factor
        return letter

    def _constant(self, call: Node) -> None:
        """An iterated value, and a key to the arguments that it was found for. It is withheld once they change.

        Each argument has its own weight and keeps its sign, so that the key also changes when two are exchanged, as
        the faces' steel is when the moment is reversed.
        """
        code = self.evaluation.code
        dimension = (chosen_system() and dimension_of(call, lambda node: code.about(node).dimension)) or NUMBER
        factor = shown_unit(dimension).factor
        found = self._saved(self.evaluation.value(call) / factor)
        weights = [round(math.sqrt(place + math.pi), 6) for place in range(len(call.args))]
        values = [self.evaluation.value(arg) for arg in call.args]
        key = sum(w * np.sign(x) * np.log1p(np.abs(x)) for w, x in zip(weights, values, strict=True))
        value = self._add(None, _Column(say("pages.iterated"), shown_header(call.name, dimension), "constant", found))
        kept = self._add(None, _Column(say("pages.iterated_key"), f"{call.name}_key", "constant", self._saved(key)))
        cells = map(self.write.number, call.args)
        now = "+".join(f"{w}*SIGN({x})*LN(1+ABS({x}))" for w, x in zip(weights, cells, strict=True))
        formula = or_absent(f"IF(ABS({now}-{kept}#)<1E-9,{value}#+0,NA())")
        name = shown_header(f"{call.name}_used", dimension)
        self._add(call, _Column(say("pages.iterated_valid"), name, "step", found, formula), factor)

    def verdict_formulas(self) -> tuple[str, str]:
        """Those of the status, which is in column C, and of the ratio, in column D."""
        code = self.evaluation.code
        refusals = [self.write.condition(r.when) for r in code.remarks if r.when and r.kind == Level.FAULT]
        blank = ",".join([f"COUNTBLANK({self.inputs})>0", *refusals, *self._reversals])
        ratio = or_absent(f"IF(OR({blank}),NA(),MAX({','.join(self.ratios[CheckKind.STRENGTH])}))")
        worst = ",".join(["D#+0", *(self.ratios[CheckKind.DETAILING] if self.verdicts.strict else ())])
        return f'IFERROR(IF(ROUND(MAX({worst}),13)<=1,"OK","NG"),"{status_text(NOT_CHECKED)}")', ratio


def add_live_sheet(book: FastWorkbook, title: str, run: Run, part: Part, rows: Rows) -> None:
    table, sheet = run.schedule.table, book.sheet(title)
    layout = _Layout(Verdicts(part.verdicts.evaluation.subset(run.place_in_part[rows]), run.strict))
    status, ratio = layout.verdict_formulas()
    columns = [
        _Column(say("pages.member"), "id", "text", table.text("id")[rows]),
        _Column(say("pages.case"), "case", "text", np.array([case_label(table, row) for row in rows], dtype=object)),
        _Column(say("pages.verdict"), "status", "text", np.array(["OK", "NG"], dtype=object)[run.status[rows]], status),
        _Column(say("pages.ratio"), "ratio", "ratio", np.minimum(run.ratio[rows], INFINITE), ratio),
        *layout.columns,
    ]
    if any(len(column.formula) > _LONGEST_FORMULA or nesting(column.formula) > _DEEPEST for column in columns):
        set_cell(sheet, 1, 1, say("pages.live_too_long", code=part.code.name))
        return
    set_cell(
        sheet,
        1,
        1,
        " ".join([say("pages.live_note", code=part.code.name, absent=ABSENT), *map(str, part.code.cautions)]),
        italic=True,
    )
    write_headers(sheet, 2, [column.label for column in columns], "E8EDF4", "1F3A5F")
    write_headers(sheet, _HEADER_ROW, [column.name for column in columns])
    sheet.row_dimensions[2].height = 62
    set_widths(sheet, [14, 16, 14, *[14] * (len(columns) - 3)])
    styles = {
        "text": "",
        "ratio": book.style("0.000"),
        "step": book.style("0.0###"),
        "input": book.style(back="FFFBE6", ink="0033AA"),
        "constant": book.style(back="FAD9B5"),
    }
    cells = [
        formula_cells(c.formula, _HEADER_ROW + 1, c.saved, styles[c.kind])
        if c.formula
        else value_cells(c.saved, styles[c.kind])
        for c in columns
    ]
    book.rows(sheet, _HEADER_ROW, len(rows), cells, frozen=_LEADING)
    print_columns(sheet, _LEADING, _HEADER_ROW + len(rows), first_row=2)
    sheet.page_setup.orientation = "portrait"
    colour_verdicts(sheet, 3, _HEADER_ROW + 1, _HEADER_ROW + len(rows))
