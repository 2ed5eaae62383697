"""The reasons of many rows at once, as the table ``why``."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sendan.arrays import Floats, Objects, Rows, filled, spread
from sendan.checks.compare.comparison import Comparison
from sendan.checks.compare.step_shares import Share
from sendan.reports.difference_reasons import reason
from sendan.reports.formulas.notation import plain
from sendan.reports.topic_text import is_shear_only
from sendan.rules.code import Topic
from sendan.units.output_units import in_units, shown_header, shown_unit
from sendan.units.registry import FORCE

_MOST_EXPLAINED = 20_000


@dataclass(frozen=True)
class RepeatedTexts:
    """A column that holds a few ``texts`` many times over. ``places`` gives each line's."""

    texts: Objects
    places: Rows


class _Wording(NamedTuple):
    """What the lines of one kind have in common."""

    code: str
    topic: str
    step: str
    formula_from: str
    formula_to: str
    unit: str
    factor: float


def why_columns(comparison: Comparison, idle: bool = True) -> dict[str, RepeatedTexts | Floats]:
    """A line for each step that differs, on each of the first rows in order of interest.

    The lines with no share are ``idle``.
    """
    table, rows = comparison.schedule.table, comparison.ranked[:_MOST_EXPLAINED]
    wordings: list[_Wording] = []
    parts = [_lines(comparison, other, rows, wordings, idle) for other in range(1, len(comparison.codes))]
    order = np.argsort(np.concatenate([part[0] for part in parts]), kind="stable")
    place, kind, before, after, share, demand = (np.concatenate(pieces)[order] for pieces in zip(*parts, strict=True))
    factor = np.array([wording.factor for wording in wordings])[kind]

    def worded(name: str) -> RepeatedTexts:
        return RepeatedTexts(np.array([getattr(wording, name) for wording in wordings], dtype=object), kind)

    of_shear = np.array([wording.topic == Topic.SHEAR for wording in wordings], dtype=bool)[kind]
    columns: dict[str, RepeatedTexts | Floats] = {
        "id": RepeatedTexts(table.text("id")[rows], place),
        "case": RepeatedTexts(table.text("case")[rows], place),
        "from": RepeatedTexts(filled(len(wordings), comparison.codes[0].name), kind),
        "to": worded("code"),
        "step": worded("step"),
        "formula_from": worded("formula_from"),
        "formula_to": worded("formula_to"),
        "value_from": before / factor,
        "value_to": after / factor,
        "unit": worded("unit"),
        shown_header("share", FORCE): np.where(of_shear, share / shown_unit(FORCE).factor, np.nan),
        shown_header("demand_share", FORCE): np.where(of_shear, demand / shown_unit(FORCE).factor, np.nan),
    }
    if not is_shear_only(comparison.codes):
        columns |= {"topic": worded("topic"), "ratio_share": np.where(of_shear, np.nan, share)}
    return columns


def why_frame(comparison: Comparison) -> pd.DataFrame:
    """In SI, as every table that Python returns."""
    with in_units(""):
        columns = why_columns(comparison).items()
    return pd.DataFrame(
        {name: own.texts[own.places] if isinstance(own, RepeatedTexts) else own for name, own in columns}
    )


def _lines(
    comparison: Comparison, other: int, rows: Rows, wordings: list[_Wording], idle: bool
) -> tuple[NDArray[Any], ...]:
    """For one later code: each line's place in ``rows``, its place in ``wordings``, its two values and its shares."""
    shares = [share for share in comparison.why[other - 1] if idle or share.counts.any()]
    differs = np.zeros((len(rows), len(shares)), dtype=bool)
    before, after, size, demand = np.zeros((4, *differs.shape))
    for i, share in enumerate(shares):
        differs[:, i] = (share.differs if idle else share.counts)[rows]
        size[:, i], demand[:, i] = share.share[rows], share.demand[rows]
        before[:, i], after[:, i] = share.before.value[rows], share.after.value[rows]
    # The order of ``reasons``, with the steps that do not differ put last.
    order = np.argsort(
        np.where(differs, -np.nan_to_num(np.abs(size) + np.abs(demand), nan=np.inf), 1), axis=1, kind="stable"
    )
    kinds = np.zeros(differs.shape, dtype=np.intp)
    for i, share in enumerate(shares):
        some = np.flatnonzero(differs[:, i])
        labels = _branches(comparison, other, share, rows[some])
        _, first, kind = np.unique(labels, return_index=True, return_inverse=True)
        kinds[some, i] = len(wordings) + kind
        for at in some[first].tolist():
            first_of_kind = reason(comparison, other, share, int(rows[at]))
            formula_from, formula_to = (plain(tree) if tree else "" for tree in first_of_kind.trees)
            code, unit = comparison.codes[other].name, first_of_kind.unit
            wordings.append(
                _Wording(code, share.topic.value, first_of_kind.step, formula_from, formula_to, unit.text, unit.factor)
            )
    place, rank = np.nonzero(np.take_along_axis(differs, order, axis=1))
    step = order[place, rank]
    return place, *(column[place, step] for column in (kinds, before, after, size, demand))


def _branches(comparison: Comparison, other: int, share: Share, rows: Rows) -> Rows:
    """A number for each row, alike where a share's two formulas are alike."""
    keys = [share.before.branch[rows], share.after.branch[rows]]
    if share.step is None:  # the formula is that of the branch which the governing capacity took
        for verdicts in filter(None, (comparison.by_topic[i].get(share.topic) for i in (0, other))):
            evaluation = verdicts.evaluation
            steps = [check.capacity.name for check in evaluation.code.checks if check.capacity.op == "step"]
            keys += [spread(taken, rows) for name in steps for taken in evaluation.chosen(name)]
    numbers = np.zeros(len(rows), dtype=np.intp)
    for key in keys:
        codes, uniques = pd.factorize(key)
        numbers = pd.factorize(numbers * len(uniques) + codes)[0]
    return numbers
