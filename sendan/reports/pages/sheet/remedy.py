"""Advice for an NG row: the stirrup spacing or the bar size that would pass."""

import math

import numpy as np

from sendan.arrays import NAN, Mask, Rows, spread
from sendan.checks.run import Part, Run
from sendan.checks.stirrup_sizing import Trial, has_stirrups, passing_bar
from sendan.checks.verdicts import NG
from sendan.language import say
from sendan.reports.number_text import figure
from sendan.rules.code import CheckKind, Topic
from sendan.units.bars import DEFAULT_LEGS


def _failures(part: Part, places: Rows, topic: Topic) -> list[tuple[str, Mask]]:
    """The label of each strength check of a topic, and which rows fail it under some alternative."""
    alternatives = part.verdicts.places(places)
    return [
        (str(outcome.check.label), np.logical_or.reduce([spread(outcome.ratio, each) > 1 for each in alternatives]))
        for outcome in part.verdicts.every.outcomes
        if outcome.check.topic == topic and outcome.check.kind == CheckKind.STRENGTH
    ]


def advice(run: Run, part: Part, rows: Rows) -> dict[int, list[str]]:
    """Sentences for each NG row among some rows of one part."""
    rows = rows[run.status[rows] == NG]
    if part.code.is_punching:
        return {row: [say("punching.advice")] for row in rows.tolist()}
    verdicts, places = part.verdicts, run.place_in_part[rows]
    s, legs = (spread(verdicts.evaluation.inputs.get(name, NAN), places) for name in ("s", "legs"))
    stirrups = has_stirrups(verdicts, places)
    legs = np.where(legs > 0, legs, DEFAULT_LEGS)
    sizes, trial = passing_bar(verdicts, places, legs), Trial(verdicts, "Aw")
    closest = np.full(len(rows), part.code.fields["s"].low)
    incomplete = Trial(verdicts, "s").unknown(places, closest)
    failures, said = {topic: _failures(part, places, topic) for topic in Topic}, {}
    for i, row in enumerate(rows.tolist()):
        failed = {topic: [label for label, fails in checks if fails[i]] for topic, checks in failures.items()}
        if run.ratio[row] <= 1:
            lines = [say("pages.advice_detailing")]
        elif bending := failed[Topic.BENDING]:
            others = failed[Topic.SHEAR] + failed[Topic.TORSION]
            lines = [say("section.advice_bending", checks=", ".join(bending))]
            lines += [say("section.advice_also", checks=", ".join(others))] if others else []
        elif failed[Topic.TORSION] and np.isnan(run.s_max[row]):
            lines = [say("section.advice_torsion", checks=", ".join(failed[Topic.TORSION]))]
        elif failed[Topic.TORSION]:  # a larger bar changes the closed stirrup too, so only the spacing is offered
            lines = [say("pages.advice_spacing", s=math.floor(run.s_max[row]), now=figure(s[i]))]
        elif beyond := trial.beyond_help(int(places[i])):
            lines = [say("pages.advice_hopeless", check=", ".join(str(check.label) for check in beyond))]
        elif not stirrups[i]:
            lines = [say("pages.advice_no_stirrups")]
        elif np.isnan(s[i]):
            lines = [say("checks.advice_unspaced")]
        elif np.isnan(run.s_max[row]) and incomplete[i]:
            lines = [say("rules.advice_incomplete")]
        elif np.isnan(run.s_max[row]) and not sizes[i]:
            lines = [say("pages.advice_nothing")]
        else:
            lines = (
                []
                if np.isnan(run.s_max[row])
                else [say("pages.advice_spacing", s=math.floor(run.s_max[row]), now=figure(s[i]))]
            )
            bar = {"legs": f"{legs[i]:g}", "size": sizes[i], "s": figure(s[i])}
            lines += [say("pages.advice_bar", **bar) if sizes[i] else say("pages.advice_no_bar", **bar)]
        said[row] = lines
    return said
