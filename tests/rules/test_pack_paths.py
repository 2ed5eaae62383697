"""A plus sign joins packs, and may also stand in a pack's path."""

import pytest
from support import TIE_CAPACITY, one

from sendan.rules.loading.compose import split_code


@pytest.mark.sweep(3)
@pytest.mark.parametrize("name", ["設計＋照査/社内.toml", "a+b/own＋1.toml", "own＋.toml", "a ＋ b/c+d.toml"])
@pytest.mark.parametrize("plus", ["+", "＋", " ＋ "])
def test_a_plus_in_a_path(tmp_path, name, plus):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    path.write_text('format = 1\nextends = "jsce-2007"\n', "utf-8")
    assert split_code(plus.join(["jsce-2007", name, "deep-beam"]), tmp_path) == ["jsce-2007", name, "deep-beam"]
    assert one(f"{path}{plus}qiu-1999")["capacity [kN]"] == pytest.approx(TIE_CAPACITY, rel=1e-4)
