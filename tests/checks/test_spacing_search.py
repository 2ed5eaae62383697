"""The search for s_max, on capacities whose answers are known by hand. The demand is 100."""

import numpy as np
import pytest
from pytest import approx

from sendan.checks.spacing_search import passing_spacing


def search(capacity):
    """The answer from a spacing of 400, and how many trials it took."""
    trials, start = [], np.array([400.0])

    def ratio_at(rows, s):
        trials.append(s)
        return 100 / capacity(s)

    return passing_spacing(ratio_at, start, 100 / capacity(start), 10)[0], len(trials)


@pytest.mark.parametrize(
    ("capacity", "answer", "most_trials"),
    [
        (lambda s: 15_000 / s, 150, 1),
        (lambda s: 40 + 9000 / s, 150, 2),
        (lambda s: 250 * np.sqrt(30 / s * (1 - 30 / s)), 150, 3),
        (lambda s: np.clip(15_000 / s, 99.9, 100.1), 150, 16),
        (lambda s: np.where(s <= 150, 120.0, 80.0), 150, 40),
        (lambda s: np.minimum(15_000 / s, 90), np.nan, 4),
    ],
    ids=["stirrups alone", "with concrete", "best angle", "between level stretches", "jump", "web crushes"],
)
def test_each_form_of_capacity_takes_few_trials(capacity, answer, most_trials):
    found, trials = search(capacity)
    assert found == approx(answer, rel=1e-8, nan_ok=True)
    assert not capacity(found) < 100
    assert trials <= most_trials
