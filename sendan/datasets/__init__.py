"""The three papers' tables, with their units in the headers."""

from importlib.resources import files

import pandas as pd

from sendan.errors import SendanError
from sendan.language import brief, did_you_mean, say

__all__ = ["NAMES", "credit", "load"]

NAMES = ("tamura1995", "qiu1999", "hsu_panels")
#: The code under which the demo is checked.
DEMO_CODE = "jsce-2007+tamura-1995+qiu-1999"


def credit(name: str) -> str:
    """Whose measurements a table holds."""
    if name not in NAMES:
        raise SendanError(
            say("checks.no_dataset", name=brief(name), known=", ".join(NAMES)) + did_you_mean(name, NAMES)
        )
    return say(f"credits.{name}")


def load(name: str) -> pd.DataFrame:
    """A table as its paper prints it. ``.attrs["credit"]`` holds its credit."""
    whose = credit(name)
    with (files(__name__) / f"{name}.csv").open(encoding="utf-8") as stream:
        table = pd.read_csv(stream, dtype={"id": str})
    table.attrs["credit"] = whose
    return table
