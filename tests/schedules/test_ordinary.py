"""Made-up schedules that were written without sight of Sendan, each checked with no option but its code."""

import pytest
from first_try import first_try, truths
from support import CASES

ORDINARY = CASES / "ordinary"
# Its ratios are those of the check that the bars hold the truss.
NOT_YET = {"eu11_bridge.csv"}


@pytest.mark.parametrize(
    ("name", "code", "ratios"), truths(ORDINARY), ids=lambda each: each if isinstance(each, str) else ""
)
def test_it_is_right_at_the_first_try(name, code, ratios):
    assert bool(first_try(ORDINARY / name, code, ratios).fault) == (name in NOT_YET)
