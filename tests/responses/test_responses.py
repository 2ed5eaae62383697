"""The circular member's curve and the membrane panel."""

import math

import numpy as np
import pandas as pd
import pytest
import two_loop
from pytest import approx
from support import CASES, PILE, TIE, slow

import sendan
from sendan import datasets
from sendan.mechanics.circular_shear_curve import CircularMember, hoop_stress
from sendan.mechanics.membrane_panel import Panel

L60_05 = {
    "id": "L60-05",
    "diameter": 300,
    "Rm": 125,
    "a": 300,
    "As": 3477.7,
    "Aw": 25,
    "s": 50,
    "fck": 26.85,
    "fy": 426,
    "fwy": 493,
}


def test_the_peak_of_l60_05():
    table = sendan.curve(pd.DataFrame([L60_05])).table
    assert table["tau [N/mm2]"].max() / 26.85 == approx(0.16184, abs=5e-6)
    assert table["eps_c"].iloc[-1] == approx(0.0033 * 0.75)
    assert table["tau [N/mm2]"].iloc[-1] < 0.9 * table["tau [N/mm2]"].max()


def test_curves_satisfy_the_papers_equations_and_peak_at_eq_10():
    rng = np.random.default_rng(8)
    kinds = set()
    for fc, lam, pw, fwy in rng.uniform((15, 0.65, 0.001, 235), (60, 0.9, 0.03, 800), (60, 4)):
        eps_0, beta_w = 2 * lam * fc / 25_000, pw * fwy / fc
        curve = CircularMember(fc, lam, eps_0, pw, fwy, 200_000).curve()
        alpha, x = np.radians(curve.alpha[1:]), curve.eps_c[1:] / eps_0
        np.testing.assert_allclose(curve.tau[1:], fc * lam * (2 * x - x**2) * np.sin(alpha) * np.cos(alpha))
        np.testing.assert_allclose(curve.tau[1:], pw * np.minimum(200_000 * curve.eps_s[1:], fwy) / np.tan(alpha) / 2)
        under = beta_w < lam / (1 + fwy / 200_000 / eps_0)
        kinds.add(under)
        if under:
            assert curve.tau[curve.peak] == approx(fc * math.sqrt(beta_w / 2 * (lam - beta_w / 2)), rel=1e-9)
            assert curve.eps_s[curve.hoop_yield] == approx(fwy / 200_000)
        else:
            assert curve.hoop_yield is None or curve.eps_c[curve.hoop_yield] > eps_0
    assert kinds == {True, False}


@pytest.mark.parametrize("K", [0.51, 0.6, 0.75, 0.99])
def test_eq_3a_is_continuous_at_both_joins(K):
    eps_y = 345 / 200_000
    for join, stress in ((K * eps_y, K * 345), (K * eps_y / (2 * K - 1), 345)):
        assert hoop_stress(join * np.array([1 - 1e-9, 1 + 1e-9]), 200_000, 345, K) == approx(stress, rel=1e-6)
    assert hoop_stress(np.array([eps_y]), 200_000, 345, K) == approx(345 * (1 - (1 - K) / (4 * K)))


def test_the_curve_command(cli, tmp_path):
    rows = [PILE, PILE | {"Vd": 5}, PILE | {"id": "heavy", "Aw": 2000, "s": 100}, TIE]
    pd.DataFrame(rows).to_csv(tmp_path / "s.csv", index=False)
    status, printed = cli("curve", "s.csv", "--K", "0.8", "--out", ".")
    assert (status, "Over-reinforced" in printed, "hoops: tie" in printed) == (0, True, True)
    table = pd.read_csv(tmp_path / "curves.csv")
    assert [name.split()[0] for name in table.columns] == ["id", "tau", "gamma", "alpha", "eps_c", "eps_s"]
    assert (table["eps_c"] == 0).sum() == 2
    assert (tmp_path / "curves.html").read_text(encoding="utf-8").count('class="chart"') == 8
    assert cli("curve", "s.csv", "--K", "0.4")[0] == 2
    assert sendan.curve(pd.DataFrame([PILE | {"dc": None}])).exit_status == 2


