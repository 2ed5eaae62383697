"""``compare.html`` and ``compare.xlsx``."""

from typing import Any, BinaryIO, NamedTuple

import numpy as np
import pandas as pd
from markupsafe import Markup

from sendan.arrays import Rows, pick
from sendan.checks.comparing.attribution import AS_TYPED, Share, Side
from sendan.checks.comparing.comparison import Comparison
from sendan.checks.members import case_label
from sendan.checks.verdicts import Verdicts
from sendan.language import say
from sendan.reports.account import accounts
from sendan.reports.digits import figure
from sendan.reports.excel.results_workbook import status_words
from sendan.reports.excel.splicing import MOST_ROWS, Book, colour_verdicts, head, set_widths, values
from sendan.reports.formulas.mathml import Typesetter, math, symbol
from sendan.reports.formulas.notation import for_display, plain
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.rendering import render
from sendan.reports.title_block import Project
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node, own_name
from sendan.units.registry import FORCE, Unit, pretty, reported

_MOST_LISTED, _MOST_EXPLAINED, _MOST_EXPLAINED_IN_TABLE = 3000, 300, 20_000
_WHY = [
    "id", "case", "from", "to", "step", "formula_from", "formula_to", "value_from", "value_to", "unit", "share [kN]",
]  # fmt: skip


class Reason(NamedTuple):
    """One step's part in one row's change. Each pair is the first code's and the other's; ``share`` is in N."""

    step: str
    symbol: str
    label: str
    trees: tuple[Node | None, Node | None]
    values: tuple[float, float]
    unit: Unit
    share: float


def _tree(verdicts: Verdicts, share: Share, side: Side, row: int) -> Node | None:
    code, place = verdicts.evaluation.code, int(side.branch[row])
    if place < 0:
        return Node("input", name=share.step) if share.step and place == AS_TYPED else None
    if share.step:
        return code.steps[share.step].branches[place].value
    capacity = code.checks[place].capacity
    if capacity.op != "step":
        return capacity
    chosen = zip(code.steps[capacity.name].branches, verdicts.evaluation.chosen(capacity.name), strict=False)
    return next(branch.value for branch, taken in chosen if pick(taken, row))


def reasons(comparison: Comparison, other: int, row: int) -> list[Reason]:
    """The steps that differ on one row, the greatest share first."""
    a, b = (comparison.runs[i].parts[0].verdicts for i in (0, other))
    found = []
    for share in comparison.why[other - 1]:
        if not share.differs[row]:
            continue
        trees = _tree(a, share, share.before, row), _tree(b, share, share.after, row)
        if share.step:
            owner = b if share.after.branch[row] >= 0 or share.step not in a.evaluation.code.steps else a
            step = owner.evaluation.code.steps[share.step]
            names, unit = (own_name(step.name), step.symbol, str(step.label)), reported(step.dimension)
        else:
            checks = [verdicts.evaluation.code.checks[verdicts.governing[row]] for verdicts in (a, b)]
            name = " → ".join(dict.fromkeys(c.capacity.name if c.capacity.op == "step" else c.name for c in checks))
            label = " → ".join(dict.fromkeys(str(check.label) for check in checks))
            names, unit = (name, "", f"{say('pages.governing')}: {label}"), reported(FORCE)
        pair = float(share.before.value[row]) / unit.factor, float(share.after.value[row]) / unit.factor
        found.append(Reason(*names, trees, pair, unit, float(share.share[row])))
    return sorted(found, key=lambda reason: -np.nan_to_num(abs(reason.share), nan=np.inf))


def why_table(comparison: Comparison) -> pd.DataFrame:
    """A row for each step that differs, on each of the first rows in order of interest."""
    table, codes = comparison.schedule.table, comparison.codes
    ids, cases = table.text("id"), table.text("case")
    spelled: dict[int, str] = {id(None): ""}

    def spell(tree: Node | None) -> str:
        return spelled[id(tree)] if tree is None or id(tree) in spelled else spelled.setdefault(id(tree), plain(tree))

    lines = [
        (ids[row], cases[row], codes[0].name, codes[other].name, reason.step,
         *map(spell, reason.trees), *reason.values, reason.unit.text, reason.share / 1e3)
        for row in comparison.ranked[:_MOST_EXPLAINED_IN_TABLE].tolist()
        for other in range(1, len(codes))
        for reason in reasons(comparison, other, row)
    ]  # fmt: skip
    return pd.DataFrame(lines, columns=_WHY)


def _explained(comparison: Comparison, row: int) -> list[dict[str, Any]]:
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
                    _side(code, tree, value, reason.unit)
                    for code, tree, value in zip(codes, reason.trees, reason.values, strict=True)
                ],
                "share": reason.share,
                "width": 50 * np.nan_to_num(abs(reason.share)) / reach,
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


def _side(code: Code, tree: Node | None, value: float, unit: Unit) -> tuple[Markup | None, str] | None:
    if tree is None:
        return None
    formula = None if tree.op in ("number", "input") else math(Typesetter(code)(for_display(tree, code)))
    if formula and code.system != ("N", "mm") and any(node.unit for node in tree.walk()):
        formula += Markup(' <span class="faint">[{}]</span>').format(", ".join(code.system))
    return formula, f"{figure(value)} {pretty(unit.text)}"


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
        explained={row: _explained(comparison, row) for row in rows[:_MOST_EXPLAINED].tolist()},
        plots=_plots(comparison),
        accounts=accounts(comparison.schedule),
    )


def write_comparison_workbook(stream: BinaryIO, comparison: Comparison, why: pd.DataFrame) -> None:
    book, table, rows = Book(), comparison.schedule.table, comparison.ranked[:MOST_ROWS]
    sheet = book.sheet(say("pages.sheet_compare"))
    names = [say("pages.member"), say("pages.case"), say("pages.verdict_changes")]
    cases = np.array([case_label(table, row) for row in rows.tolist()], dtype=object)
    cells = [
        values(table.text("id")[rows]),
        values(cases),
        values(np.where(comparison.changed[rows], "●", "").astype(object)),
    ]
    for code, run in zip(comparison.codes, comparison.runs, strict=True):
        colour_verdicts(sheet, len(names) + 1, 2, len(rows) + 1)
        names += [f"{code.name}\n{say(f'pages.{name}')}" for name in ("verdict", "ratio", "capacity_kN")]
        cells += [values(status_words(run.status[rows])), values(run.ratio[rows], book.style("0.000"))]
        cells += [values(run.capacity[rows] / 1e3, book.style("#,##0.0"))]
    names += [f"{code.name}\n{say('pages.message')}" for code in comparison.codes]
    cells += [values(run.remarks.messages()[rows]) for run in comparison.runs]
    head(sheet, 1, names)
    sheet.row_dimensions[1].height = 48
    set_widths(sheet, [16] * (len(names) - len(comparison.codes)) + [48] * len(comparison.codes))
    book.rows(sheet, 1, len(rows), cells, frozen=2)

    sheet = book.sheet(say("pages.sheet_why"))
    head(sheet, 1, list(why.columns))
    set_widths(sheet, (14, 14, 16, 16, 12, 48, 48, 12, 12, 9, 12))
    book.rows(sheet, 1, min(len(why), MOST_ROWS), [values(why[name].to_numpy()) for name in why.columns])
    book.save(stream)
