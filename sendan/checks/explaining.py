"""What a code has to say of its rows: why some have no verdict, and its warnings on the others.

Here ``rows`` are the table's rows that a set of verdicts covers, and a mask runs over just those.
"""

import numpy as np

from sendan.arrays import Column, Mask, Rows, rows_of
from sendan.checks.verdicts import NG, NOT_CHECKED, OK, Verdicts
from sendan.language import say
from sendan.remarks import Level, Remarks
from sendan.rules.code import CheckKind
from sendan.rules.expressions.arithmetic import meet
from sendan.rules.expressions.tree import own_name
from sendan.rules.tracing import Why, causes
from sendan.schedules.table import Table, missing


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
            remarks.add(
                Level.FAULT,
                rows[cause.rows],
                missing(table, rows[cause.rows], cause.name, code.fields[cause.name].label),
            )
        else:
            name, pack = own_name(cause.name), code.steps[cause.name].branches[0].citation.pack
            fault(
                cause.rows,
                say("checks.undefined" if cause.kind == Why.UNDEFINED else "checks.no_case", name=name, pack=pack),
            )
    for outcome in verdicts.outcomes:
        fault(
            unexplained() & outcome.unknown,
            say("checks.undefined", name=outcome.check.name, pack=outcome.check.citation.pack),
        )
    fault(unexplained(), say("checks.no_answer", code=code.name))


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


def _remark_on_rescued(remarks: Remarks, rows: Rows, verdicts: Verdicts, base: Verdicts) -> None:
    """The rows that pass only by an amendment."""
    rescued = np.flatnonzero((verdicts.status == OK) & (base.status == NG))
    columns = (base.capacity / 1e3, verdicts.capacity / 1e3, base.ratio, verdicts.ratio)
    texts = [
        say("checks.rescued", base=base.evaluation.code.name, before=a, after=b, ratio_before=c, ratio_after=d)
        for a, b, c, d in zip(*(column[rescued].tolist() for column in columns), strict=True)
    ]
    remarks.add(Level.WARNING, rows[rescued], texts)
