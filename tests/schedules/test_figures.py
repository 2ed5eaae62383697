"""``plausibility.toml`` and the code that reads it agree, including on paths that few schedules reach."""

import re
import tomllib
from pathlib import Path

import sendan

PACKAGE = Path(sendan.__file__).parent


def test_every_figure_is_read_and_every_figure_that_is_read_exists():
    figures = tomllib.loads((PACKAGE / "schedules" / "plausibility.toml").read_text(encoding="utf-8"))
    source = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    calls = re.findall(r'\bfigure(_range|_list)?\(\s*"(\w+)"', source)
    assert {name for _, name in calls} == set(figures)
    for kind, name in calls:
        assert isinstance(figures[name], list) == bool(kind), name
