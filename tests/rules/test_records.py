"""A bundled pack's record against tests is what the tables give today."""

import importlib.util

import pytest
from pytest import approx
from support import ROOT

from sendan.rules.loading.compose import load_code

_spec = importlib.util.spec_from_file_location("scores", ROOT / "benchmarks" / "scores.py")
scores = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(scores)
DATA = ROOT.parent / "shared" / "data"


@pytest.mark.sweep(3)
@pytest.mark.parametrize("code", scores.design_codes())
def test_a_record_is_current(code):
    if not DATA.exists():
        pytest.skip("the tables of tests belong to others and are not shipped")
    found = []
    for tests in (each for each in scores.TABLES if each.title != "All circular columns"):
        table = scores.specimens(DATA, tests)
        ratios = scores.ratios(table, code, design=True)
        if len(ratios) >= scores.COVERED * len(table):
            found += [len(ratios), ratios.mean(), (ratios < 1).sum()]
    record = load_code(code).packs[-1].spec.record
    assert [figure for each in record for figure in (each.count, each.mean, each.over)] == approx(found, abs=0.0051)
