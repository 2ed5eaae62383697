"""Every option that Sendan prints as a remedy runs, and gives the verdict that was printed beside it."""

import re
import shlex

import pandas as pd
import pytest
from disguises import generate
from disguises.saving import save
from pytest import approx
from support import CASES, slow, workbook

import sendan

OPTION = re.compile(r'--(?:map|set|answer) "(?:[^"\\]|\\.)+"')
HEADER, G1 = ["id", "b", "h", "d", "As", "Aw", "Vd"], ["G1", 400, 700, 640, "4-D25", "2-D13@200", 295]


def with_options(options, printed):
    words, more = iter(shlex.split(printed)), dict(options)
    for word in words:
        name = word.removeprefix("--").replace("-", "_")
        if name in ("map", "set", "answer"):
            key, _, value = next(words).rpartition("=")
            more[name] = {**more.get(name, {}), key: value}
        else:
            more[name] = next(words) if name in ("code", "forces", "units") else True
    return more


def assert_remedies_run(source, **options):
    """Gives how many were run."""
    try:
        result = sendan.check(source, **options)
    except sendan.SendanError:
        return 0
    choices = [(question, choice) for question in result.questions for choice in question.choices if choice.option]
    for question, choice in choices:
        after = sendan.check(source, **with_options(options, choice.option))
        assert question.sentence not in [each.sentence for each in after.questions], choice.option
        if len(result.questions) == 1 and not after.questions and choice.status != "NOT CHECKED":
            assert approx(choice.ratio, rel=1e-3) in list(after.table["ratio"]), choice.option
    others = set(OPTION.findall(" ".join(result.warnings)))
    for option in others:
        sendan.check(source, **with_options(options, option))
    return len(choices) + len(others)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("folder", ["doubtful", "misread"])
def test_those_of_the_cases(monkeypatch, folder):
    monkeypatch.chdir(CASES / folder)
    commands = (each.partition(" ") for each in pd.read_csv("expected.csv")["arguments"].unique())
    assert sum(assert_remedies_run(file, **with_options({}, more)) for file, _, more in commands) > 3


@pytest.mark.parametrize(("seeds", "fewest"), [(range(8), 1), slow(range(40), 11), slow(range(40, 80), 11)], ids=str)
def test_those_of_disguised_schedules(tmp_path, seeds, fewest):
    count = 0
    for seed in seeds:
        draft = generate(seed).draft
        source, options = save(draft, tmp_path)
        count += assert_remedies_run(source, code=draft.code, **options)
    assert count >= fewest


@pytest.mark.parametrize(
    "notes",
    [
        [["East f'c", 3000, "psi"], ["West f'c", 5000, "psi"], ["SD295"]],
        [["Fc24 SD295"], ["N", -40, "tf"]],
        [["σck=210kgf/cm2 (既設), σck=360kgf/cm2 (増設), SD295"]],
    ],
)
def test_a_value_keeps_its_unit(tmp_path, notes):
    rows = [*notes, [], HEADER, G1]
    assert assert_remedies_run(workbook(tmp_path / "s.xlsx", S=rows)) == 2
