"""The findings of a comparison for the whole structure, as text for the page and the terminal."""

from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Rows, groups
from sendan.checks.compare.clause_effects import Clause, ClauseEffects
from sendan.checks.compare.comparison import Comparison
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.language import brief, say
from sendan.reports.difference_reasons import Reason, reason
from sendan.reports.formulas.mathml import symbol_text
from sendan.reports.status_text import status_text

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
    #: Each is in kN, and then in per cent.
    amounts: list[tuple[str, str]]
    turns: list[VerdictChange]
    reason: Reason | None = None

    @property
    def name(self) -> str:
        return f"{symbol_text(self.reason.symbol) or self.reason.step}  {self.label}" if self.reason else self.label


@dataclass(frozen=True)
class Findings:
    """One later code against the first."""

    answer: ClauseEffects
    title: str
    summary: str
    lines: list[Finding]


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
        "comparing.summary",
        moved=int(answer.moved.sum()),
        turned=int(members.turned[other].sum()),
        members=len(members),
    )
    return Findings(answer, f"{comparison.codes[0].name} → {comparison.codes[other].name}", summary, lines)


def _of_clause(comparison: Comparison, answer: ClauseEffects, clause: Clause) -> Finding:
    rows, first = answer.rows[clause.members], comparison.runs[0]
    amounts = [
        *_amount(say("pages.capacity"), clause.share.share[rows], first.capacity[rows]),
        *_amount(say("pages.demand"), clause.share.demand[rows], first.demand[rows]),
    ]
    worded = reason(comparison, answer.other, clause.share, clause.row)
    turns = _verdict_changes(comparison, answer.other, clause.turned)
    return Finding(worded.label, len(rows), amounts or [(say("comparing.no_force"), "")], turns, worded)


def _amount(what: str, shares: Floats, wholes: Floats) -> list[tuple[str, str]]:
    """The least and the greatest share, in kN and as parts of the first code's figure."""
    some = np.abs(shares) > 0
    if not some.any():
        return []
    shares, wholes = shares[some], wholes[some]
    parts = 100 * shares[wholes > 0] / wholes[wholes > 0]
    return [(f"{what} {_range(shares / 1e3)} kN", f"({_range(parts)} %)" if len(parts) else "")]


def _range(values: Floats) -> str:
    low, high = signed(values.min()), signed(values.max())
    return low if low == high else say("comparing.range", low=low, high=high)


def _verdict_changes(comparison: Comparison, other: int, some: Rows) -> list[VerdictChange]:
    members, ids = comparison.members, comparison.schedule.table.text("id")
    turns = []
    for kind, places in groups(members.status[0, some] * len(STATUSES) + members.status[other, some]).items():
        named = {member: brief(ids[members.worst[0, member]], 20) for member in some[places[:_MOST_NAMED]].tolist()}
        turns.append(VerdictChange(*divmod(kind, len(STATUSES)), named, len(places)))
    return turns
