"""The findings of a comparison for the whole structure, as text for the page and the terminal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Rows, groups
from sendan.checks.compare.clause_effects import Clause, ClauseEffects
from sendan.checks.compare.comparison import Comparison
from sendan.checks.compare.step_shares import Share
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.language import brief, say
from sendan.reports.difference_reasons import Reason, reason
from sendan.reports.formulas.mathml import symbol_text
from sendan.reports.number_text import ratio_text
from sendan.reports.status_text import status_text
from sendan.reports.topic_text import is_shear_only, ratio_heading, shear_heading
from sendan.rules.code import Topic
from sendan.units.output_units import shown_unit, unit_text
from sendan.units.registry import FORCE

_MOST_NAMED = 6


@dataclass(frozen=True)
class VerdictChange:
    """The members that change from one verdict to another. ``named`` has the ids of the first few, by index."""

    before: int
    after: int
    named: dict[int, str]
    count: int

    @property
    def more(self) -> str:
        left = self.count - len(self.named)
        return say("comparing.more", count=left) if left else ""

    def __str__(self) -> str:
        return f"{status_text(self.before)} → {status_text(self.after)}: {', '.join(self.named.values())}{self.more}"


@dataclass(frozen=True)
class Finding:
    """A clause, which has a ``reason``, or another cause of changed verdicts."""

    label: str
    count: int
    #: Each is a force, and then in per cent. In a topic other than shear it is a change of the ratio.
    amounts: list[tuple[str, str]]
    turns: list[VerdictChange]
    reason: Reason | None = None

    @property
    def name(self) -> str:
        if not (self.reason and (self.reason.symbol or any(self.reason.trees))):
            return self.label
        return f"{symbol_text(self.reason.symbol) or self.reason.step}  {self.label}"


@dataclass(frozen=True)
class Findings:
    """One later code against the first."""

    answer: ClauseEffects
    title: str
    summary: str
    lines: list[Finding]


def signed_ratio(change: float) -> str:
    return f"{change:+.3f}".replace("-", "−") if abs(change) >= 0.0005 else "0.000"


def signed(value: float) -> str:
    """With its sign, and with one decimal unless that would show a change as none."""
    return (f"{value:+,.1f}" if abs(value) >= 0.05 else f"{value:+.1g}").replace("-", "−")


def headline(comparison: Comparison) -> list[str]:
    members = comparison.members
    sentences = [say("pages.changes", changed=int(members.changed.sum()), members=len(members))]
    if partly := int(members.changed_in_part.sum()):
        sentences.append(say("comparing.in_part", count=partly))
    return sentences


def findings(comparison: Comparison) -> list[Findings]:
    return [_of_code(comparison, ClauseEffects(comparison, other)) for other in range(1, len(comparison.codes))]


def _of_code(comparison: Comparison, answer: ClauseEffects) -> Findings:
    members, other = comparison.members, answer.other
    lines = [_of_clause(comparison, answer, clause) for clause in answer.clauses]
    causes = [
        (
            say("comparing.no_verdict", code=comparison.codes[i].name),
            answer.unchecked & (members.status[i] == NOT_CHECKED),
        )
        for i in (0, other)
    ]
    for label, mask in [*causes, (say("pages.detailing"), answer.detailing)]:
        if len(some := np.flatnonzero(mask)):
            lines.append(Finding(label, len(some), [], _verdict_changes(comparison, other, some)))
    lines.sort(key=lambda line: not line.turns)
    summary = say(
        "comparing.summary" if is_shear_only(comparison.codes) else "topics.compare_summary",
        moved=int(answer.moved.sum()),
        turned=int(members.turned[other].sum()),
        members=len(members),
    )
    return Findings(answer, f"{comparison.codes[0].name} → {comparison.codes[other].name}", summary, lines)


def _of_clause(comparison: Comparison, answer: ClauseEffects, clause: Clause) -> Finding:
    rows, first = answer.rows[clause.members], comparison.runs[0]
    if clause.share.topic == Topic.SHEAR:
        amounts = [
            *_amount(shear_heading("capacity", comparison.codes), clause.share.share[rows], first.capacity[rows]),
            *_amount(shear_heading("demand", comparison.codes), clause.share.demand[rows], first.demand[rows]),
        ] or [(say("comparing.no_force"), "")]
    else:
        amounts = [(f"{ratio_heading(clause.share.topic)} {_ratio_amount(clause.share, rows)}", "")]
    worded = reason(comparison, answer.other, clause.share, clause.row)
    turns = _verdict_changes(comparison, answer.other, clause.turned)
    return Finding(worded.label, len(rows), amounts, turns, worded)


def _amount(what: str, shares: Floats, wholes: Floats) -> list[tuple[str, str]]:
    """The least and the greatest share, as forces and as parts of the first code's figure."""
    some = np.abs(shares) > 0
    if not some.any():
        return []
    shares, wholes = shares[some], wholes[some]
    parts = 100 * shares[wholes > 0] / wholes[wholes > 0]
    return [
        (
            f"{what} {_span(shares / shown_unit(FORCE).factor)} {unit_text(FORCE)}",
            f"({_span(parts)} %)" if len(parts) else "",
        )
    ]


def _ratio_amount(share: Share, rows: Rows) -> str:
    """The least and the greatest change of a ratio. Where it cannot be shared out, the ratios under each code."""
    changes = share.share[rows]
    if np.isfinite(changes).any():
        return _span(changes, signed_ratio)
    sides = (side.value[rows] for side in (share.before, share.after))
    return " → ".join(_span(ratios, ratio_text) for ratios in sides if not np.isnan(ratios).all())


def _span(values: Floats, spelt: Callable[[float], str] = signed) -> str:
    low, high = spelt(np.fmin.reduce(values)), spelt(np.fmax.reduce(values))
    return low if low == high else say("comparing.range", low=low, high=high)


def _verdict_changes(comparison: Comparison, other: int, some: Rows) -> list[VerdictChange]:
    members, ids = comparison.members, comparison.schedule.table.text("id")
    turns = []
    for kind, places in groups(members.status[0, some] * len(STATUSES) + members.status[other, some]).items():
        named = {member: brief(ids[members.worst[0, member]], 20) for member in some[places[:_MOST_NAMED]].tolist()}
        turns.append(VerdictChange(*divmod(kind, len(STATUSES)), named, len(places)))
    return turns
