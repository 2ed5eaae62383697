"""Advice for an NG row: the stirrup spacing or the bar size that would pass."""

import numpy as np

from sendan.arrays import NAN, Mask, Rows, spread
from sendan.checks.design.remedies import Remedy, remedies
from sendan.checks.run import Part, Run
from sendan.checks.stirrup_sizing import Trial, has_stirrups
from sendan.checks.verdicts import NG
from sendan.language import say
from sendan.rules.code import CheckKind, Topic


def _failures(part: Part, places: Rows, topic: Topic) -> list[tuple[str, Mask]]:
    """The label of each strength check of a topic, and which rows fail it under some alternative."""
    alternatives = part.verdicts.places(places)
    return [
        (str(outcome.check.label), np.logical_or.reduce([spread(outcome.ratio, each) > 1 for each in alternatives]))
        for outcome in part.verdicts.every.outcomes
        if outcome.check.topic == topic and outcome.check.kind == CheckKind.STRENGTH
    ]


def _passing_stirrups(remedy: Remedy, s_max: float) -> list[str]:
    """The stirrups that would pass, as the schedule would write them."""
    cells, closer, larger = remedy
    now, lines = cells.length_text(cells.scheduled.spacing), []
    if closer:
        lines.append(say("pages.advice_spacing", stirrups=cells.text(closer)))
    if not np.isnan(s_max):
        lines.append(say("pages.advice_s_max", s_max=cells.length_text(s_max, rounded_down=True), now=now))
    if larger and larger.spacing == cells.scheduled.spacing:
        return [*lines, say("pages.advice_bar", stirrups=cells.text(larger))]
    if cells.has_round_spacing:
        lines.append(say("pages.advice_no_bar", s=now, legs=f"{cells.legs:.3g}"))
    if larger and larger != closer:
        lines.append(say("pages.advice_other_bars", stirrups=cells.text(larger)))
    return lines


def advice(run: Run, part: Part, rows: Rows) -> dict[int, list[str]]:
    """Sentences for each NG row among some rows of one part."""
    rows = rows[run.status[rows] == NG]
    if part.code.is_punching or not len(rows):
        return {row: [say("punching.advice")] for row in rows.tolist()}
    verdicts, places = part.verdicts, run.place_in_part[rows]
    s, stirrups = spread(verdicts.evaluation.inputs.get("s", NAN), places), has_stirrups(verdicts, places)
    found, trial = remedies(run), Trial(verdicts, "Aw")
    closest = np.full(len(rows), part.code.fields["s"].low)
    incomplete = Trial(verdicts, "s").unknown(places, closest)
    failures, said = {topic: _failures(part, places, topic) for topic in Topic}, {}
    for i, row in enumerate(rows.tolist()):
        failed = {topic: [label for label, fails in checks if fails[i]] for topic, checks in failures.items()}
        remedy = found.get(row)
        if remedy and (remedy.closer or remedy.larger):
            lines = _with_remedy(run, row, remedy)
        elif run.ratio[row] <= 1:
            lines = [say("pages.advice_detailing")]
        elif failed[Topic.BENDING]:
            lines = _for_bending(failed)
        elif failed[Topic.TORSION] and np.isnan(run.s_max[row]):
            lines = [say("section.advice_torsion", checks=", ".join(failed[Topic.TORSION]))]
        elif beyond := trial.beyond_help(int(places[i])):
            lines = [say("pages.advice_hopeless", check=", ".join(str(check.label) for check in beyond))]
        elif not stirrups[i]:
            lines = [say("pages.advice_no_stirrups")]
        else:
            lines = _for_spacing(s[i], run.s_max[row], bool(incomplete[i]), remedy)
        said[row] = lines
    return said


def _with_remedy(run: Run, row: int, remedy: Remedy) -> list[str]:
    lines = [say("pages.advice_detailing")] if run.ratio[row] <= 1 else []
    lines += _passing_stirrups(remedy, np.nan if lines else run.s_max[row])
    lines += [] if run.strict else [say("pages.advice_strength_only")]
    return lines


def _for_bending(failed: dict[Topic, list[str]]) -> list[str]:
    others = failed[Topic.SHEAR] + failed[Topic.TORSION]
    lines = [say("section.advice_bending", checks=", ".join(failed[Topic.BENDING]))]
    return [*lines, say("section.advice_also", checks=", ".join(others))] if others else lines


def _for_spacing(s: float, s_max: float, is_incomplete: bool, remedy: Remedy | None) -> list[str]:
    """For a row that has stirrups, where none of the usual arrangements passes."""
    if np.isnan(s):
        return [say("checks.advice_unspaced")]
    if np.isnan(s_max) and is_incomplete:
        return [say("rules.advice_incomplete")]
    if np.isnan(s_max) or not remedy:
        return [say("pages.advice_nothing")]
    widest, now = remedy.cells.length_text(s_max, rounded_down=True), remedy.cells.length_text(s)
    return [say("pages.advice_s_max", s_max=widest, now=now), say("pages.advice_nothing_usual")]