def test_the_bundled_panels(cli, tmp_path):
    assert cli("panel", "--out", ".")[0] == 0
    found, expected = (
        pd.read_csv(path, index_col="id") for path in (tmp_path / "panels.csv", CASES / "panels_expected.csv")
    )
    np.testing.assert_allclose(found.loc[expected.index, expected.columns], expected, rtol=0.005)
    assert (len(found), found["energy_error"].max() < 0.001) == (9, True)
    assert list(found.loc[["B1", "B4"], "mode"]) == ["crush_after_both_yield", "crush_after_one_yield"]
    assert found.loc["HB1", "gamma_growth"] == approx(0.09436 / 0.004036, rel=0.005)
    assert pd.read_csv(tmp_path / "histories.csv")["id"].nunique() == 9
    assert (tmp_path / "panels.html").read_text(encoding="utf-8").count('class="chart"') == 36


def random_panels(n):
    rng = np.random.default_rng(9)
    low, high = np.log([20, 0.0017, 0.002, 235, 0.002, 235]), np.log([100, 0.003, 0.05, 700, 0.05, 700])
    return pd.DataFrame(
        np.exp(rng.uniform(low, high, (n, 6))), columns=["fck", "eps0", "rho_l", "fy_l", "rho_t", "fy_t"]
    )


def test_against_a_two_loop_solver():
    for panel in [
        *datasets.load("hsu_panels").drop(columns="id").to_numpy().tolist(),
        *random_panels(25).to_numpy().tolist(),
    ]:
        response = Panel(*panel).respond()
        history = response.history
        for i in (*range(0, len(history.eps1), 40), *response.limits.values()):
            if history.eps1[i] < 0.98 * history.eps1[-1]:
                assert (history.tau[i], history.gamma[i]) == approx(two_loop.state(panel, history.eps1[i]), rel=1e-6)


@pytest.mark.parametrize("count", [50, slow(250)])
def test_random_panels_converge_or_say_why_not(count):
    panels = random_panels(count)
    panels.loc[::10, ["rho_t", "fy_t"]] = panels.loc[::10, ["rho_l", "fy_l"]].to_numpy()
    result = sendan.panel(panels)
    table = result.table
    assert (table["energy_error"] < 0.001).all()
    assert ((table["mode"] == "strain_limit") == table["message"].str.contains("not crushed")).all()
    assert table["mode"].nunique() == 4
    # Each state is in equilibrium with no normal stress, whatever root was taken.
    states = result.details["histories"].merge(panels.assign(id=table["id"]), on="id")
    np.testing.assert_allclose(
        states["f1 [MPa]"] + states["rho_l"] * states["fl [MPa]"] + states["rho_t"] * states["ft [MPa]"],
        -states["f2 [MPa]"],
        rtol=1e-6,
    )


def test_limit_states_are_exact_and_a_bar_can_rupture():
    response = Panel(66.5, 0.0023, 0.012, 409, 0.006, 445, eps_su=0.03).respond()
    history, at = response.history, response.limits
    assert (response.end, "crush" in at) == ("rupture_t", False)
    assert (history.eps_t[at["yield_t"]], history.eps_l[at["yield_l"]], history.eps_t[-1]) == approx(
        (445 / 2e5, 409 / 2e5, 0.03), rel=1e-8
    )


def test_the_constants_are_parameters():
    # Once both layers have yielded, the strut crushes where ξ·fc = f1 + ρl·fyl + ρt·fyt.
    last = sendan.panel(datasets.load("hsu_panels").head(1), cracking=0.31, softening=400).details["histories"].iloc[-1]
    f1 = 0.31 * math.sqrt(45.3) * (0.00008 / last["eps_1"]) ** 0.4
    assert 0.9 / math.sqrt(1 + 400 * last["eps_1"]) * 45.3 == approx(f1 + 0.012 * 463 + 0.006 * 445)


def test_panels_go_through_the_same_reader(tmp_path):
    text = "Panels\nid;f'ck;ε0;ρl [%];fy_l;ρt [%];fy_t\nB1;45,3;0,00215;1,2;463;0,6;445\nslip;45,3;2,15;1,2;463;0,6;\n"
    (tmp_path / "p.csv").write_text(text, encoding="utf-16")
    result = sendan.panel(tmp_path / "p.csv")
    assert result.table["tau_peak [MPa]"][0] == approx(4.239, rel=0.005)
    assert (result.exit_status, "cell C4" in result.table["message"][1]) == (2, True)
