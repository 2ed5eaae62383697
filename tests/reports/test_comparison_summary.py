"""A comparison's answer for the whole structure, its waterfalls and its plots."""

import re

import numpy as np
import pandas as pd
from pytest import approx
from support import PILE, TIE, TIE_CAPACITY, TIE_VCD, TIE_VSD

import sendan
from sendan.checks.compare.input_sweep import Sweep, curves
from sendan.reports.comparison_text import findings, headline
from sendan.reports.graphics.charts import Chart
from sendan.reports.pages.compare.waterfall import Waterfall

TAMURA = ["jsce-2007", "jsce-2007+tamura-1995"]


def compared(rows, codes=TAMURA, **options):
    return sendan.compare(pd.DataFrame(rows), codes, compression_positive=True, **options)


def answer(result):
    (found,) = findings(result._comparison)
    return {
        line.reason.step if line.reason else line.label: (line.count, *map(str, line.turns)) for line in found.lines
    }


def page(result, folder):
    return result.write(folder, format="html")[0].read_text(encoding="utf-8")


def test_each_clause_has_its_members_and_its_verdicts():
    result = compared([TIE, TIE | {"id": "beam", "Nd": 0, "Vd": 100}, PILE | {"Nd": 0}])
    assert answer(result) == {"beta_ad": (2, "NG → OK: tie"), "beta_n": (1,)}


def test_a_member_that_fails_in_another_case_does_not_turn():
    result = compared([TIE | {"case": "1"}, TIE | {"case": "2", "Vd": 400}])
    assert list(result.table["status"]) == ["NG", "OK", "NG", "NG"]
    assert answer(result) == {"beta_ad": (1,), "beta_n": (1,)}
    first, second = headline(result._comparison)
    assert ("for 0 of 1 members" in first, second.endswith("one of their cases changes: 1.")) == (True, True)


def test_a_structure_factor_turns_a_verdict_through_the_demand():
    result = compared([TIE | {"Vd": 280}], ["jsce-2007", "railway-2004"])
    assert answer(result) == {"gamma_i": (1, "OK → NG: tie")}
    assert findings(result._comparison)[0].lines[0].amounts == [("Demand +56.0 kN", "(+20.0 %)")]
    bars = Waterfall(result._comparison, 1, 0).demand
    assert [(bar.start, bar.end) for bar in bars] == [approx((0, 280e3)), approx((280e3, 336e3)), approx((0, 336e3))]


def test_a_verdict_that_no_capacity_turns_still_has_a_cause(pack):
    pile = compared([PILE | {"Vd": 10}], ["jsce-2007", "ec2-2004"])
    assert answer(pile) == {"No verdict under ec2-2004": (1, "OK → NOT CHECKED: pile")}
    close = pack('[checks.close]\nkind = "detailing"\ndemand = "s"\ncapacity = "100 * mm"')
    stress = pack('[checks.stress]\ndemand = "abs(Vd) / (bw * d)"\ncapacity = "0.1 * MPa"', name="stress.toml")
    rows = [TIE | {"Vd": 100}]
    assert answer(compared(rows, ["jsce-2007", close], strict=True)) == {"Detailing": (1, "OK → NG: tie")}
    assert answer(compared(rows, ["jsce-2007", stress])) == {"Vyd → stress": (1, "OK → NG: tie")}


def test_a_waterfall_runs_from_one_capacity_to_the_other():
    bars = Waterfall(compared([TIE])._comparison, 1, 0).capacity
    assert [bar.reason.step for bar in bars[1:-1]] == ["beta_ad", "beta_n"]
    assert [bar.start for bar in bars[1:-1]] == [bar.end for bar in bars[:-2]]
    assert [bar.end / 1e3 for bar in (bars[0], *bars[-2:])] == approx([TIE_CAPACITY, 357.8721, 357.8721], abs=1e-3)


def test_the_curve_of_the_span_has_the_papers_steps():
    run = compared([TIE | {"Nd": 0}])._comparison.runs[1]
    (curve,) = curves(run, "a", [Sweep(0, 640, 7 * 640)])
    span, beta = curve.x / 640, (curve.capacity / 1e3 - TIE_VSD) / (TIE_VCD / 0.6391)
    for at, below, above in ((1.75, 1, 3.2), (2.75, 1.309, 1.259), (6, 0.75 + 1.4 / 6, 1)):
        near = beta[np.abs(span - at) < 2e-4]
        assert (near[0], near[-1]) == approx((below, above), abs=2e-3)


def test_a_curve_has_a_gap_where_the_code_gives_no_verdict(pack):
    code = pack('[[requires]]\nholds = "abs(Nd) > 100 * kN"\notherwise = "Too little."')
    (curve,) = curves(compared([TIE], ["jsce-2007", code])._comparison.runs[1], "Nd", [Sweep(0, -5e5, 5e5, (-4e5,))])
    assert (np.isnan(curve.capacity) == (np.abs(curve.x) <= 1e5)).all()
    assert curve.capacity[curve.x == -4e5] == approx(TIE_CAPACITY * 1e3, abs=1)
    drawn = Chart("x", "y").add_with_gaps(curve.x, curve.capacity, "", 0).__html__()
    assert drawn.count('class="line s0"') == 2


def test_a_row_that_waits_for_an_answer_has_no_curve():
    result = compared([TIE | {"Vd": 280, "gamma_i": 1.0}], ["jsce-2007", "railway-2004"])
    assert list(result.table["status"]) == ["OK", "NOT CHECKED"]
    assert np.isnan(curves(result._comparison.runs[1], "Nd", [Sweep(0, -5e5, 5e5)])[0].capacity).all()


def test_the_page_answers_first_and_folds_the_rest(tmp_path):
    text = page(compared([TIE | {"id": "<b>tie"}, PILE | {"Nd": 0}]), tmp_path)
    in_view = re.sub(r"<details.*?</details>", "", text, flags=re.S)
    assert in_view.index("Effect of the shear span") < in_view.index('class="fall"') < in_view.index("Demand 330.0")
    assert ["<td>pile" in text, "<td>pile" in in_view, "<b>tie" in text, "<script" in text] == [
        True,
        False,
        False,
        False,
    ]
    assert ["by steel ratio" in text, "by steel ratio" in in_view] == [True, False]


def test_the_page_is_bounded(tmp_path):
    text = page(compared([TIE | {"id": f"T{i}"} for i in range(5000)]), tmp_path)
    assert ("for 5,000 of 5,000 members" in text, "and 4,994 more" in text, len(text) < 1.5e6) == (True, True, True)
    assert set(re.findall(r'href="#(member-\d+)"', text)) == set(re.findall(r'id="(member-\d+)"', text))


def test_the_terminal_gives_the_answer(cli, tmp_path):
    pd.DataFrame([TIE]).to_csv(tmp_path / "s.csv", index=False)
    _, printed = cli("compare", "s.csv", *(f"--code={code}" for code in TAMURA), "--format", "csv")
    assert re.search(r"βa/d +Effect of the shear span +1 +Capacity \+53\.4 kN \(\+17\.7 %\) +NG → OK: tie", printed)
    assert "jsce-2007: OK 0, NG 1, NOT CHECKED 0" in printed


def test_a_member_that_no_code_checks_is_in_view_with_its_reason(tmp_path):
    result = compared([TIE | {"id": "slip", "d": "sixty"}])
    in_view = re.sub(r"<details.*?</details>", "", page(result, tmp_path), flags=re.S)
    assert ("<td>slip" in in_view, "sixty" in in_view) == (True, True)
