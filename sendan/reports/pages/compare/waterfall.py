"""A waterfall from one code's capacity to the other's, and another for the demand where that changes."""

import math
from dataclasses import dataclass
from enum import StrEnum

from sendan.checks.compare.comparison import Comparison
from sendan.checks.run import Run
from sendan.language import say
from sendan.remarks import Level
from sendan.reports.comparison_text import signed, signed_ratio
from sendan.reports.difference_reasons import Reason, reasons
from sendan.reports.number_text import figure
from sendan.reports.topic_text import ratio_heading
from sendan.rules.code import Topic
from sendan.units.output_units import amount, shown_unit
from sendan.units.registry import FORCE, pretty


class Kind(StrEnum):
    WHOLE = "sum"
    UP = "up"
    DOWN = "down"


@dataclass(frozen=True)
class Bar:
    """A bar from ``start`` to ``end``, in N. A total belongs to a ``code``, and a change belongs to a ``reason``."""

    kind: Kind
    start: float
    end: float
    code: int = 0
    reason: Reason | None = None

    @property
    def amount(self) -> str:
        return (
            amount(self.end) if self.kind == Kind.WHOLE else signed((self.end - self.start) / shown_unit(FORCE).factor)
        )

    @property
    def values(self) -> str:
        """The step's own value under each code."""
        return _values(self.reason) if self.reason else ""


@dataclass(frozen=True)
class RatioChange:
    """A topic other than shear: its ratio under each code, and the steps that change it."""

    heading: str
    ratios: list[float]
    reasons: list[Reason]

    @property
    def lines(self) -> list[tuple[Reason, str, str]]:
        """Each reason, with its step's values and its share."""
        return [
            (each, _values(each), "" if math.isnan(each.share) else signed_ratio(each.share)) for each in self.reasons
        ]


def _values(reason: Reason) -> str:
    if not reason.symbol:
        return ""
    before, after = map(figure, reason.values)
    values = f"= {after}" if math.isnan(reason.values[0]) else f"{before} → {after}"
    return f"{values} {pretty(reason.unit.text)}".strip()


def _ratio(run: Run, topic: Topic, row: int) -> float:
    return float(run.topic_ratios[topic][row]) if topic in run.topic_ratios else math.nan


def faults(run: Run, row: int) -> list[str]:
    """A row's faults. An open question is only mentioned, because the page shows it in full at the top."""
    waits = [say("comparing.waits")] if run.remarks.of(Level.QUESTION, row) else []
    return run.remarks.of(Level.FAULT, row) + waits


class Waterfall:
    """One row under two codes. There are bars only if the governing check is of a force under both codes."""

    def __init__(self, comparison: Comparison, other: int, row: int) -> None:
        self.other, self.row = other, row
        runs = comparison.runs[0], comparison.runs[other]
        found = reasons(comparison, other, row, idle=False)
        self.reasons = [each for each in found if each.topic == Topic.SHEAR]
        self.ratio_changes = _ratio_changes(runs, row, found)
        self.faults = [(comparison.codes[i].name, text) for i in (0, other) for text in faults(comparison.runs[i], row)]
        self.capacity: list[Bar] = []
        self.demand: list[Bar] = []
        if all(math.isfinite(run.capacity[row] + run.demand[row]) for run in runs):
            self.capacity = self._bars([run.capacity[row] for run in runs], [each.share for each in self.reasons])
            if any(each.demand for each in self.reasons):
                self.demand = self._bars([run.demand[row] for run in runs], [each.demand for each in self.reasons])
        ends = [bar.end for bar in (*self.capacity, *self.demand)] + [run.demand[row] for run in runs]
        self._low, self._high = min(0, *ends), max(1, *ends)

    def _bars(self, wholes: list[float], shares: list[float]) -> list[Bar]:
        """The gains come before the losses, so that no bar falls below both ends."""
        bars = [Bar(Kind.WHOLE, 0, wholes[0])]
        for share, reason in sorted(zip(shares, self.reasons, strict=True), key=lambda pair: pair[0] < 0):
            if share:
                level = bars[-1].end
                bars.append(Bar(Kind.UP if share > 0 else Kind.DOWN, level, level + share, reason=reason))
        return [*bars, Bar(Kind.WHOLE, 0, wholes[1], self.other)]

    def at(self, force: float) -> str:
        """Where a force lies along the bars' track."""
        return f"{100 * (force - self._low) / (self._high - self._low):.1f}%"

    def place(self, bar: Bar) -> str:
        return f"left:{self.at(min(bar.start, bar.end))};width:{self.at(self._low + abs(bar.end - bar.start))}"


def _ratio_changes(runs: tuple[Run, Run], row: int, found: list[Reason]) -> list[RatioChange]:
    """One for each topic, other than shear, in which the codes differ."""
    by_topic = {topic: [each for each in found if each.topic == topic] for topic in Topic if topic != Topic.SHEAR}
    return [
        RatioChange(ratio_heading(topic), [_ratio(run, topic, row) for run in runs], own)
        for topic, own in by_topic.items()
        if own
    ]
