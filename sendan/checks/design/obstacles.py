"""Why no candidate passes in a section."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sendan.arrays import Rows, rows_of
from sendan.checks.design.edited_schedule import check_edited
from sendan.checks.design.sections import Section
from sendan.checks.design.trials import Stirrups, Trials
from sendan.checks.run import Run
from sendan.checks.verdicts import NG, NOT_CHECKED
from sendan.language import say
from sendan.rules.code import Check, CheckKind, Topic
from sendan.units.stirrup_notation import Arrangement

# Far more steel, and more legs, than could be built. A check that fails even then cannot be mended by stirrups.
_AMPLE_AREA, _AMPLE_LEGS, _AMPLE_SPACING = 20_000.0, 40.0, 50.0


class Obstacle(NamedTuple):
    """``status`` is NG where the section is known to fail, and NOT_CHECKED where it is not known."""

    status: int
    message: str
    needs_other_section: bool = False


def _failing(trials: Trials, sections: Sequence[Section], stirrups: Stirrups) -> tuple[list[dict[str, Check]], Rows]:
    """The checks that each section fails with its stirrups, and its worst status."""
    rows = np.concatenate([section.rows for section in sections])
    owners = np.repeat(np.arange(len(sections)), [len(section.rows) for section in sections])
    failing: list[dict[str, Check]] = [{} for _ in sections]
    status = np.zeros(len(sections), dtype=np.intp)
    for places, verdicts, _ in trials.as_read(rows, stirrups.at(owners)):
        np.maximum.at(status, owners[places], verdicts.status)
        for outcome in verdicts.every.outcomes:
            if outcome.check.kind != CheckKind.CLASSIFICATION:
                fails = rows_of(verdicts.in_any(outcome.ratio > 1), len(places))
                for owner in np.unique(owners[places[fails]]).tolist():
                    failing[owner][outcome.check.name] = outcome.check
    return failing, status


def _labels(checks: Sequence[Check]) -> str:
    return ", ".join(dict.fromkeys(str(check.label) for check in checks))


def reasons_of(run: Run, section: Section) -> str:
    """Why the first of a section's rows that has no verdict has none."""
    unchecked = section.rows[run.status[section.rows] == NOT_CHECKED]
    return " ".join(run.remarks.reasons(int(unchecked[0]))) if len(unchecked) else ""


def obstacles(
    run: Run, trials: Trials, sections: Sequence[Section], candidates: Sequence[Sequence[Arrangement]]
) -> list[Obstacle]:
    """``candidates`` has each section's list, the heaviest last."""
    if not sections:
        return []
    heaviest, n = [listed[-1] for listed in candidates], len(sections)
    ample = _ample_stirrups(candidates)
    (failing, status), (with_ample, _) = (_failing(trials, sections, each) for each in (Stirrups.of(heaviest), ample))
    unknown = [i for i in range(n) if status[i] != NG]
    edits = [each for i in unknown for each in sections[i].rewritten(heaviest[i]) or ()]
    again = (check_edited(run, edits, strict=True) if edits else None) or run
    found = []
    for i, section in enumerate(sections):
        beyond = [check for name, check in failing[i].items() if name in with_ample[i]]
        if status[i] != NG:
            reasons = reasons_of(again, section) or say("design.needs_input" if status[i] else "design.needs_answer")
            found.append(Obstacle(NOT_CHECKED, say("design.not_checked", reasons=reasons)))
        elif beyond:
            found.append(_needs_other_section(beyond))
        else:
            said = {"stirrups": section.cells.text(heaviest[i]), "checks": _labels(list(failing[i].values()))}
            found.append(Obstacle(NG, say("design.none_listed", **said)))
    return found


def _ample_stirrups(candidates: Sequence[Sequence[Arrangement]]) -> Stirrups:
    """More steel than any section could hold, in each section's thinnest bar."""
    n = len(candidates)
    thinnest = np.array([min(each.bar.diameter for each in listed) for listed in candidates])
    return Stirrups(np.full(n, _AMPLE_AREA), np.full(n, _AMPLE_LEGS), np.full(n, _AMPLE_SPACING), thinnest)


def _needs_other_section(beyond: list[Check]) -> Obstacle:
    """``beyond`` has the checks that fail even with ample stirrups."""
    is_shear = all(check.topic == Topic.SHEAR and check.kind == CheckKind.STRENGTH for check in beyond)
    key = "design.larger_section" if is_shear else "design.other_section"
    return Obstacle(NG, say(key, checks=_labels(beyond)), needs_other_section=True)
