"""A run's disagreements with the schedule's own results, the gravest first."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from sendan.checks.audit.cells_and_rows import Pairs, all_pairs
from sendan.checks.audit.result_columns import Kind
from sendan.checks.ranking import worst_first
from sendan.checks.run import Run
from sendan.rules.code import Topic

# In place of a topic's number, for a result that is about the whole row.
_WHOLE = -1


class Finding(StrEnum):
    """What a disagreement is, the gravest first."""

    WRONG_OK = "wrong OK"
    THEIR_NG = "their NG"
    VALUE = "value"


@dataclass(frozen=True)
class Audit:
    """``found`` has a line for each disagreement. Those of one row stand together, its verdict first.

    Its columns are ``row``, ``finding``, ``theirs`` and ``ours`` in N and mm, the ``source`` among ``sources`` and
    the ``line`` that hold the cell, and ``first``, the source of the row's earliest disagreement.
    """

    run: Run
    sources: list[Pairs]
    found: pd.DataFrame
    compared: int
    left_out: int

    def count(self, finding: Finding) -> int:
        return int((self.found["finding"] == finding).sum())


def audit(run: Run) -> Audit | None:
    """None where the schedule holds no result that can be compared."""
    with np.errstate(all="ignore"):
        sources = [pairs for pairs in all_pairs(run) if not np.isnan(pairs.theirs).all()]
        if not sources:
            return None
        cells = _one_row_each(run, sources, _stacked(run, sources))
        comparable = cells["ours"].notna() & ~cells["other_load"]
        left_out = int((~comparable & ~cells["implied"]).sum())
        values = _without_rivals(cells[comparable & ~cells["is_verdict"]])
        verdicts = _verdicts(cells[comparable & cells["is_verdict"]])
        compared = len(values) + int((~verdicts["implied"]).sum())
        return Audit(run, sources, _found(run, values, verdicts), compared, left_out) if compared else None


def _stacked(run: Run, sources: list[Pairs]) -> pd.DataFrame:
    """``cell`` numbers each cell for each use that is made of it, and ``quantity`` each thing that cells may hold."""
    uses: dict[object, int] = {}
    quantities: dict[object, int] = {}
    frames, height = [], max(int(pairs.cells.lines.max()) for pairs in sources) + 1
    for source, pairs in enumerate(sources):
        cells, quantity = pairs.cells, pairs.quantity
        is_verdict = quantity.kind == Kind.VERDICT
        use = uses.setdefault((cells.block.grid, cells.column, is_verdict, pairs.implied), len(uses))
        columns = {
            "source": source,
            "row": pairs.rows,
            "line": cells.lines,
            "cell": use * height + cells.lines,
            "quantity": quantities.setdefault((quantity.kind, quantity.step, quantity.topic), len(quantities)),
            "topic": list(Topic).index(quantity.topic) if quantity.topic else _WHOLE,
            "order": pairs.order,
            "theirs": pairs.theirs,
            "ours": pairs.ours,
            "agrees": pairs.agrees,
            "other_load": pairs.other_load,
            "is_verdict": is_verdict,
            "implied": pairs.implied,
        }
        frames.append(pd.DataFrame(columns))
    stacked = pd.concat(frames, ignore_index=True)
    return stacked[stacked["theirs"].notna()]


def _one_row_each(run: Run, sources: list[Pairs], cells: pd.DataFrame) -> pd.DataFrame:
    """Where a line became several rows, a cell is for the one that its header names, that it fits, or the worst."""
    cells = cells.assign(shared=cells["cell"].duplicated(keep=False))
    if not cells["shared"].any():
        return cells
    named = np.concatenate([pairs.named(run.schedule.table) for pairs in sources])[cells.index]
    rank = np.argsort(worst_first(run))[cells["row"]]
    return cells.iloc[np.lexsort((rank, ~cells["agrees"], ~named, cells["other_load"]))].drop_duplicates("cell")


def _without_rivals(values: pd.DataFrame) -> pd.DataFrame:
    """A row that was checked for the larger of two shears has one ratio, though its line may hold one for each."""
    has_rival = values.duplicated(["row", "quantity"], keep=False) & ~values["shared"]
    rivals = values[has_rival & ~values["agrees"]]
    if rivals.empty:
        return values
    ranked = values[has_rival].assign(miss=lambda each: (each["theirs"].abs() - each["ours"].abs()).abs())
    nearest = ranked.sort_values(["agrees", "miss"], ascending=[False, True]).drop_duplicates(["row", "quantity"])
    return values.drop(rivals.index.difference(nearest.index))


def _verdicts(cells: pd.DataFrame) -> pd.DataFrame:
    """Each row's verdicts by its author, one for each topic: a failure if any cell says so.

    Their words come before their ratios. An OK that names no topic is not the whole row's if they fail it in one.
    """
    found = cells.iloc[np.lexsort((cells["theirs"], cells["implied"]))].drop_duplicates(["row", "topic"])
    failed = found["row"][(found["topic"] != _WHOLE) & (found["theirs"] == 0)]
    return found[~((found["topic"] == _WHOLE) & (found["theirs"] == 1) & found["row"].isin(failed))]


def _found(run: Run, values: pd.DataFrame, verdicts: pd.DataFrame) -> pd.DataFrame:
    differing = values[~values["agrees"]]
    # A failing ratio that agrees, such as a 0.999 rounded up, is no disagreement.
    their_ng = (verdicts["theirs"] < verdicts["ours"]) & (~verdicts["implied"] | verdicts["row"].isin(differing["row"]))
    wrong_ok = verdicts[verdicts["theirs"] > verdicts["ours"]]
    kinds = wrong_ok.drop_duplicates("row"), verdicts[their_ng].drop_duplicates("row"), differing
    found = pd.concat(
        [lines.assign(finding=str(name), gravity=i) for i, (name, lines) in enumerate(zip(Finding, kinds, strict=True))]
    ).sort_values("order", kind="stable")
    by_row = found.groupby("row")
    first, gravity = by_row["source"].transform("first"), by_row["gravity"].transform("min")
    rank = np.argsort(worst_first(run))[found["row"]]
    found = found.assign(first=first).iloc[np.lexsort((found["gravity"], rank, gravity))]
    return found[["row", "finding", "theirs", "ours", "source", "line", "first"]].reset_index(drop=True)
