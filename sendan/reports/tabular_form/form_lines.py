"""The lines of one code's table: one for each input, step and check, with a cell for every section."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from sendan.arrays import NAN, Column, Floats, Mask, Objects, Rows, filled, spread
from sendan.checks.run import Part, Run
from sendan.checks.verdicts import NG, NOT_CHECKED, Verdicts
from sendan.fields import SHAPES, Field
from sendan.language import say
from sendan.reports.number_text import DIGITS, figure, ratio_text
from sendan.reports.status_text import status_text, status_words
from sendan.reports.tabular_form.column_order import column_order
from sendan.reports.tabular_form.formula_list import Formula, check_case, letter, step_cases
from sendan.reports.tabular_form.precision import Precision
from sendan.reports.topic_text import ratio_heading, shear_heading, topic_columns
from sendan.rules.as_printed import as_printed
from sendan.rules.code import CheckKind, Step
from sendan.rules.expressions.tree import Node
from sendan.rules.second_direction.turned_inputs import SECOND, TURNED
from sendan.units.output_units import amount, shown_unit, unit_text
from sendan.units.registry import FORCE, Dimension, Unit, pretty

DASH, DEFAULT = "—", "*"


class Kind(Enum):
    FIGURES = auto()
    WORDS = auto()
    #: The governing ratio.
    TOTAL = auto()
    VERDICT = auto()


@dataclass(eq=False)
class Line:
    """One line of the table. Each of ``marks`` is printed before its text: a case's letter, a default's star, or NG.

    A page shows the line only if it is ``needed`` by one of the page's sections. ``number`` is its formula's number.
    """

    name: str
    heading: str
    label: str
    texts: Objects
    marks: Objects
    needed: Mask
    kind: Kind = Kind.FIGURES
    symbol: str = ""
    unit: str = ""
    number: int | None = None
    #: A step's heading among the formulas. A table has room only for a rule between groups.
    group: str = ""


def _figures(values: Floats, digits: Rows) -> Objects:
    """Each distinct value is spelt once."""
    texts = filled(len(values), DASH)
    known = ~np.isnan(values)
    for count in np.unique(digits[known]).tolist():
        some = known & (digits == count)
        distinct, places = np.unique(values[some] + 0.0, return_inverse=True)
        texts[some] = np.array([figure(value, count) for value in distinct.tolist()], dtype=object)[places]
    return texts


class Lines:
    """The lines for some rows under one code, or under none. A row that was not checked shows only its inputs."""

    def __init__(self, run: Run, part: Part | None, rows: Rows) -> None:
        self._run, self._rows, self._n = run, rows, len(rows)
        self._code = part.verdicts.evaluation.code if part else None
        self._checked: Mask = run.status[rows] != NOT_CHECKED
        self._defaults: dict[str, Floats] = {}
        self.formulas: list[Formula] = []
        verdicts, worked = None, []
        if part and self._checked.any():
            verdicts = Verdicts(
                as_printed(part.verdicts.evaluation, run.place_in_part[rows[self._checked]]), run.strict
            )
            self._precision = Precision(verdicts)
            worked = [*self._steps(verdicts), *self._checks(verdicts)]
        self.lines = [*self._inputs(verdicts), *worked, *self._outcome(verdicts)]

    def _widened(self, column: Column, elsewhere: object = NAN) -> Column:
        """A column of the checked rows, as one of all the rows."""
        whole = np.full(self._n, elsewhere)
        whole[self._checked] = column
        return whole

    def _unit(self, dimension: Dimension) -> Unit:
        return self._code.tabled_in(dimension) if self._code else shown_unit(dimension)

    def _valued(self, about: Step | Field, heading: str, values: Floats, words: Field | None) -> Line:
        known, unit = ~np.isnan(values), self._unit(about.dimension)
        if words and words.choices:
            kind, texts = Kind.WORDS, filled(self._n, DASH)
            texts[known] = [str(words.word(place)) for place in values[known].tolist()]
        else:
            digits = self._widened(self._precision.of(about.name) if self._checked.any() else DIGITS, DIGITS)
            kind, texts = Kind.FIGURES, _figures(values / unit.factor, digits)
        marks = filled(self._n, "")
        return Line(about.name, heading, str(about.label), texts, marks, known, kind, about.symbol, pretty(unit.text))

    def _always(self, name: str, heading: str, label: str, texts: Objects, kind: Kind, unit: str = "") -> Line:
        return Line(name, heading, label, texts, filled(self._n, ""), np.ones(self._n, dtype=bool), kind, unit=unit)

    def _read(self, verdicts: Verdicts, name: str) -> Floats:
        """An input, on the rows that read it."""
        given = verdicts.evaluation.lookup(Node("input", name=name))
        values: Floats = self._widened(np.where(verdicts.usage.inputs[name], given, NAN))
        return values

    def _inputs(self, verdicts: Verdicts | None) -> list[Line]:
        table, heading, lines = self._run.schedule.table, say("pages.inputs"), []
        if not (self._code and self._code.is_punching):
            words = [say(f"pages.shape_{shape}") for shape in SHAPES]
            shapes = [DASH if s != s else words[int(s)] for s in spread(table.value("shape"), self._rows).tolist()]
            lines.append(self._always("shape", heading, say("pages.shape"), np.array(shapes, dtype=object), Kind.WORDS))
        for name, field in (self._code.fields if self._code else self._run.schedule.fields).items():
            values = self._read(verdicts, name) if verdicts else np.full(self._n, NAN)
            if name in table.values and field.role != "aside" and not self._checked.all():
                values = np.where(self._checked, values, spread(table.value(name), self._rows))
            defaults = self._defaults.get(name, NAN)
            values = np.where(np.isnan(defaults), values, defaults)
            if not np.isnan(values).all():
                lines.append(self._valued(field, heading, values, field))
                lines[-1].marks[np.broadcast_to(~np.isnan(defaults), self._n)] = DEFAULT
        return lines

    def _branches(self, verdicts: Verdicts, step: Step) -> Rows:
        """The place of each row's branch, or -1 where the row has no use for the step."""
        evaluation, places = verdicts.evaluation, np.full(verdicts.evaluation.n, -1)
        used = verdicts.usage.steps[step.name] & ~np.isnan(evaluation.step(step.name))
        for place, taken in enumerate(evaluation.chosen(step.name)):
            places[np.broadcast_to(used & taken, evaluation.n)] = place
        whole: Rows = self._widened(places, -1)
        return whole

    def _handed_on(self, verdicts: Verdicts, step: Step, places: Rows) -> Mask:
        """The rows on which a step only passes on an input or gives a default.

        Defaults are saved for the input's line.
        """
        code, quiet = verdicts.evaluation.code, np.zeros(self._n, dtype=bool)
        turned = Node("step", name=step.name.removesuffix(SECOND) + TURNED)
        for place, branch in enumerate(step.branches):
            if step.passes_on(branch) or (branch.value == turned and code.about(turned).symbol == step.symbol):
                quiet |= places == place
            elif step.name in code.fields and branch.value.constant:
                rows = (places == place) & np.isnan(self._read(verdicts, step.name))
                defaults = self._defaults.setdefault(step.name, np.full(self._n, NAN))
                defaults[rows] = verdicts.evaluation.value(branch.value)
                quiet |= rows
        return quiet

    def _steps(self, verdicts: Verdicts) -> list[Line]:
        evaluation, code = verdicts.evaluation, verdicts.evaluation.code
        taken: dict[str, tuple[Rows, Mask]] = {}
        reads: dict[str, list[str]] = {}
        for step in (step for step in code.steps.values() if verdicts.usage.steps[step.name].any()):
            places = self._branches(verdicts, step)
            taken[step.name] = places, (places >= 0) & ~self._handed_on(verdicts, step, places) & (not step.unprinted)
            branches = [step.branches[place] for place in np.unique(places[places >= 0]).tolist()]
            trees = [tree for branch in branches for tree in (branch.when, branch.value) if tree]
            reads[step.name] = [node.name for tree in trees for node in tree.operands() if node.op == "step"]
        lines = []
        for name, heading in column_order(code, reads):
            step, (places, needed) = code.steps[name], taken[name]
            if not needed.any():
                continue
            listed = np.unique(places[places >= 0]).tolist()
            choice = len(listed) > 1 or sum(not step.passes_on(branch) for branch in step.branches) > 1
            marks = {place: letter(i) * choice for i, place in enumerate(listed)}
            values = np.where(places >= 0, self._widened(evaluation.step(name)), NAN)
            line = self._valued(step, say("pages.calculation"), values, code.fields[name] if step.worded else None)
            for place, mark in marks.items():
                line.marks[places == place] = mark
            line.needed, line.number, line.group = needed, len(self.formulas) + 1, heading
            self.formulas.append(Formula(line.number, heading, line.label, step_cases(code, step, marks)))
            lines.append(line)
        return lines

    def _checks(self, verdicts: Verdicts) -> list[Line]:
        lines = []
        headings = {
            CheckKind.STRENGTH: say("form.ratios"),
            CheckKind.DETAILING: say("form.detailing"),
            CheckKind.CLASSIFICATION: say("topics.failure_mode"),
        }
        for kind, heading in headings.items():
            for outcome in (outcome for outcome in verdicts.outcomes if outcome.check.kind == kind):
                ratios, unknown = self._widened(outcome.ratio), self._widened(outcome.unknown, False)
                needed, label, number = ~np.isnan(ratios) | unknown, str(outcome.check.label), len(self.formulas) + 1
                if needed.any():
                    texts, marks = np.array(list(map(ratio_text, ratios.tolist())), dtype=object), filled(self._n, "")
                    texts[unknown] = status_text(NOT_CHECKED)
                    if kind == CheckKind.CLASSIFICATION:
                        label = ratio_heading(outcome.check.topic)
                    else:
                        marks[ratios > 1] = status_text(NG)
                    lines.append(
                        Line(f"ratio_{outcome.check.name}", heading, label, texts, marks, needed, number=number)
                    )
                    case = check_case(verdicts.evaluation.code, outcome.check)
                    self.formulas.append(Formula(number, heading, label, [case]))
        return lines

    def _topics(self, heading: str) -> list[Line]:
        """Each topic's ratio and the failure mode, where this code checks more than shear."""
        topics = self._code.topics if self._code else ()
        lines = []
        for column in topic_columns(self._run) if len(topics) > 1 else ():
            if column.topic in topics:
                name, kind = (f"{column.topic}_ratio", Kind.FIGURES) if column.is_ratio else (column.topic, Kind.WORDS)
                texts = np.array(column.texts(self._rows), dtype=object)
                lines.append(self._always(name, heading, column.heading, texts, kind))
        return lines

    def _outcome(self, verdicts: Verdicts | None) -> list[Line]:
        run, rows, heading = self._run, self._rows, say("form.outcome")
        labels = [*(str(outcome.check.label) for outcome in (verdicts.outcomes if verdicts else ())), DASH]
        governing = np.array(labels, dtype=object)[self._widened(verdicts.governing if verdicts else -1, -1)]
        detailing = status_words(run.detailing[rows])
        unknown = self._widened(verdicts.detail_unknown if verdicts else False, False)
        detailing[(run.detailing[rows] == NOT_CHECKED) & ~unknown] = DASH
        demand, capacity, ratio = (
            np.array(list(map(spelt, column[rows].tolist())), dtype=object)
            for spelt, column in ((amount, run.demand), (amount, run.capacity), (ratio_text, run.ratio))
        )
        codes = [self._code] if self._code else []
        return [
            self._always("governing", heading, say("pages.governing"), governing, Kind.WORDS),
            self._always("demand", heading, shear_heading("demand", codes), demand, Kind.FIGURES, unit_text(FORCE)),
            self._always(
                "capacity", heading, shear_heading("capacity", codes), capacity, Kind.FIGURES, unit_text(FORCE)
            ),
            *self._topics(heading),
            self._always("ratio", heading, say("pages.ratio"), ratio, Kind.TOTAL),
            self._always("detailing", heading, say("pages.detailing"), detailing, Kind.VERDICT),
            self._always("status", heading, say("pages.verdict"), status_words(run.status[rows]), Kind.VERDICT),
        ]
