"""``compare.html``."""

from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from sendan.checks.compare.comparison import Comparison
from sendan.checks.members import case_label
from sendan.checks.verdicts import NOT_CHECKED
from sendan.language import say
from sendan.reports.comparison_text import Findings, findings, headline
from sendan.reports.difference_reasons import reason
from sendan.reports.formulas.mathml import Typesetter, math
from sendan.reports.formulas.notation import for_display
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.compare.capacity_plots import capacity_plots
from sendan.reports.pages.compare.waterfall import Waterfall, faults
from sendan.reports.pages.rendering import render
from sendan.reports.reading_summary import reading_summaries
from sendan.reports.title_block import Project
from sendan.reports.topic_text import is_shear_only, shear_heading
from sendan.rules.code import Code
from sendan.rules.expressions.tree import Node
from sendan.units.output_units import SI, note_on_messages, spelt, working_system

# How many members are in the table, how many of those have waterfalls, and how many have plots.
_MOST_LISTED, _MOST_EXPLAINED, _MOST_PLOTTED = 1000, 300, 40
# How many are in view when the page opens: lines of the table, members with plots, and the others' waterfalls.
_OPEN_LINES, _OPEN_PLOTTED, _OPEN_WATERFALLS = 30, 6, 12
_MOST_DOTS, _GREATEST_RATIO = 2000, 3


@dataclass(frozen=True)
class _Card:
    """A member's waterfalls, and its plots with the row that they are for."""

    member: int
    falls: list[Waterfall]
    row: int
    plots: list[Chart]


def _formula(code: Code, tree: Node) -> Markup:
    formula = math(Typesetter(code)(for_display(tree, code)))
    system = working_system(code.system)
    if system != SI and any(node.unit for node in tree.walk()):
        formula += Markup(' <span class="faint">[{}]</span>').format(", ".join(map(spelt, system)))
    return formula


def _cards(comparison: Comparison, found: list[Findings]) -> list[_Card]:
    """For the first members that move or change their verdict."""
    members, answers = comparison.members, [each.answer for each in found]
    explained = np.array([answer.moved | members.turned[answer.other] for answer in answers])
    rows = members.shown[members.turned.argmax(axis=0), np.arange(len(members))]
    plots = capacity_plots(comparison, rows[members.changed][:_MOST_PLOTTED].tolist())
    cards = []
    for member in np.flatnonzero(explained[:, :_MOST_LISTED].any(axis=0))[:_MOST_EXPLAINED].tolist():
        falls = [
            Waterfall(comparison, answer.other, int(answer.rows[member]))
            for answer, wanted in zip(answers, explained[:, member], strict=True)
            if wanted
        ]
        row = int(rows[member])
        cards.append(_Card(member, falls, row, plots.get(row, [])))
    return cards


def _faults(comparison: Comparison, member: int) -> list[str]:
    rows = comparison.members.worst[:, member].tolist()
    return list(
        dict.fromkeys(text for run, row in zip(comparison.runs, rows, strict=True) for text in faults(run, row))
    )


def _scatter(comparison: Comparison, other: int) -> Chart:
    members, ids = comparison.members, comparison.schedule.table.text("id")
    labels = (f"{say('pages.ratio')}: {comparison.codes[i].name}" for i in (0, other))
    chart = Chart(next(labels), next(labels), "limits", height=270)
    # An even sample, since the members are in order of interest.
    sample = np.arange(0, len(members), -(-len(members) // _MOST_DOTS))
    turned = members.turned[other, sample]
    kinds = (say("pages.same_verdict"), sample[~turned]), (say("pages.verdict_changes"), sample[turned])
    for style, (name, some) in enumerate(kinds):
        x, y = (np.minimum(comparison.runs[i].ratio[members.worst[i, some]], _GREATEST_RATIO) for i in (0, other))
        chart.add(x, y, name, style=style, labels=ids[members.worst[0, some]].tolist())
    return chart


def comparison_page(comparison: Comparison, project: Project) -> str:
    table, members, found = comparison.schedule.table, comparison.members, findings(comparison)
    cautions = dict.fromkeys(caution for run in comparison.runs for caution in run.cautions)
    cards = _cards(comparison, found)
    unchecked = (members.status == NOT_CHECKED).any(axis=0)
    moved = np.logical_or.reduce(
        [unchecked, members.changed, members.changed_in_part, *(each.answer.moved for each in found)]
    )
    listed = np.arange(min(len(members), _MOST_LISTED))
    ids = table.text("id")
    return render(
        "compare/compare",
        project=project,
        comparison=comparison,
        runs=comparison.runs,
        codes=comparison.codes,
        members=members,
        shear_only=is_shear_only(comparison.codes),
        shear_heading=shear_heading,
        headline=headline(comparison),
        counts=members.counts(),
        found=found,
        idle=[[reason(comparison, each.answer.other, *one) for one in each.answer.idle] for each in found],
        alerts=[*cautions, *comparison.schedule.warnings, *note_on_messages(comparison.runs[0].units)],
        moving=listed[moved[listed]].tolist(),
        still=listed[~moved[listed]].tolist(),
        turning=[card for card in cards if members.changed[card.member]],
        others=[card for card in cards if not members.changed[card.member]],
        explained={card.member for card in cards},
        limited=len(members) > _MOST_LISTED or len(cards) == _MOST_EXPLAINED or members.changed.sum() > _MOST_PLOTTED,
        most={"listed": _MOST_LISTED, "explained": _MOST_EXPLAINED, "plotted": _MOST_PLOTTED},
        in_view={"lines": _OPEN_LINES, "plotted": _OPEN_PLOTTED, "waterfalls": _OPEN_WATERFALLS},
        scatters=[_scatter(comparison, each.answer.other) for each in found],
        name_of=lambda member: ids[members.worst[0, member]],
        faults_of=lambda member: _faults(comparison, member),
        case_of=lambda row: case_label(table, row),
        formula=lambda code, tree: _formula(comparison.runs[code].parts[0].verdicts.evaluation.code, tree),
        accounts=reading_summaries(comparison.schedule),
    )
