"""The remarks that a code puts on its rows: why some have no verdict, and the warnings on the others.

Here ``rows`` are the table's rows that a set of verdicts covers, and a mask runs over just those.
"""

import numpy as np

from sendan.arrays import NAN, Column, Mask, Rows, rows_of, spread
from sendan.checks.alternatives import LeastFavourable, disagrees, has_two_faces, is_paired
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, Verdicts
from sendan.fields import forces_beside_shear
from sendan.language import brief, say
from sendan.remarks import Level, Remarks
from sendan.rules.code import CheckKind
from sendan.rules.evaluation import Evaluation
from sendan.rules.expressions.arithmetic import meet
from sendan.rules.expressions.tree import own_name
from sendan.rules.tracing import Cause, Why, causes
from sendan.schedules.table import Table, missing
from sendan.units.output_units import amount, in_place_of
from sendan.units.registry import pretty

# Some inputs are needed only because the row gives another. Each line has those inputs, the other, and the remedy.
_REMEDIES = (
    (("link_diameter",), "cover", "checks.remedy_link"),
    (("bar_diameter", "bar_diameter_top", "bar_diameter_bottom"), "cover", "checks.remedy_bar"),
    (("As_top",), "As_bottom", "checks.remedy_face"),
    (("As_bottom",), "As_top", "checks.remedy_face"),
)


def explain_unchecked(remarks: Remarks, table: Table, rows: Rows, verdicts: Verdicts, unchecked: Mask) -> None:
    """Say why rows that were read without fault have no verdict."""
    evaluation, code = verdicts.evaluation, verdicts.evaluation.code

    def fault(mask: Mask, problem: str) -> None:
        remarks.add(Level.FAULT, rows[mask], [f"{place}: {problem}" for place in table.places(rows[mask])])

    def unexplained() -> Mask:
        return unchecked & ~remarks.has[Level.FAULT][rows]

    for remark in code.remarks:
        if remark.kind == Level.FAULT:
            fault(unchecked & evaluation.truth(remark.when)[0], f"{remark.citation.pack}: {remark.message}")
    for cause in causes(evaluation, verdicts.needs(unchecked & ~verdicts.refused)):
        if cause.kind == Why.MISSING:
            lacking = rows[cause.rows]
            said = missing(table, lacking, cause.name, code.fields[cause.name].label)
            remarks.add(Level.FAULT, lacking, _with_remedies(said, table, lacking, cause.name))
        else:
            name, pack = own_name(cause.name), code.steps[cause.name].branches[0].citation.pack
            fault(
                cause.rows & ~_refuse_off_table(remarks, table, rows, evaluation, cause),
                say("checks.undefined" if cause.kind == Why.UNDEFINED else "checks.no_case", name=name, pack=pack),
            )
    for outcome in verdicts.outcomes:
        fault(
            unexplained() & outcome.unknown,
            say("checks.undefined", name=outcome.check.name, pack=outcome.check.citation.pack),
        )
    fault(unexplained(), say("checks.no_answer", code=code.name))


def _refuse_off_table(remarks: Remarks, table: Table, rows: Rows, evaluation: Evaluation, cause: Cause) -> Mask:
    """Tell the rows that lie beyond an end of one of a step's tables, and give those rows."""
    step, refused = evaluation.code.steps[cause.name], np.zeros(len(rows), dtype=bool)
    for branch, taken in zip(step.branches, evaluation.chosen(step.name), strict=False):
        if not (points := branch.value.table):
            continue
        x, unit = evaluation.value(branch.value.args[0]), in_place_of(points.x_unit)
        off = rows_of(cause.rows & taken & points.refuses(x), len(rows))
        refused[off] = True
        low, high = (brief(end / unit.factor) for end in points.xs[[0, -1]].tolist())
        high = f"{high} {pretty(unit.text)}".strip()
        about = {"pack": branch.citation.pack, "of": points.of, "name": own_name(step.name), "label": step.label}
        said = [
            f"{place}: "
            + say("rules.off_table", x=f"{value:.7g} {pretty(unit.text)}".strip(), low=low, high=high, **about)
            for place, value in zip(table.places(rows[off]), (spread(x, off) / unit.factor).tolist(), strict=True)
        ]
        remarks.add(Level.FAULT, rows[off], said)
    return refused


def _with_remedies(said: list[str], table: Table, rows: Rows, name: str) -> list[str]:
    for names, other, key in _REMEDIES:
        if name in names:
            for i in np.flatnonzero(~np.isnan(spread(table.value(other), rows))).tolist():
                said[i] += " " + say(key)
    return said


