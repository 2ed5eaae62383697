"""``compare.html``."""

from typing import Any

import numpy as np
from markupsafe import Markup

from sendan.arrays import Rows
from sendan.checks.comparing.comparison import Comparison
from sendan.checks.members import case_label
from sendan.language import say
from sendan.reports.account import accounts
from sendan.reports.digits import figure
from sendan.reports.formulas.mathml import Typesetter, math, symbol
from sendan.reports.formulas.notation import for_display
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.rendering import render
from sendan.reports.reasons import reasons
from sendan.reports.title_block import Project
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node
from sendan.units.registry import pretty

_MOST_LISTED, _MOST_EXPLAINED = 3000, 300


class _Formulas:
    """Typesets each formula once, however many rows show it."""

    def __init__(self) -> None:
        self._typeset: dict[tuple[Code, int], Markup] = {}

    def of(self, code: Code, tree: Node) -> Markup | None:
        if tree.op in ("number", "input"):
            return None
        if (key := (code, id(tree))) not in self._typeset:
            formula = math(Typesetter(code)(for_display(tree, code)))
            if code.system != ("N", "mm") and any(node.unit for node in tree.walk()):
                formula += Markup(' <span class="faint">[{}]</span>').format(", ".join(code.system))
            self._typeset[key] = formula
        return self._typeset[key]


def _explained(comparison: Comparison, row: int, formulas: _Formulas) -> list[dict[str, Any]]:
    first, found = comparison.runs[0], []
    for other, run in enumerate(comparison.runs[1:], 1):
        codes = comparison.codes[0], comparison.codes[other]
        listed = reasons(comparison, other, row)
        reach = max((abs(reason.share) for reason in listed if reason.share == reason.share), default=0) or 1
        steps = [
            {
                "name": math(symbol(reason.symbol)) if reason.symbol else "",
                "label": reason.label,
                "sides": [
                    (formulas.of(code, tree), f"{figure(value)} {pretty(reason.unit.text)}") if tree else None
                    for code, tree, value in zip(codes, reason.trees, reason.values, strict=True)
                ],
                "share": reason.share,
                "width": 50 * abs(reason.share) / reach if reason.share == reason.share else 0.0,
            }
            for reason in listed
        ]
        faults = [
            (code.name, text)
            for code, each in zip(codes, (first, run), strict=True)
            for text in each.remarks.reasons(row)
        ]
        found.append({"codes": codes, "runs": (first, run), "steps": steps, "faults": faults})
    return found


def _plots(comparison: Comparison) -> list[Chart]:
    rows: Rows = comparison.leading[:2000]
    ids, first, plots = comparison.schedule.table.text("id"), comparison.runs[0], []
    for code, run in zip(comparison.codes[1:], comparison.runs[1:], strict=True):
        chart = Chart(
            f"{say('pages.ratio')}: {comparison.codes[0].name}",
            f"{say('pages.ratio')}: {code.name}",
            "limits",
            height=360,
        )
        changed = first.status[rows] != run.status[rows]
        for style, name, some in (
            (0, say("pages.same_verdict"), rows[~changed]),
            (1, say("pages.verdict_changes"), rows[changed]),
        ):
            chart.add(
                np.minimum(first.ratio[some], 3),
                np.minimum(run.ratio[some], 3),
                name,
                style=style,
                labels=ids[some].tolist(),
            )
        plots.append(chart)
    return plots


def comparison_page(comparison: Comparison, project: Project) -> str:
    table, leading = comparison.schedule.table, comparison.leading
    rows = comparison.ranked if table.n <= _MOST_EXPLAINED else leading[:_MOST_LISTED]
    cautions = dict.fromkeys(caution for run in comparison.runs for caution in run.cautions)
    formulas = _Formulas()
    return render(
        "compare",
        project=project,
        comparison=comparison,
        schedule=comparison.schedule,
        questions=comparison.questions,
        alerts=[*cautions, *comparison.schedule.warnings],
        members=len(leading),
        changed=int(comparison.changed[leading].sum()),
        rows=[(row, table.texts["id"][row], case_label(table, row)) for row in rows.tolist()],
        explained={row: _explained(comparison, row, formulas) for row in rows[:_MOST_EXPLAINED].tolist()},
        plots=_plots(comparison),
        accounts=accounts(comparison.schedule),
    )
