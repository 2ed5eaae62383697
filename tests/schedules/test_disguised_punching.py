"""The disguises' flat slabs have the right truth, and leave the other seeds alone."""

import pytest
from disguises import DISGUISES, Outcome, generate, hand, punching, run
from disguises.hand import EC2_PUNCHING, JSCE_PUNCHING, FlatSlab
from disguises.members import Kind


def slab(rho, d, **others):
    return FlatSlab(As=1000 * rho * d, As_y=1000 * rho * d, d=d, **others)


@pytest.mark.parametrize(
    ("code", "section", "capacity"),
    [
        (EC2_PUNCHING, slab(0.004955, 218, c1=300, c2=900, fck=30, beta=1), 647.26),
        (EC2_PUNCHING, slab(0.01, 200, c1=300, c2=500, fck=27, support="edge"), 339.356 / 1.4),
        (EC2_PUNCHING, slab(0.01, 200, c1=400, c2=400, fck=27, support="corner"), 205.678 / 1.5),
        (EC2_PUNCHING, slab(0.02, 300, c1=100, c2=100, fck=27), 0.4 * 0.5352 * 18 * 400 * 0.3 / 1.15),
        (JSCE_PUNCHING, slab(0.01, 250, c1=400, c2=600, fck=30), 970.413),
        (JSCE_PUNCHING, slab(0.035, 150, c1=300, fck=60), 611.745),
    ],
)
def test_the_hand_calculation_gives_the_known_slabs(code, section, capacity):
    assert hand.capacity(code, section) == pytest.approx(capacity, rel=1e-4)


def test_some_seeds_are_flat_slabs_and_plain_ones_are_read():
    slabs = [each for seed in range(300) if (each := generate(seed, [])).draft.kind is Kind.FLAT_SLAB]
    assert 15 < len(slabs) < 35
    assert {each.draft.code for each in slabs} == {JSCE_PUNCHING, EC2_PUNCHING}
    assert {outcome for each in slabs for outcome in run(each).outcomes.values()} == {Outcome.RIGHT}


def test_only_flat_slabs_get_their_disguises():
    own = [name for name, each in DISGUISES.items() if punching.owns(each)]
    for schedule in (generate(seed, own) for seed in range(60)):
        assert bool(schedule.disguises) == (schedule.draft.kind is Kind.FLAT_SLAB)


def test_the_shared_disguises_exist():
    assert set(DISGUISES) >= punching.SHARED