def remark_on_checked(remarks: Remarks, rows: Rows, verdicts: Verdicts, base: Verdicts | None) -> None:
    evaluation, code = verdicts.evaluation, verdicts.evaluation.code
    checked = verdicts.status != NOT_CHECKED

    def add(kind: Level, mask: Column, text: str) -> None:
        remarks.add(kind, rows[rows_of(meet(checked, mask), len(rows))], text)

    for caution in code.cautions:
        remarks.add(Level.WARNING, rows, str(caution))
    for remark in code.remarks:
        pack, holds = remark.citation.pack, evaluation.truth(remark.when)[0]
        if remark.kind == Level.WARNING:
            add(Level.WARNING, holds, f"{pack}: {remark.message}")
        elif remark.kind == Level.NOTE:
            add(Level.NOTE, holds, say("checks.out_of_scope", pack=pack, reason=str(remark.message).rstrip(".。")))
    for outcome in verdicts.outcomes:
        if outcome.check.kind == CheckKind.DETAILING:
            add(Level.WARNING, outcome.ratio > 1, say("checks.detailing_fails", check=outcome.check.label))
            add(Level.WARNING, outcome.unknown, say("checks.detailing_unknown", check=outcome.check.label))
    if base:
        _remark_on_rescued(remarks, rows, verdicts, base)


def remark_on_choice(remarks: Remarks, table: Table, rows: Rows, verdicts: LeastFavourable) -> None:
    """Say which of a row's alternatives governs, and what fails only in the others."""
    checked = verdicts.status != NOT_CHECKED
    if (faced := has_two_faces(verdicts.evaluation.code, verdicts.given)).any():
        _remark_on_faces(remarks, rows, verdicts, checked & faced)
    if verdicts.every is verdicts:
        return
    _remark_on_pairs(remarks, table, rows, verdicts, checked)
    if len(verdicts.evaluation.code.topics) > 1:
        _remark_on_other_topics(remarks, rows, verdicts, checked)
    for own, every in zip(verdicts.outcomes, verdicts.every.outcomes, strict=True):
        if own.check.kind == CheckKind.DETAILING:
            elsewhere = checked & verdicts.in_any(every.ratio > 1) & ~(own.ratio > 1)
            remarks.add(Level.WARNING, rows[elsewhere], say("checks.detailing_elsewhere", check=own.check.label))


def _remark_on_other_topics(remarks: Remarks, rows: Rows, verdicts: LeastFavourable, checked: Mask) -> None:
    """The alternative that governs in bending need not be the worst in shear, and so on."""
    for topic in verdicts.evaluation.code.topics:
        worst = verdicts.worst_ratio(topic)
        larger = checked & (worst > verdicts.largest(topic)[0] * 1.0005)
        said = [
            say("checks.larger_elsewhere", topic=say(f"checks.topic_{topic}"), ratio=each) for each in worst[larger]
        ]
        remarks.add(Level.NOTE, rows[larger], said)


def _remark_on_faces(remarks: Remarks, rows: Rows, verdicts: LeastFavourable, faced: Mask) -> None:
    inputs, code = verdicts.evaluation.inputs, verdicts.evaluation.code
    name, Md = code.own("tension_face"), inputs.get("Md", NAN)
    hogging = verdicts.evaluation.truth(code.conditions["hogging"].holds)[0]
    typed = verdicts.given.get(name, NAN)
    reasons = {
        "checks.face_by_sign": np.isnan(inputs.get(name, NAN)),
        "checks.face_typed": ~np.isnan(typed) & ~(disagrees(typed, Md) & ~(inputs.get("either_face", NAN) > 0)),
        "checks.face_no_moment": ~(np.abs(Md) > 0),
        "checks.face_no_sign": np.True_,
    }
    for key, holds in reasons.items():
        remarks.add(Level.NOTE, rows[faced & holds & hogging], say(key, face=say("checks.top")))
        remarks.add(Level.NOTE, rows[faced & holds & ~hogging], say(key, face=say("checks.bottom")))
        faced = faced & ~holds


def _remark_on_pairs(remarks: Remarks, table: Table, rows: Rows, verdicts: LeastFavourable, checked: Mask) -> None:
    own = checked & ~np.isnan(spread(table.value("pair_row"), rows))
    for name in forces_beside_shear(verdicts.evaluation.code.fields):
        paired = checked & is_paired(verdicts.evaluation.inputs, spread(table.value(name), rows), name)
        cells = table.cells(table.value("pair_row")[rows[paired]].astype(np.intp), name) if paired.any() else []
        titles = {block: (block.grid.title, block.grid.cell_pattern()) for block in {cell.block for cell in cells}}
        places = (f"{titles[cell.block][0]}, {titles[cell.block][1].format(cell.address)}" for cell in cells)
        remarks.add(Level.NOTE, rows[paired], [say("checks.paired_force", name=name, place=place) for place in places])
        own &= ~paired
    remarks.add(Level.NOTE, rows[own], say("checks.own_forces"))


def _remark_on_rescued(remarks: Remarks, rows: Rows, verdicts: Verdicts, base: Verdicts) -> None:
    """The rows that pass only by an amendment."""
    rescued = np.flatnonzero((verdicts.status == OK) & (base.status == NG))
    columns = (base.capacity, verdicts.capacity, base.ratio, verdicts.ratio)
    texts = [
        say(
            "checks.rescued",
            base=base.evaluation.code.name,
            before=amount(a),
            after=amount(b),
            ratio_before=c,
            ratio_after=d,
        )
        for a, b, c, d in zip(*(column[rescued].tolist() for column in columns), strict=True)
    ]
    remarks.add(Level.WARNING, rows[rescued], texts)
