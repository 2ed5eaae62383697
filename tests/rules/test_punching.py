"""The punching packs, against the provisions written out again, and their properties."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sendan
from sendan.rules.code_differences import without_spelling
from sendan.rules.evaluation import Evaluation
from sendan.rules.loading.compose import load_code

JSCE, EC2 = "jsce-punching", "ec2-2004-punching"
N = 400


def slabs(code, seed=1):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "id": [f"S{i}" for i in range(N)],
            "c1": rng.uniform(100, 1200, N),
            "c2": np.where(rng.random(N) < 0.3, np.nan, rng.uniform(100, 1200, N)),
            "support": rng.choice(["inner", "edge", "corner"] if code == EC2 else ["inner"], N),
            "d": rng.uniform(80, 900, N),
            "rho": np.exp(rng.uniform(np.log(0.001), np.log(0.05), N)),
            "fck": rng.uniform(18, 80, N),
            "Vd": rng.uniform(50, 3000, N),
        }
    )


def ratios(table, code):
    found = sendan.check(table, code=code).table["ratio"].to_numpy()
    assert np.isfinite(found).all()
    return found


def test_jsce_is_the_provision():
    t = slabs(JSCE)
    u0 = np.where(t.c2.isna(), np.pi * t.c1, 2 * (t.c1 + t.c2))
    betas = np.minimum((1000 / t.d) ** 0.25, 1.5) * np.minimum(np.cbrt(100 * t.rho), 1.5) * (1 + 1 / (1 + u0 / t.d / 4))
    capacity = betas * np.minimum(0.2 * np.sqrt(t.fck / 1.3), 1.2) * (u0 + np.pi * t.d) * t.d / 1.3
    np.testing.assert_allclose(ratios(t, JSCE), 1000 * t.Vd / capacity)


def test_eurocode_is_the_provision():
    t = slabs(EC2).dropna()
    c1, c2, d, at = t.c1, t.c2, t.d, [t.support == "edge", t.support == "corner"]
    u1 = np.select(at, [2 * c1 + c2 + 2 * np.pi * d, c1 + c2 + np.pi * d], 2 * (c1 + c2) + 4 * np.pi * d)
    u0 = np.select(at, [c2 + np.minimum(3 * d, 2 * c1), np.minimum(3 * d, c1 + c2)], 2 * (c1 + c2))
    k = np.minimum(1 + np.sqrt(200 / d), 2)
    v = np.maximum(0.12 * k * np.cbrt(100 * np.minimum(t.rho, 0.02) * t.fck), 0.035 * k**1.5 * np.sqrt(t.fck))
    capacity = np.minimum(v * u1, 0.4 * 0.6 * (1 - t.fck / 250) * t.fck / 1.5 * u0) * d
    np.testing.assert_allclose(ratios(t, EC2), np.select(at, [1.4, 1.5], 1.15) * 1000 * t.Vd / capacity)


@pytest.mark.parametrize("code", [JSCE, EC2])
@pytest.mark.parametrize("name", ["c1", "c2", "d", "rho", "fck"])
def test_more_of_anything_never_weakens_a_slab(code, name):
    t = slabs(code)
    assert (ratios(t.assign(**{name: t[name] * 1.1}), code) <= ratios(t, code) * (1 + 1e-12)).all()


@pytest.mark.parametrize("code", [JSCE, EC2])
def test_the_ratio_follows_the_force_by_magnitude_and_no_links_count(code):
    t = slabs(code)
    own = ratios(t, code)
    np.testing.assert_allclose(ratios(t.assign(Vd=-2 * t.Vd, gamma_i=1.1), code), 2.2 * own)
    np.testing.assert_allclose(ratios(t.assign(Aw=2000, s=100, fwy=500), code), own)


@pytest.mark.parametrize("code", [JSCE, EC2])
def test_a_circle_is_never_stronger_than_the_square_round_it(code):
    t = slabs(code)
    assert (ratios(t.assign(c2=np.nan), code) >= ratios(t.assign(c2=t.c1), code)).all()


def test_each_free_edge_weakens_a_slab():
    inner, edge, corner = (ratios(slabs(EC2).assign(support=word), EC2) for word in ("inner", "edge", "corner"))
    assert (inner < edge).all() and (edge < corner).all()


@pytest.mark.parametrize("code", [JSCE, EC2])
def test_a_typed_perimeter_only_ever_lowers_the_capacity(code):
    t = slabs(code)
    u1 = sendan.check(t, code=code).table["u1 [mm]"]
    np.testing.assert_allclose(ratios(t.assign(perimeter=2 * u1), code), ratios(t, code))
    np.testing.assert_allclose(ratios(t.assign(perimeter=0.8 * u1), code), ratios(t, code) / 0.8)


@pytest.mark.parametrize(("code", "mean"), [(JSCE, 0.01), (EC2, 0.008)])
def test_two_directions_are_their_mean(code, mean):
    t = slabs(code)
    apart = t.drop(columns=["d", "rho"]).assign(dx=t.d + 8, dy=t.d - 8, rho_x=0.016, rho_y=0.004)
    np.testing.assert_allclose(ratios(apart, code), ratios(t.assign(rho=mean), code))


def test_beta_and_the_factors_are_1_against_tests():
    # 0.18 × 2 × ∛27 × (1600 + 800π) × 200 = 888.467 kN
    slab = pd.DataFrame([{"id": "S", "c1": 400, "c2": 400, "d": 200, "rho": 0.01, "fck": 27, "Vtest": 888.467}])
    assert sendan.validate(slab, EC2).table["test_over_calc"].tolist() == approx([1], rel=1e-5)


@pytest.mark.parametrize("name", ["fcd", "beta_d"])
def test_jsce_punching_keeps_the_formulas_of_linear_members(name):
    own, linear = (load_code(code).steps[name].branches[0].value for code in (JSCE, "jsce-2007"))
    assert without_spelling(own) == without_spelling(linear)


@pytest.mark.parametrize("amendment", ["tamura-1995", "tamura-hyperbolic", "qiu-1999", "deep-beam"])
def test_no_amendment_for_beams_goes_over_punching(amendment):
    with pytest.raises(sendan.SendanError, match=amendment):
        load_code(f"{JSCE}+{amendment}")


def test_only_bundled_packs_have_parts(pack):
    with pytest.raises(sendan.SendanError, match="parts"):
        load_code(pack('parts = ["_punching"]'))


@pytest.mark.parametrize(("moments", "expected"), [({"Md": 100e6}, 1.3028), ({"Md": 10e6, "Md2": -100e6}, 1.2254)])
def test_the_beta_that_the_moments_need(moments, expected):
    """By hand: e = 200, u1 = 4313.3. Along c1, k = 0.7 and W1 = 1,993,982. Along c2, k = 0.45 and W1 = 1,721,991."""
    given = {"shape": 0, "c1": 600, "c2": 300, "d": 200, "Vd": 500e3} | moments
    worked = Evaluation(load_code(EC2), {name: np.array([float(value)]) for name, value in given.items()}, 1)
    assert worked.step("beta_needed") == approx(expected, abs=1e-4)


@pytest.mark.parametrize(("code", "steps"), [(EC2, {"beta_needed", "k_c1", "W1_c1", "beta_c1"}), (JSCE, {"pw"})])
def test_helper_steps_are_not_columns_of_the_results(code, steps):
    assert steps <= set(load_code(code).steps)
    columns = sendan.check(slabs(code).head(2).assign(Md=50, beta=1.15), code=code).table.columns
    assert not steps & {column.split()[0] for column in columns}
