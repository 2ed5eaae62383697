"""Made-up schedules that were written without sight of Sendan, each checked with no option but its code."""

import pytest
from first_try import first_try, truths
from support import CASES

ORDINARY = CASES / "ordinary"


@pytest.mark.parametrize(
    ("name", "code", "ratios"), list(truths(ORDINARY)), ids=lambda each: each if isinstance(each, str) else ""
)
def test_it_is_right_at_the_first_try(name, code, ratios):
    assert not first_try(ORDINARY / name, code, ratios).fault
