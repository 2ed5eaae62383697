"""Every bundled design code against each table of tests that it covers, with and without its safety factors.

Prints the tables of docs/validation.md. The tables of tests are others' work, and are not part of Sendan.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import sendan
from sendan.rules.loading.pack_files import bundled_names, is_amendment

NOT_FOR_DESIGN = {"niwa-1986"}
AMENDED = ("jsce-2007+tamura-1995", "jsce-2007+deep-beam", "jsce-2007+qiu-1999")
# A code covers a table if it can check this share of it.
COVERED = 0.15
# For a table that gives no grade. Only the lower bound of ec2-2023 reads it.
STAND_IN_FY = 500


@dataclass(frozen=True)
class Tests:
    """``failure`` keeps only the specimens that failed so."""

    title: str
    file: str
    failure: str = ""


TABLES = (
    Tests("Slender beams without stirrups", "outside_slender_beams.csv"),
    Tests("Slender beams with stirrups", "outside_beams_with_stirrups.csv"),
    Tests("Deep beams, a/d ≤ 2.5", "outside_deep_beams.csv"),
    Tests("Rectangular columns", "outside_rectangular_columns.csv"),
    Tests("Circular columns that failed in shear", "outside_circular_columns.csv", "shear"),
    Tests("All circular columns", "outside_circular_columns.csv"),
    Tests("Slabs in punching", "outside_punching_slabs.csv"),
)


def design_codes() -> list[str]:
    return [name for name in bundled_names() if not is_amendment(name) and name not in NOT_FOR_DESIGN] + [*AMENDED]


def specimens(folder: Path, tests: Tests) -> pd.DataFrame:
    table = pd.read_csv(folder / tests.file, dtype={"id": str})
    table = table[table["failure"] == tests.failure] if tests.failure else table
    if "fy [MPa]" not in table and "As [mm2]" in table:
        table = table.assign(**{"fy [MPa]": STAND_IN_FY})
    return table.reset_index(drop=True).assign(id=[f"T{i}" for i in range(len(table))])


def ratios(table: pd.DataFrame, code: str, design: bool) -> pd.Series:
    """test/calculated of the specimens that a code checks, by their place in the table."""
    try:
        found = sendan.validate(table, code, design=design).table
    except sendan.SendanError:
        return pd.Series(dtype=float)
    return pd.Series(found["test_over_calc"].to_numpy(), index=found["id"].str[1:].astype(int))


def where(table: pd.DataFrame) -> pd.DataFrame:
    """What tells one specimen from another."""
    depth = table["d [mm]"] if "d [mm]" in table else table["diameter [mm]"]
    found = {"d" if "d [mm]" in table else "D": depth, "f'c": table["fck [MPa]"]}
    if "a [mm]" in table:
        found["a/d" if "d [mm]" in table else "a/D"] = table["a [mm]"] / depth
    if "bw [mm]" in table:
        found["pw %"] = 100 * table["As [mm2]"] / (table["bw [mm]"] * depth)
    if "Aw [mm2]" in table and "bw [mm]" in table:
        found["ρw %"] = 100 * (table["Aw [mm2]"] / (table["bw [mm]"] * table["s [mm]"])).fillna(0)
    if "rho" in table:
        found["ρ %"] = 100 * table["rho"]
    return pd.DataFrame(found)


def lines(table: pd.DataFrame, codes: list[str], ranges: bool) -> Iterator[str]:
    """Codes with the same figures share a line."""
    found: dict[str, list[str]] = {}
    for code in codes:
        plain, design = ratios(table, code, False), ratios(table, code, True)
        if len(plain) >= COVERED * len(table):
            cells = [len(plain), f"{plain.mean():.2f}", f"{plain.std() / plain.mean():.0%}", f"{plain.min():.2f}"]
            cells += [np.sum(plain < 1), f"{design.mean():.2f}", f"{design.min():.2f}", np.sum(design < 1)]
            over = where(table).loc[design.index[design < 1]]
            spans = [f"{name} {c.min():.4g} to {c.max():.4g}" for name, c in over.items() if ranges and len(over)]
            found.setdefault(" | ".join(map(str, [*cells, *spans])), []).append(f"`{code}`")
    yield "| code | count | mean | CoV | lowest | over | with factors: mean | lowest | over |"
    yield "|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    for figures, alike in found.items():
        yield f"| {', '.join(alike)} | {figures} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds the tables of tests")
    parser.add_argument("--where", action="store_true", help="describe the specimens overestimated with factors")
    parser.add_argument("--code", action="append", help="score only this code; it may be repeated")
    args = parser.parse_args()
    for tests in TABLES:
        table = specimens(args.folder, tests)
        print(f"### {tests.title}\n", *lines(table, args.code or design_codes(), args.where), "", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
