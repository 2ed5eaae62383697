"""Whole columns of texts are sorted and searched just as each text would be."""

import numpy as np
import pytest

from sendan.schedules.formats.grid import distinct
from sendan.schedules.meaning.word_lists import pattern
from sendan.schedules.values.parsing import matching
from sendan.units.spelling import narrow


@pytest.mark.parametrize("words", ["column_id", "beam_words"])
@pytest.mark.parametrize("odd", ["", "G1\0C1", "\ud800"])
def test_ids_match_together_as_they_do_alone(words, odd):
    rng, pieces = np.random.default_rng(1), [*"0123456789CPGBFRXS-_ 柱梁Ｃ１\n", "col", "pier", "beam"]
    ids = [odd, *("".join(rng.choice(pieces, rng.integers(1, 6))) for _ in range(3000))]
    expected = [bool(pattern(words).search(narrow(text))) for text in ids]
    assert 0 < sum(expected) < len(ids)
    assert matching(np.array(ids, dtype=object), words).tolist() == expected
    assert matching(np.array([], dtype=object), words).tolist() == []


def test_cells_of_other_kinds_under_a_text_stay_apart():
    codes, cells = distinct(np.array(["a", 1, True, "a"], dtype=object))
    assert (codes.tolist(), cells) == ([0, 1, 2, 0], ["a", 1, "TRUE"])
    assert distinct(np.array(["a", np.nan], dtype=object))[0].tolist() == [0, 1]
