"""Advice for an NG row: the stirrup spacing or the bar size that would pass."""

import math

import numpy as np

from sendan.arrays import NAN, Rows, spread
from sendan.checks.run import Part, Run
from sendan.checks.stirrup_sizing import Trial, has_stirrups, passing_bar
from sendan.checks.verdicts import NG
from sendan.language import say
from sendan.reports.number_text import figure
from sendan.units.bars import DEFAULT_LEGS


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
    said = {}
    for i, row in enumerate(rows.tolist()):
        if run.ratio[row] <= 1:
            lines = [say("pages.advice_detailing")]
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
