"""What a summary shows besides the verdicts: the members that fail detailing, and those that each warning is about."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from sendan.arrays import row_numbers
from sendan.checks.members import Members
from sendan.checks.run import Run
from sendan.checks.verdicts import NG, NOT_CHECKED
from sendan.language import Text, brief, say
from sendan.remarks import Level
from sendan.reports.topic_text import is_shear_only
from sendan.rules.code import Code, Topic


class Detailing:
    """A member fails detailing if any of its rows does, which need not be the row that governs its strength."""

    def __init__(self, members: Members) -> None:
        fails = members.run.detailing == NG
        rows = np.flatnonzero(fails)
        failing, first = np.unique(members.of_row[rows], return_index=True)
        first_row = row_numbers((len(members.sizes),), -1)
        first_row[failing] = rows[first]
        #: For each row of a list, the row whose failure it shows, or -1. A governing row stands for its member.
        self.shown = row_numbers((len(fails),), -1)
        self.shown[members.governing] = first_row[members.of_row[members.governing]]
        self.shown[rows] = rows
        self.members, self.rows = len(failing), len(rows)
        #: If detailing was not checked, a count of 0 failures would be misleading.
        self.is_checked = bool((members.run.detailing != NOT_CHECKED).any())


class SharedWarning(NamedTuple):
    """A warning, and each member that has it under any of its cases: its number and its id."""

    text: str
    members: dict[int, str]

    def names(self, most: int) -> str:
        named = ", ".join(brief(name, 30) for name in islice(self.members.values(), most))
        more = len(self.members) - most
        return f"{named} {say('commands.and_more', count=more)}" if more > 0 else named


def warnings_by_text(members: Members) -> list[SharedWarning]:
    """Each of the rows' warnings once, the most widely shared first. Those on a whole code are left out."""
    run = members.run
    rows = np.flatnonzero(run.remarks.has[Level.WARNING])
    if not len(rows):
        return []
    said, ids = run.remarks.texts[Level.WARNING][rows].tolist(), run.schedule.table.texts["id"][rows].tolist()
    concerned: dict[str, dict[int, str]] = {}
    for texts, member, name in zip(said, members.of_row[rows].tolist(), ids, strict=True):
        for text in texts.split("\n"):
            concerned.setdefault(text, {})[member] = name
    for text in run.cautions:
        concerned.pop(text, None)
    found = [SharedWarning(text, names) for text, names in concerned.items()]
    return sorted(found, key=lambda caution: -len(caution.members))


def further_counts(run: Run, detailing: Detailing) -> str:
    """What follows the counts of OK and NG, on one line."""
    failing = f"{detailing.members:,}" if detailing.is_checked else say("pages.detailing_unchecked")
    return say("commands.further_counts", detailing=failing, questions=len(run.questions))


def scope_statement(codes: list[Code]) -> str:
    """The sentence that says what was checked and what was not. It makes no claim about a user's own checks."""
    if any(check.citation.users for code in codes for check in code.checks):
        return say("pages.not_covered_own")
    if not is_shear_only(codes):
        return _checks_made(codes)
    kinds = {code.is_punching for code in codes}
    if True not in kinds:
        return say("pages.not_covered")
    return say("pages.not_covered_mixed" if False in kinds else "pages.not_covered_punching")


def _checks_made(codes: list[Code]) -> str:
    """What every row's code checks, what only some do, and what none does."""
    made = [{"punching"} if code.is_punching else set(map(str, code.topics)) for code in codes]
    subjects: dict[str, list[str]] = {"checked": [], "checked_by_code": [], "not_checked": []}
    for subject in (Topic.SHEAR, Topic.BENDING, Topic.TORSION, "punching", "never"):
        count = sum(subject in each for each in made)
        key = "checked" if count == len(made) else "checked_by_code" if count else "not_checked"
        subjects[key].append(say(f"topics.subject_{subject}"))
    comma = str(Text(", ", "、"))
    sentences = [say(f"topics.{key}", subjects=comma.join(names)) for key, names in subjects.items() if names]
    if any(Topic.FAILURE_MODE in each for each in made):
        sentences.append(say("topics.classified"))
    return str(Text(" ", "")).join(sentences)
