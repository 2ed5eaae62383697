"""The effect of each clause on the whole structure: the members that it changes, and the verdicts."""

from dataclasses import dataclass

import numpy as np

from sendan.arrays import Floats, Mask, Rows, groups
from sendan.checks.compare.comparison import Comparison
from sendan.checks.compare.step_shares import UNUSED, Share
from sendan.checks.verdicts import NOT_CHECKED
from sendan.rules.code import Topic

_DECIDING = [topic for topic in Topic if topic != Topic.FAILURE_MODE]


@dataclass(frozen=True)
class Clause:
    """A step that differs between two codes, or one pair of governing checks.

    ``members`` are those whose capacity or demand it changes, and ``turned`` are those of them whose verdict it
    changes. ``row`` is an example row, with the most common pair of formulas.
    """

    share: Share
    members: Rows
    turned: Rows
    row: int


class ClauseEffects:
    """The effects of changing from the first code to one other. Each member is represented by one of ``rows``.

    A changed verdict has exactly one cause: a clause, a code that leaves the member ``unchecked``, or ``detailing``.
    """

    def __init__(self, comparison: Comparison, other: int) -> None:
        members, (first, second) = comparison.members, (comparison.runs[i] for i in (0, other))
        self.other, self.rows = other, members.shown[other]
        rows, turned = self.rows, members.turned[other]
        self.unchecked: Mask = turned & (members.status[[0, other]] == NOT_CHECKED).any(axis=0)
        before, after = first.ratio[rows], second.ratio[rows]
        self.detailing: Mask = turned & ~self.unchecked & ((before > 1) == (after > 1))
        by_strength = turned & ~self.unchecked & ~self.detailing

        shares = comparison.why[other - 1]
        ratios = {topic: [_ratios(comparison, i, topic, rows) for i in (0, other)] for topic in Topic}
        alike = {topic: np.isclose(pair[0], pair[1], rtol=1e-9, atol=0) for topic, pair in ratios.items()}
        moves = [share.counts[rows] & ~(np.isnan(share.share[rows]) & alike[share.topic]) for share in shares]
        self.moved: Mask = np.logical_or.reduce([np.zeros(len(rows), dtype=bool), *moves])
        # The topic that changes a verdict is the one that governs under the code that fails the member.
        failing = np.nan_to_num([np.where(before > 1, *ratios[topic]) for topic in _DECIDING], nan=-np.inf)
        cause = _main_cause(shares, rows, np.where(before > 1, 1, -1), failing.argmax(axis=0))
        self.clauses = [
            Clause(share, some, some[by_strength[some] & (cause[some] == i)], _commonest(share, rows[some]))
            for i, (share, moved) in enumerate(zip(shares, moves, strict=True))
            for some in _split(share, rows, np.flatnonzero(moved))
        ]
        self.clauses.sort(
            key=lambda clause: (-len(clause.turned), list(Topic).index(clause.share.topic), -self._size(clause))
        )
        #: The steps that differ and move no member, each with a row on which it differs.
        self.idle = [
            (share, int(share.differs.argmax()))
            for share, moved in zip(shares, moves, strict=True)
            if share.step and "@" not in share.step and share.differs.any() and not moved.any()
        ]

    def _size(self, clause: Clause) -> float:
        rows = self.rows[clause.members]
        return float(np.nansum(np.abs(clause.share.share[rows]) + np.abs(clause.share.demand[rows])))


def _ratios(comparison: Comparison, code: int, topic: Topic, rows: Rows) -> Floats:
    run = comparison.runs[code]
    return (run.topic_ratios or {Topic.SHEAR: run.ratio}).get(topic, np.full(run.n, np.nan))[rows]


def _main_cause(shares: list[Share], rows: Rows, direction: Rows, deciding: Rows) -> Rows:
    """The share that does most to widen the margin of the ``deciding`` topic, or in the other direction to close it."""
    pushes: list[Floats] = []
    for share in shares:
        margin = share.share[rows] - share.demand[rows] if share.topic == Topic.SHEAR else -share.share[rows]
        pushes.append(np.where(np.array(_DECIDING)[deciding] == share.topic, margin * direction, -np.inf))
    return np.nan_to_num(pushes, nan=np.inf).argmax(axis=0) if pushes else np.zeros(len(rows), dtype=np.intp)


def _formula_pairs(share: Share, rows: Rows) -> list[Rows]:
    before, after = share.before.branch[rows], share.after.branch[rows]
    return list(groups(before * (np.ptp(after) + 1) + after).values())


def _split(share: Share, rows: Rows, members: Rows) -> list[Rows]:
    if not len(members):
        return []
    is_one_sided = (share.before.branch == UNUSED).all() or (share.after.branch == UNUSED).all()
    return [members] if share.step or is_one_sided else [members[some] for some in _formula_pairs(share, rows[members])]


def _commonest(share: Share, rows: Rows) -> int:
    return int(rows[max(_formula_pairs(share, rows), key=len)[0]])
