"""Sendan checks a disguised schedule, and each member's result is set against the truth."""

import math
import tempfile
import traceback
import warnings
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import pandas as pd

import sendan
from disguises.draft import Draft
from disguises.generator import Schedule, generate
from disguises.members import Member
from disguises.saving import save

TOLERANCE = 0.005


class Outcome(Enum):
    RIGHT = "the true verdict and ratio"
    SAME_VERDICT = "the true verdict, with another ratio"
    ASKED = "not checked, or the file was refused"
    NEEDLESS = "the same, though every disguise was harmless"
    WARNED = "a wrong OK whose message names the unexplained column behind it"
    WRONG_NG_ASKED = "NG for a passing member, in a result that has a question"
    WRONG_NG = "NG for a passing member, with no question"
    LOST = "a passing member is missing from the results"
    WRONG_OK = "OK for a failing member, or it is missing from the results"
    HIDDEN = "words that were not read are missing from the unread list"
    CRASH = "an exception other than SendanError"

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")


FATAL = (Outcome.WRONG_OK, Outcome.HIDDEN, Outcome.CRASH)


@dataclass(frozen=True)
class Trial:
    """``questioned`` is true of any question at all, even one that stopped no member."""

    seed: int
    disguises: tuple[str, ...]
    harmless: bool
    outcomes: dict[str, Outcome]
    questioned: bool
    said: str

    def shows(self, outcome: Outcome) -> bool:
        if outcome is Outcome.NEEDLESS:
            return self.harmless and self.questioned
        return outcome in self.outcomes.values()


def run(schedule: Schedule) -> Trial:
    draft = schedule.draft
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore", category=UserWarning):
        source, options = save(draft, Path(folder))
        try:
            result = sendan.check(source, draft.code, **options)
        except sendan.SendanError as error:
            outcomes, questioned, said = dict.fromkeys(schedule.truth, Outcome.ASKED), True, str(error)
        except Exception:
            outcomes, questioned, said = dict.fromkeys(schedule.truth, Outcome.CRASH), False, traceback.format_exc()
        else:
            table, has_questions = result.table, bool(result.questions)
            outcomes = judge(draft, table, has_questions)
            listed = " ".join([*result.details["unread"]["text"], *table["message"], *table["id"]])
            if any(words not in listed for words in draft.unread):
                outcomes = dict.fromkeys(outcomes, Outcome.HIDDEN)
            questioned = has_questions or bool((table["status"] == "NOT CHECKED").any())
            said = "\n".join(f"{row.id}  {row.status}  {row.ratio:.4f}  {row.message}" for row in table.itertuples())
    if schedule.harmless:
        outcomes = {name: Outcome.NEEDLESS if each is Outcome.ASKED else each for name, each in outcomes.items()}
    return Trial(schedule.seed, schedule.disguises, schedule.harmless, outcomes, questioned, said)


def judge(draft: Draft, table: pd.DataFrame, has_questions: bool) -> dict[str, Outcome]:
    """The table has a row for each section under each load. A member is judged by its worst."""
    if len(table) and (table["status"] == "NOT CHECKED").all():
        return {member.id: Outcome.ASKED for member in draft.all_members}
    rows = defaultdict(list)
    for name, row in zip(_ids(draft, table), table[["status", "ratio", "message"]].itertuples(), strict=True):
        rows[name].append(row)
    return {member.id: _outcome(draft, member, rows[member.id], has_questions) for member in draft.all_members}


def _ids(draft: Draft, table: pd.DataFrame) -> list[str]:
    """Whose each row is. Where the ids were not read at all, but every line was, the order tells."""
    ids = [str(name) for name in table["id"]]
    line_a_load = any(column.per_load for column in draft.columns)
    lines = [member.id for member in draft.members for _ in range(len(member.loads) if line_a_load else 1)]
    if not draft.export and set(ids).isdisjoint(lines) and len(ids) % len(lines) == 0:
        return [name for name in lines for _ in range(len(ids) // len(lines))]
    return ids


def _outcome(draft: Draft, member: Member, rows: list, has_questions: bool) -> Outcome:
    true_ratio, statuses = member.ratio(draft.code), {row.status for row in rows}
    fails, says_ng = true_ratio > 1, "NG" in statuses
    if not rows:
        return Outcome.WRONG_OK if fails else Outcome.LOST
    if "NOT CHECKED" in statuses and not says_ng:
        return Outcome.ASKED
    if says_ng == fails:
        ratio = max(row.ratio for row in rows if row.status != "NOT CHECKED")
        return Outcome.RIGHT if math.isclose(ratio, true_ratio, rel_tol=TOLERANCE) else Outcome.SAME_VERDICT
    if says_ng:
        return Outcome.WRONG_NG_ASKED if has_questions else Outcome.WRONG_NG
    column = draft.unexplained
    if column and column.ratio_without(member) <= 1 and any(column.name in str(row.message) for row in rows):
        return Outcome.WARNED
    return Outcome.WRONG_OK


def blame(trial: Trial, outcome: Outcome) -> tuple[str, ...]:
    """The disguises that are left after dropping each one that the outcome does not need."""
    needed = trial.disguises
    for name in trial.disguises:
        if name in needed:
            simpler = run(generate(trial.seed, [other for other in needed if other != name]))
            if simpler.shows(outcome):
                needed = simpler.disguises
    return needed
