"""Running the worked examples that packs carry."""

import math
from dataclasses import dataclass

import pandas as pd

from sendan.checks.run import Run
from sendan.checks.schedule_and_codes import load_by_row
from sendan.checks.verdicts import NOT_CHECKED, STATUSES
from sendan.errors import SendanError
from sendan.language import brief, did_you_mean, say
from sendan.remarks import Level
from sendan.rules.loading.compose import load_code, split_code
from sendan.rules.loading.layers import blaming
from sendan.rules.loading.pack_files import find
from sendan.rules.loading.schema import ExampleSpec
from sendan.schedules.options import Options
from sendan.units.numbers import read_quantity
from sendan.units.registry import FORCE, NUMBER, describe, reported


@dataclass(frozen=True)
class ExampleResult:
    """An example passes when it has no ``failures``."""

    pack: str
    name: str
    failures: list[str]


def run_examples(code: str) -> list[ExampleResult]:
    """A bundled pack's examples run over its own base, and a user's over the packs named before it."""
    load_code(code)
    parts, results = split_code(code), []
    for i, part in enumerate(parts):
        pack = find(part)
        for number, example in enumerate(pack.spec.examples, 1):
            under = [example.over] if example.over else parts[:i] if pack.path else []
            with blaming(pack.name, f"examples.{number}"):
                results.append(ExampleResult(pack.name, example.name, _failures(example, "+".join([*under, part]))))
    return results


def _failures(example: ExampleSpec, code: str) -> list[str]:
    known = ["id", "shape", *load_code(code).fields]
    for name in example.inputs.keys() - known:
        raise SendanError(say("rules.unknown_name", name=name) + did_you_mean(name, known))
    run = Run(*load_by_row(pd.DataFrame([{"id": example.name} | example.inputs]), None, code, Options()), asking=False)
    if run.status[0] == NOT_CHECKED and example.expect.get("status") != STATUSES[NOT_CHECKED]:
        return [text.partition(": ")[2].partition(". ")[0] for text in run.remarks.of(Level.FAULT, 0)]
    found = ((name, wanted, _mismatch(run, name, wanted, example.tolerance)) for name, wanted in example.expect.items())
    return [say("checks.example_differs", name=name, wanted=wanted, got=got) for name, wanted, got in found if got]


def _mismatch(run: Run, name: str, wanted: str, tolerance: float) -> str:
    """What was calculated, if it is not what was wanted."""
    evaluation = run.parts[0].verdicts.evaluation
    words = {
        "status": STATUSES[run.status[0]],
        "governing": run.check_names[run.governing[0]],
        "detailing": ("OK", "NG", "—")[run.detailing[0]],
    }
    if name in words:
        return "" if words[name] == wanted else words[name]
    steps = evaluation.code.steps
    if name in steps:
        value, dimension = evaluation.step(name).item(), steps[name].dimension
    elif name in ("ratio", "capacity"):
        value, dimension = (run.ratio[0], NUMBER) if name == "ratio" else (run.capacity[0], FORCE)
    else:
        raise SendanError(
            say("rules.unknown_name", name=name) + did_you_mean(name, [*steps, *words, "ratio", "capacity"])
        )
    number, typed_unit = read_quantity(wanted) or (math.nan, None)
    unit = typed_unit or reported(dimension)
    if math.isnan(number) or unit.dimension != dimension:
        raise SendanError(say("checks.bad_expectation", name=name, text=brief(wanted), unit=describe(dimension)))
    got = value / unit.factor
    return "" if math.isclose(got, number, rel_tol=tolerance, abs_tol=1e-12) else f"{got:.7g} {unit.text}".strip()
